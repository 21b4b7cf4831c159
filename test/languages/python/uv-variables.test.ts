import { expect } from 'vitest';
import { test } from '../../support/sandbox';

const block = (dependency) => `# /// script\n# dependencies = ["${dependency}"]\n# ///\n`;

test('UV_RESOLUTION picks the versions that it picks for uv, also after a run without it', ({ box }) => {
  box.need('uv');
  box.write('a.py', `${block('six>=1.14')}import six\nprint(six.__version__)\n`);
  const lowest = { env: { UV_RESOLUTION: 'lowest' } };
  const newest = box.polyrun('a.py');
  expect(box.out(['polyrun', 'a.py'], lowest)).toBe(box.out(['uv', 'run', '-q', 'a.py'], lowest));
  expect(box.out(['polyrun', 'a.py'], lowest)).not.toBe(newest);
});

test("the flags after `uv run python` are Python's", ({ box }) => {
  box.need('uv');
  box.write('a.py', `#!/usr/bin/env -S uv run python -O\n${block('six')}print(__debug__)\n`);
  expect(box.polyrun('a.py')).toBe(box.out(['./a.py']));
});
