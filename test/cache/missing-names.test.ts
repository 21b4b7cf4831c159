import { expect } from 'vitest';
import { settle, test, withBlock } from '../support/sandbox';

test('a folder stands for its many missing names, and only one of those causes a build', async ({ box }) => {
  box.need('cc', 'strace');
  const tests = Array.from({ length: 40 }, (_, index) => `__has_include(<h${index}.h>)`).join(' + ');
  const code = `#include <stdio.h>\nint main(void) {\n#if ${tests}\nputs("found");\n#endif\n}`;
  box.write('inc/README', '');
  box.write('a.c', withBlock('// ', 'flags: [-Iinc]', code));
  await settle();
  expect([box.out(['./a.c']), box.cached(['./a.c'])]).toEqual(['', '']);
  expect(box.run(['strace', '-e', 'trace=%file', './a.c']).stderr).not.toContain('h7.h');
  box.write('inc/unrelated.h', '');
  expect(box.json('explain', '--json', 'a.c').reasons).toEqual([]);
  box.write('inc/h7.h', '');
  expect(box.out(['./a.c'])).toBe('found');
});
