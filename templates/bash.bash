#!/usr/bin/env polyrun
# --- polyrun
# lang: bash
# ---
# Greets each name on the command line.
set -eu

[ "$#" -gt 0 ] || set -- world
for name in "$@"; do
  printf 'Hello, %s!\n' "$name"
done
