// `polyrun FILE` does what the kernel would do with the file's shebang.
import fs from 'node:fs';
import { expect } from 'vitest';
import { expectSame } from '../support/differential';
import { installed, test, withBlock } from '../support/sandbox';

const WHICH_SHELL = 'if [ -n "${BASH_VERSION-}" ]; then echo bash; else echo other; fi\n';

test.for([
  ['a.sh', '#!/bin/bash\nif [[ a == a ]]; then echo same; else echo different; fi'],
  ['a', '#!/usr/bin/env bash\necho "$0" "$@" "${BASH_SOURCE[0]}"\n### install.sh\n'],
  ['a.sh', '#!/bin/sh -e\necho one\nfalse\necho two', 1],
  ['a', '#!/bin/sh -\necho "$0"'],
  ['a.sh', '#!/usr/bin/env -S bash -o pipefail\nfalse | true; echo $?'],
  ['a.sh', '#!/usr/bin/env -S -u HOME WORD="a b" bash\necho "${HOME-unset} $WORD"'],
  ['a.sh', '#!/usr/bin/env -S WORD=${HOME}/x bash\necho "$WORD"'],
  ['a.sh', '#!/usr/bin/env -S -i /bin/bash\necho "${HOME-unset}"'],
  ['a', '#!/bin/bash\ncat <<END\n# /// script\n# dependencies = [$1]\n# ///\nEND'],
  ['a.py', '#!/bin/sh\n"exec" "echo" "the shell ran"\nprint("Python ran")'],
  ['a', '#!/usr/bin/awk -f\nBEGIN { print ARGV[1], ARGV[2] }'],
  ['a.js', '#!/bin/cat\nconsole.log(1)', 1],
  ['a', '#!/bin/echo one  word\n'],
  ['a', '#!/usr/bin/perl -l\nprint $0; print @ARGV;'],
])('%s: %j', ([file, text, status], { box }) => {
  if (text.includes('perl')) box.prefer('perl');
  const own = [`./${file}`, 'x', 'y z'];
  expectSame(box, { files: { [file]: `${text}\n` }, own, ours: ['polyrun', ...own], status });
  if (!status) expect(box.traced(['polyrun', ...own]).askedNode).toBe(false);
});

test('--lang and a manifest may say otherwise', ({ box }) => {
  box.write('a.sh', `#!/bin/cat\n${WHICH_SHELL}`);
  expect(box.polyrun('--lang', 'bash', 'a.sh')).toBe('bash');
  for (const [yaml, expected] of [
    ['lang: bash', 'bash'],
    ['run: echo own', 'own'],
  ]) {
    box.write('b.sh', withBlock('# ', yaml, WHICH_SHELL).replace(/.*/, '#!/bin/cat'));
    expect(box.polyrun('b.sh')).toBe(expected);
  }
  box.write('c.sh', withBlock('# ', 'setup: "true"', WHICH_SHELL).replace(/.*/, '#!/bin/bash'));
  expect(box.polyrun('c.sh')).toBe('bash');
});

test('a compiled language keeps its recipe', ({ box }) => {
  box.need('cc');
  box.write('a.c', '#!/bin/cat\nint main(void) { return 3; }\n');
  box.fails(3, ['polyrun', 'a.c']);
});

test('a known extension keeps its recipe until the named program is installed', ({ box }) => {
  box.write('a.bash', `#!/usr/bin/env later\n${WHICH_SHELL}`);
  box.write('a', '#!/usr/bin/env later\n');
  expect(box.polyrun('a.bash')).toBe('bash');
  expect(box.fails(127, ['polyrun', './a'])).toContain('later was not found');
  box.write(`${box.bin}/later`, '#!/bin/sh\necho later "$@"');
  expect(box.polyrun('a.bash', 'x')).toBe('later a.bash x');
});

test.for(['link', 'wrapper', 'timeout 60 polyrun'])(
  'a shebang that leads back to polyrun through %s ends',
  (name, { box }) => {
    fs.symlinkSync(`${installed.bin}/polyrun`, `${box.bin}/link`);
    box.write(`${box.bin}/wrapper`, '#!/bin/sh\nexec polyrun "$@"');
    box.write('a.bash', `#!/usr/bin/env -S ${name}\n${WHICH_SHELL}`);
    expect(box.out(['./a.bash'], { timeout: 60_000 })).toBe('bash');
  },
);

test("the variables in polyrun's own shebang count for one build, however the script is reached", ({ box }) => {
  box.wrapCompiler();
  box.write('a.c', '#!/usr/bin/env -S CFLAGS=-DN=3 polyrun\nint main(void) { return N; }\n');
  box.fails(3, ['polyrun', 'a.c']);
  box.fails(3, ['./a.c']);
  expect(box.compiles).toBe(1);
});

test.for(['--env-file', '--env-file=nope', '--version', '--inspect'])(
  'Node never takes %s for its own',
  (word, { box }) => {
    box.write('a.sh', 'echo "$@"');
    box.write('a.js', 'console.log(process.argv.slice(2).join(" "))');
    box.write('a.ts', box.read('a.js'));
    for (const file of ['a.sh', 'a.js', 'a.ts']) expect(box.polyrun(file, word, 'nope')).toBe(`${word} nope`);
  },
);
