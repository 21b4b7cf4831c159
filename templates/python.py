#!/usr/bin/env polyrun
# /// script
# requires-python = ">=3.9"
# dependencies = []
# ///
"""Greets each name on the command line."""

import sys

for name in sys.argv[1:] or ["world"]:
    print(f"Hello, {name}!")
