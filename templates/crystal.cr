#!/usr/bin/env polyrun
# --- polyrun
# lang: crystal
# ---
# Greets each name on the command line.
names = ARGV.empty? ? ["world"] : ARGV
names.each { |name| puts "Hello, #{name}!" }
