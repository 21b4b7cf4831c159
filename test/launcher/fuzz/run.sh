#!/bin/sh
# Fuzzes the launcher's record parser under ASan and UBSan. Usage: run.sh [ROUNDS] [SEED]
set -eu
source=$(cd "$(dirname "$0")" && pwd)/record.c
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
printf abc >script
: >empty
cc -g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all "$source" -o record
./record "${1:-20000000}" "${2:-$$}"
