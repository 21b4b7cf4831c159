import type { Model } from './model.js';
import { walk } from './walk.js';

export function bashCompletion(model: Model): string {
  return `_polyrun() {
  # COMP_WORDS is split at = and : as well.
  local line=\${COMP_LINE:0:COMP_POINT}
  local current=\${line##*[[:space:]]}
  local -a typed
  read -ra typed <<< "\${line%"$current"}"
  typed=("\${typed[@]:1}")
  if [[ $current == --*=* ]]; then typed+=("\${current%%=*}"); current=\${current#*=}; fi
${walk(model, ({ word }) => word)}
  COMPREPLY=()
  for word in "\${offers[@]}"; do [[ $word != "$current"* ]] || COMPREPLY+=("$word"); done
  # bash replaces only what follows the last colon.
  [[ $current != *:* || $COMP_WORDBREAKS != *:* ]] || COMPREPLY=("\${COMPREPLY[@]#"\${current%:*}:"}")
  # With no reply, bash completes a file by itself.
  if [[ -n $files && \${#COMPREPLY[@]} != 0 ]]; then
    compopt -o filenames 2>/dev/null
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
  fi
}
complete -o default -F _polyrun polyrun
`;
}
