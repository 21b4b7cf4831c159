// The part of completion that bash and zsh share.
import { quote, quoteAll } from '../../util/shell.js';
import type { Model, Offer } from './model.js';

/**
 * Shell code that reads `typed` (the words before the cursor, without the first) and `current`,
 * and sets `offers` and `files`. `spellPackage` is what the shell makes of the package in `word`.
 */
export function walk(
  { levels, passing, repeating, takingPackages, optionsWithValue, values }: Model,
  spell: (offer: Offer) => string,
  spellPackage = '$word',
): string {
  const anyOf = (words: string[]): string => words.map(quote).join('|');
  const offering = (offers: Offer[]): string => `offers=(${quoteAll(offers.map(spell))})`;
  const byLevel = (pick: (level: Model['levels'][number]) => Offer[]): string =>
    levels
      .flatMap((level) => (pick(level).length > 0 ? `      ${quote(level.name)}) ${offering(pick(level))} ;;` : []))
      .join('\n');
  const byOption = Object.entries(values).map(
    ([option, words]) => `      ${option}) ${offering(words.map((word) => ({ word, description: '' })))} ;;`,
  );
  return `  local word level='' pending='' operands=0 started='' files='' script=''
  local -a offers
  offers=()
  for word in "\${typed[@]}"; do
    if [[ -n $pending ]]; then
      pending=''
    elif [[ $word == -?* ]]; then
      started=1
      case $word in ${anyOf(optionsWithValue)}) pending=$word ;; esac
    else
      case $operands$started\${level:+$level }$word in
        ${anyOf(levels.slice(1).map(({ name }) => `0${name}`))}) level=\${level:+$level }$word ;;
        *) case $level in ${anyOf(passing)}) level=script; break ;; ${anyOf(repeating)}) ;; *) operands=1 script=\${script:-$word} ;; esac ;;
      esac
    fi
  done
  if [[ -n $pending ]]; then
    case $pending in
${byOption.join('\n')}
    esac
  elif [[ $current == -* ]]; then
    case $level in
${byLevel((level) => level.options)}
    esac
  elif [[ $operands == 0 && ( -n $level || -z $started ) ]]; then
    case $level in
${byLevel((level) => level.words)}
    esac
    [[ -n $level ]] || files=1
  else
    case $level in ${anyOf(takingPackages)})
      script=\${script//[\\\\\\"\\']/}
      [[ $script != '~/'* ]] || script=$HOME/\${script#??}
      while IFS= read -r word; do offers+=("${spellPackage}"); done < <(polyrun completions --packages-of="$script" bash 2>/dev/null)
    esac
  fi
  (( \${#offers[@]} )) || files=1`;
}
