#!/usr/bin/env polyrun
# --- polyrun
# lang: python
# ---
"""Greets each name on the command line."""

import sys

for name in sys.argv[1:] or ["world"]:
    print(f"Hello, {name}!")
