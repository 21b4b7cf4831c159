/** The start of every driver. Its variables are prefixed, so that none is the caller's. */
export const DRIVER_FUNCTIONS: string = `_polyrun_status=0
# Ctrl-C ends the whole run, even if the section outlives it.
trap 'trap - INT; kill -INT $$' INT

_polyrun_stop() { printf 'polyrun: %s: %s\\n' "$0" "$1" >&2; exit "$_polyrun_exit"; }

_polyrun_run() { (_polyrun_section "$@"); }

_polyrun_failed() {
  [ "$_polyrun_status" != 0 ] || _polyrun_status=$1
  [ -z "\${2-}" ] || printf 'polyrun: %s: section %s failed with status %s\\n' "$0" "$2" "$1" >&2
  [ -z "\${3-}" ] || exit "$1"
}

_polyrun_guard() {
  [ ! "$2" -ef "$POLYRUN_SCRIPT" ] || _polyrun_stop "section $1 would be saved over its own source, as $2"
  [ ! -d "$2" ] || _polyrun_stop "section $1 cannot be saved as $2, which is a folder"
}

# By a rename, so that a parallel run reads a whole file. One that exists keeps its mode, and a link its target.
_polyrun_save() {
  ! cmp -s "$POLYRUN_BUILD_DIR/bodies/$1" "$2" || return 0
  [ -d "\${2%/*}/" ] || mkdir -p "\${2%/*}/" || _polyrun_stop "section $1 cannot be saved as $2"
  _polyrun_guard "$@"
  _polyrun_draft=\${2%/*}/.polyrun-$$.tmp
  if [ -h "$2" ] || { [ -e "$2" ] && [ ! -f "$2" ]; }; then
    cat "$POLYRUN_BUILD_DIR/bodies/$1" >"$2"
  elif [ -e "$2" ]; then
    cp -p "$2" "$_polyrun_draft" && cat "$POLYRUN_BUILD_DIR/bodies/$1" >"$_polyrun_draft" && mv -f "$_polyrun_draft" "$2"
  else
    cp "$POLYRUN_BUILD_DIR/bodies/$1" "$_polyrun_draft" && mv -f "$_polyrun_draft" "$2"
  fi || { rm -f "$_polyrun_draft"; _polyrun_stop "section $1 cannot be saved as $2"; }
}

# In a folder that no other run reads.
_polyrun_replace() {
  { [ -d "\${2%/*}/" ] || mkdir -p "\${2%/*}/"; } && rm -f "$2" && cp "$POLYRUN_BUILD_DIR/bodies/$1" "$2" ||
    _polyrun_stop "section $1 cannot be saved as $2"
}

# An output folder for this run alone. The driver may end by exec, so it is a later run that removes it.
_polyrun_private_output() {
  for _polyrun_old in "$POLYRUN_BUILD_DIR"/../run.*.*; do
    _polyrun_owner=\${_polyrun_old%.*}
    [ ! -d "$_polyrun_old" ] || kill -0 "\${_polyrun_owner##*.}" 2>/dev/null || rm -rf "$_polyrun_old" 2>/dev/null
  done
  POLYRUN_OUTPUT_DIR=$(mktemp -d "\${POLYRUN_BUILD_DIR%/*}/run.$$.XXXXXX" 2>/dev/null || mktemp -d) ||
    _polyrun_stop "no folder can be made for its sections"
}

_polyrun_copy_output() {
  _polyrun_first=$POLYRUN_OUTPUT_DIR
  _polyrun_private_output
  [ ! -d "$_polyrun_first" ] || cp -R "$_polyrun_first/." "$POLYRUN_OUTPUT_DIR" || _polyrun_stop "its sections cannot be saved"
}

# Sections take turns at one path, so only one run at a time can have the real folder.
_polyrun_claim_output() {
  command -v flock >/dev/null && ! { true <&9; } 2>/dev/null && mkdir -p "$POLYRUN_OUTPUT_DIR" 2>/dev/null || return 0
  exec 9<"$POLYRUN_OUTPUT_DIR"
  flock -n 9 || _polyrun_private_output
}
`;
