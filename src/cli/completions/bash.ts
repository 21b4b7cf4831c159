import type { Model } from './model.js';
import { walk } from './walk.js';

export function bashCompletion(model: Model): string {
  return `_polyrun() {
  local current=\${COMP_WORDS[COMP_CWORD]}
  local -a typed=("\${COMP_WORDS[@]:1:COMP_CWORD-1}")
  # bash makes a word of the = in --lang=c.
  [[ $current != = ]] || current=''
${walk(model, ({ word }) => word)}
  COMPREPLY=()
  for word in "\${offers[@]}"; do [[ $word != "$current"* ]] || COMPREPLY+=("$word"); done
  # With no reply, bash completes a file by itself.
  if [[ -n $files && \${#COMPREPLY[@]} != 0 ]]; then
    compopt -o filenames 2>/dev/null
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
  fi
}
complete -o default -F _polyrun polyrun
`;
}
