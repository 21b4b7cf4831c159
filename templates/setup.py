#!/usr/bin/env polyrun
# --- polyrun
# lang: python
# setup: python3 -m pip install --quiet --target . --requirement requirements.txt
# files:
#   requirements.txt: |
#     termcolor
# ---
"""Greets each name on the command line. `setup` runs once, and its folder survives edits of this code."""

import os
import sys

sys.path.insert(0, os.environ["POLYRUN_SETUP_DIR"])
from termcolor import colored

for name in sys.argv[1:] or ["world"]:
    print(f"Hello, {colored(name, 'green')}!")
