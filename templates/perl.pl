#!/usr/bin/env polyrun
# --- polyrun
# lang: perl
# ---
# Greets each name on the command line.
use strict;
use warnings;

print "Hello, $_!\n" for @ARGV ? @ARGV : 'world';
