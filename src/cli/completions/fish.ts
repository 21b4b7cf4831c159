import type { Model, Offer } from './model.js';

/** fish's own quoting, in which a backslash escapes inside single quotes. */
function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

function quoteAll(words: string[]): string {
  return words.map(quote).join(' ');
}

export function fishCompletion({
  levels,
  passing,
  repeating,
  takingPackages,
  optionsWithValue,
  values,
}: Model): string {
  const offering = (state: string, offers: Offer[]): string[] =>
    offers.length === 0
      ? []
      : [
          `        case ${quote(state)}`,
          `            printf '%s\\t%s\\n' ${quoteAll(offers.flatMap(({ word, description }) => [word, description]))}`,
        ];
  const cases = [
    ...Object.entries(values).flatMap(([option, words]) => [
      ...offering(
        `value ${option}`,
        words.map((word) => ({ word, description: '' })),
      ),
      ...offering(
        `joined ${option}=`,
        words.map((word) => ({ word: `${option}=${word}`, description: '' })),
      ),
    ]),
    ...levels.flatMap(({ name, options, words }) => [
      ...offering(`option ${name}`, options),
      ...offering(`word ${name}`, words),
    ]),
  ];
  return `function __polyrun_state
    set -l level ''
    set -l pending ''
    set -l operands 0
    set -l started 0
    set -l script
    set -l typed (commandline -opc)
    for word in $typed[2..-1]
        set -l deeper (string trim -- "$level $word")
        if test -n "$pending"
            set pending ''
        else if string match -qr -- '^-.' $word
            set started 1
            contains -- $word ${quoteAll(optionsWithValue)}; and set pending $word
        else if test $operands$started = 00; and contains -- $deeper ${quoteAll(levels.slice(1).map(({ name }) => name))}
            set level $deeper
        else
            contains -- $level ${quoteAll(repeating)}; or set operands 1
            set -a script $word
            contains -- $level ${quoteAll(passing)}; and return
        end
    end
    set -l joined (string match -r -- '^--[^=]+=' (commandline -ct))
    if test -n "$joined"
        echo "joined $joined"
    else if test -n "$pending"
        echo "value $pending"
    else if string match -q -- '-*' (commandline -ct)
        echo "option $level"
    else if test $operands = 0; and test -n "$level" -o $started = 0
        echo "word $level"
    else if contains -- $level ${quoteAll(takingPackages)}
        echo "packages $script[1]"
    end
end

function __polyrun_offers
    set -l state (__polyrun_state)
    switch "$state"
${cases.join('\n')}
        case 'packages *'
            set -l script (string replace -r '^packages ' '' -- $state | string replace -r '^~/' "$HOME/")
            polyrun completions --packages-of=$script fish 2>/dev/null
    end
end

function __polyrun_wants_files
    set -l state (__polyrun_state)
    set -l offers (__polyrun_offers)
    test "$state" = 'word ' -o (count $offers) = 0
end

complete -c polyrun -e
complete -c polyrun -f -a '(__polyrun_offers)'
complete -c polyrun -F -n __polyrun_wants_files
`;
}
