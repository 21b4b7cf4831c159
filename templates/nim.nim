#!/usr/bin/env polyrun
# --- polyrun
# lang: nim
# ---
# Greets each name on the command line.
import std/os

for name in (if paramCount() > 0: commandLineParams() else: @["world"]):
  echo "Hello, ", name, "!"
