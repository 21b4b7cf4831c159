import { describe, expect } from 'vitest';
import { test } from '../support/sandbox';

const ASK = {
  bash: `eval "$(polyrun completions bash)"; COMP_LINE=$0 COMP_POINT=\${#0}; _polyrun
    # As 'complete -o default' does.
    ((\${#COMPREPLY[@]})) || mapfile -t COMPREPLY < <(compgen -f -- "\${0##* }"); printf '%s\\n' "\${COMPREPLY[@]}"`,
  // zsh completes only in a terminal, so Tab is pressed in one, with compadd made to tell what matches.
  zsh: `zmodload zsh/zpty; zpty z zsh -f -i
    zpty -w z 'autoload compinit; compinit -u -D; eval "$(polyrun completions zsh)"'
    zpty -w z 'compadd() { [[ \${@[1,(i)(-|--)]} == *-[OAD]\\ * ]] || { local -a m; builtin compadd -O m "$@"; print -l -- $m >> offers }; builtin compadd "$@" }'
    zpty -w z 'ask() { zle complete-word; exit }; zle -N ask; bindkey "^I" ask'
    zpty -w -n z "$0"$'\\t'; zpty -r z > /dev/null; cat offers; rm offers`,
  fish: 'polyrun completions fish | source; complete -C $argv[1] | cut -f1',
};

describe.for(Object.keys(ASK))('%s', (shell) => {
  test.for([
    ['polyrun ca', ['cache', 'cat.c']],
    ['polyrun cache c', ['clean']],
    ['polyrun cache prune --o', ['--older-than']],
    ['polyrun --lang ru', ['ruby', 'rust']],
    ['polyrun --lang c ca', ['cat.c']],
    ['polyrun --lang=pyt', [shell === 'fish' ? '--lang=python' : 'python']],
    ['polyrun -d a:b==1 --fo', ['--force']],
    ['polyrun shim install aliesce rust', ['rust-script']],
    ['polyrun --fo', ['--force']],
    ['polyrun build cat.c --ou', ['--out']],
    ['polyrun new pyt', ['python']],
    ['polyrun new c c', ['cat.c']],
    ['polyrun shim install rust', ['rust-script']],
    ['polyrun watch cat.c --f', ['--file']],
    ['polyrun cat.c --f', ['--file']],
    ['polyrun remove a.py ', ['rich', 'six']],
    ['polyrun upgrade --offline a.py rich s', ['six']],
    ['polyrun remove A.java inf', ['info.picocli:picocli']],
  ])('completes %j', ([line, expected], { box }) => {
    box.need(shell);
    box.write('cat.c', '');
    box.write('a.py', '# /// script\n# dependencies = ["rich>=13", "six"]\n# ///\n');
    box.write('A.java', '//DEPS info.picocli:picocli:4.7.6\n');
    if (expected.includes('--file')) box.write('--file', '');
    const offers = box.out([shell, '-c', ASK[shell], line], { env: { HOME: box.root }, timeout: 60_000 });
    expect([...new Set(offers.split('\n').filter(Boolean))].sort()).toEqual(expected);
  });
});

test('an unknown shell is a usage error', ({ box }) => {
  expect(box.fails(2, ['polyrun', 'completions', 'zhs'])).toContain("'zsh'");
});
