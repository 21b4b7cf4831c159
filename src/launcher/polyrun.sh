#!/bin/sh
# The command until the compiled launcher replaces it, and for good where none can be compiled:
# it asks the TypeScript side what to exec. Variables are prefixed so that none is the caller's.

if [ -n "${POLYRUN_CACHE_DIR-}" ]; then
  _polyrun_cache=$POLYRUN_CACHE_DIR
elif [ -d /System/Library/CoreServices ]; then
  _polyrun_cache=${HOME-}/Library/Caches/polyrun
else
  _polyrun_cache=${XDG_CACHE_HOME:-${HOME-}/.cache}/polyrun
fi

# A launcher in the cache counts if it is this user's and was not written to after its check.
_polyrun_launcher=$_polyrun_cache/polyrun-v1/launchers/@BUILD_ID@
# shellcheck disable=SC3013,SC3067 # dash, bash, ksh, zsh and busybox all have -O and -nt.
if [ -O "$_polyrun_cache" ] && [ -O "$_polyrun_cache/polyrun-v1" ] && [ ! -h "$_polyrun_cache/polyrun-v1" ] &&
  [ -O "$_polyrun_launcher" ] && [ -x "$_polyrun_launcher" ] && [ -f "$_polyrun_launcher.checked" ] &&
  [ ! "$_polyrun_launcher" -nt "$_polyrun_launcher.checked" ]; then
  exec "$_polyrun_launcher" --called-as "$0" "$@"
fi

if ! command -v node >/dev/null 2>&1; then
  echo "polyrun: node was not found: install Node.js 20 or later and put it on PATH" >&2
  exit 127
fi

case $0 in /*) _polyrun_self=$0 ;; *) _polyrun_self=./$0 ;; esac
while [ -h "$_polyrun_self" ]; do
  _polyrun_link=$(command -p readlink "$_polyrun_self" 2>/dev/null || readlink "$_polyrun_self") || exit 125
  case $_polyrun_link in
    /*) _polyrun_self=$_polyrun_link ;;
    *) _polyrun_self=${_polyrun_self%/*}/$_polyrun_link ;;
  esac
done

_polyrun_called=$0
if [ $# -gt 1 ] && [ "$1" = --shim ]; then
  _polyrun_called=$2
  shift 2
fi

_polyrun_ask() {
  # The caller's Node settings are for builds and the script; node-settings.ts gives them back.
  for _polyrun_name in NODE_OPTIONS NODE_PATH NODE_EXTRA_CA_CERTS NODE_DEBUG NODE_V8_COVERAGE NODE_CHANNEL_FD \
    NODE_PRESERVE_SYMLINKS NODE_PENDING_DEPRECATION NODE_ICU_DATA NODE_COMPILE_CACHE; do
    eval "[ -z \"\${$_polyrun_name+set}\" ] || export POLYRUN_HELD_$_polyrun_name=\"\$$_polyrun_name\""
    unset "$_polyrun_name"
  done
  exec node -- "$_polyrun_self.cjs" sh 9 "$_polyrun_called" "$@"
}

# The reply comes on descriptor 9, so that standard output stays the caller's, even when it is closed.
if { true 8>&1; } 2>/dev/null; then
  { _polyrun_reply=$(_polyrun_ask "$@" 9>&1 >&8 8>&-); } 8>&1 || exit
else
  _polyrun_reply=$(_polyrun_ask "$@" 9>&1 >/dev/null) || exit
fi
eval "$_polyrun_reply"
