// No scan of source text may stall or overflow. The limit on time is many times what a linear scan needs.
import { expect } from 'vitest';
import { test } from '../support/sandbox';

const MIB = 1 << 20;
const SHAPES = {
  'many comment lines': '    // a line of code that is commented out\n'.repeat(40_000),
  'one long string behind a stray byte': `// caf\xe9\nx = "${'abcd'.repeat(3 * MIB)}";\n`,
  'many blank lines': `${'\n'.repeat(MIB)}x`,
  'one line of blanks': `${' '.repeat(MIB)}x\n`,
  'openers that are never closed': `// caf\xe9\n${'/* {- (* #| \\" \\\' '.repeat(100_000)}\n`,
  'many keywords': `${'import include uses copy from require '.repeat(30_000)}\n`,
  'deep nesting': `${'({['.repeat(100_000)}\n`,
};
const FILES = ['a', 'a.c', 'a.rs', 'a.go', 'A.java', 'a.py', 'a.js', 'a.ts', 'a.sh', 'a.cob', 'a.nim', 'a.pl'];

test.for(Object.keys(SHAPES))('%s', (shape, { box }) => {
  for (const file of FILES) {
    box.write(file, Buffer.from(SHAPES[shape], 'latin1'));
    const { status, stderr } = box.run(['polyrun', 'explain', `./${file}`], { timeout: 30_000 });
    expect({ file, status, stderr }).toMatchObject(
      file === 'a' ? { stderr: expect.stringContaining('cannot tell the language') } : { file, status: 0, stderr: '' },
    );
  }
});
