import type { Model } from './model.js';
import { walk } from './walk.js';

/** A colon would start a description. */
const ESCAPED = `\${word//:/\\\\:}`;

export function zshCompletion(model: Model): string {
  return `#compdef polyrun
_polyrun() {
  local current=$PREFIX
  local -a typed
  typed=("\${(@)words[2,CURRENT-1]}")
  if compset -P 1 '--*='; then typed+=("\${current%%=*}"); fi
${walk(model, ({ word, description }) => (description ? `${word}:${description}` : word), ESCAPED)}
  (( \${#offers[@]} )) && _describe polyrun offers
  [[ -n $files ]] && _files
  return 0
}
# As a file in fpath this is the function's own body; under eval it has to be registered.
if [[ $funcstack[1] == _polyrun ]]; then _polyrun "$@"; else compdef _polyrun polyrun; fi
`;
}
