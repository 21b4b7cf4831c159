// How a driver that waits for a section passes signals on to it.
//
// A shell acts on a signal at once only while its child is in the background. There `sh` ignores INT and QUIT for good,
// and bash can restore what the caller had. So such a driver moves to bash, and without one it waits in the foreground.

const ENDING = 'HUP INT QUIT TERM';
const SIGNALS = `${ENDING} USR1 USR2 ALRM WINCH`;

/** In the build folder. */
export const RELAY = 'relay.bash';

/** `-p` and `--norc` keep bash from reading the user's files and functions. */
export function moveToBash(driver: string): string {
  const start = `_polyrun_in_bash=1; . "$POLYRUN_BUILD_DIR/${driver}"`;
  return `if [ -z "\${_polyrun_in_bash-}" ]; then
  ! command -v bash >/dev/null || exec bash --norc -p -c '${start}' "$0" "$@"
elif [ "$BASH_VERSINFO" -ge 5 ]; then
  . "$POLYRUN_BUILD_DIR/${RELAY}"
fi`;
}

export const RELAY_FUNCTIONS: string = `# A signal to the whole group, such as Ctrl-C, reaches the section anyway and must not come twice.
# The witness tells: it fails if it had a signal before its input ended.
_polyrun_start_witness() {
  exec {_polyrun_to_witness}> >(trap 'exit 1' ${SIGNALS}; exec >&- 2>&-; read -r; exit 0)
  _polyrun_witness=$!
}

_polyrun_end_witness() {
  exec {_polyrun_to_witness}>&-
  while wait "$_polyrun_witness" 2>/dev/null; _polyrun_seen=$?; kill -0 "$_polyrun_witness" 2>/dev/null; do :; done
}

_polyrun_note() {
  _polyrun_pending="$_polyrun_pending $1"
  case " ${ENDING} " in *" $1 "*) _polyrun_ending=$1 ;; esac
}

_polyrun_pass_on() {
  local _polyrun_signals=$_polyrun_pending
  _polyrun_pending=
  _polyrun_end_witness
  _polyrun_start_witness
  [ "$_polyrun_seen" != 0 ] || for _polyrun_signal in $_polyrun_signals; do
    kill -s "$_polyrun_signal" "$_polyrun_child" 2>/dev/null
  done
}

# A signal that comes just as the section ends can make bash drop its status, and then wait for it for ever.
_polyrun_is_lost() {
  ! kill -0 "$_polyrun_child" 2>/dev/null && [[ $'\\n'$(jobs -pr)$'\\n' = *$'\\n'$_polyrun_child$'\\n'* ]]
}

_polyrun_run() {
  _polyrun_pending= _polyrun_ending=
  _polyrun_start_witness
  for _polyrun_signal in ${SIGNALS}; do trap "_polyrun_note $_polyrun_signal" "$_polyrun_signal"; done
  (trap - INT QUIT; SHLVL=$((SHLVL - 1)); exec {_polyrun_to_witness}>&-; _polyrun_section "$@") <&0 &
  _polyrun_child=$!
  while :; do
    while [ -n "$_polyrun_pending" ]; do _polyrun_pass_on; done
    wait "$_polyrun_child" 2>/dev/null
    _polyrun_result=$?
    [ -n "$_polyrun_pending" ] && ! _polyrun_is_lost || break
  done
  _polyrun_end_witness
  trap - ${SIGNALS}
  # bash itself ignores QUIT.
  [ -z "$_polyrun_ending" ] || exec /bin/sh -c 'ulimit -c 0; kill -s "$0" $$' "$_polyrun_ending"
  trap 'trap - INT; kill -INT $$' INT
  return "$_polyrun_result"
}
`;
