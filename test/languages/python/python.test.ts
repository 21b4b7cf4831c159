// What the real tools have no answer for, or where polyrun promises more than they do.
import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { settle, test, withBlock } from '../../support/sandbox';
import { block, hideUv, writePackage, writeWheel } from './support';

/** An edit that Python's own check of `__pycache__` does not see. */
function editUnseen(box, file, word) {
  fs.utimesSync(box.write(file, `WORD = "${word}"\n`), 1000, 1000);
}

describe('old bytecode never runs', () => {
  const inWorker = (method) => `import multiprocessing
def work():
    print(__import__("pa" + "ck.part").part.WORD)
if __name__ == "__main__":
    multiprocessing.get_context("${method}").Process(target=work).start()`;

  test.for([
    ['a computed import', 'print(__import__("pa" + "ck.part").part.WORD)', 'tool/pack'],
    ['a folder elsewhere', 'import sys\nsys.path.append("other")\nimport part\nprint(part.WORD)', 'other'],
    ['-E', '#!/usr/bin/env -S python3 -E\nfrom pack import part\nprint(part.WORD)', 'tool/pack'],
    ['spawn', inWorker('spawn'), 'tool/pack'],
    ['forkserver', inWorker('forkserver'), 'tool/pack'],
    ['a worker of a copy', withBlock('', 'flags: []', inWorker('spawn')), 'tool/pack'],
  ])('%s', ([, code, folder], { box }) => {
    box.need('python3');
    box.write('tool/a.py', code);
    editUnseen(box, `${folder}/part.py`, 'old');
    box.out(['python3', '-m', 'py_compile', `${folder}/part.py`]);
    expect(box.polyrun('tool/a.py')).toBe('old');
    editUnseen(box, `${folder}/part.py`, 'new');
    expect(box.polyrun('tool/a.py')).toBe('new');
  });
});

describe('local packages', () => {
  test.for(['uv', 'pip'])('with %s, a folder that a package needs is never out of date', async (tool, { box }) => {
    box.need(tool === 'uv' ? 'uv' : 'python3');
    if (tool === 'pip') hideUv(box);
    writePackage(box, 'lib', 'inner', 'old');
    writePackage(box, 'top', 'outer', '', { needs: `inner@file://${box.path('lib')}` });
    box.write(
      'a.py',
      `${block(`dependencies = ["outer @ file://${box.path('top')}"]`)}import inner\nprint(inner.WORD)`,
    );
    expect(box.polyrun('a.py')).toBe('old');
    editUnseen(box, 'lib/inner.py', 'new');
    expect(box.polyrun('a.py')).toBe('new');
    await settle();
    box.polyrun('a.py');
    expect(box.cached(['polyrun', 'a.py'])).toBe('new');
  });

  test('a new wheel under find-links is used, unless a lock file pins the old one', ({ box }) => {
    box.need('uv', 'python3');
    writeWheel(box, 'wheels', 'low', '1');
    const head = block('dependencies = ["low"]', '[tool.uv]', 'no-index = true', 'find-links = ["wheels"]');
    for (const name of ['a.py', 'b.py']) box.write(name, `${head}import low\nprint(low.WORD)`);
    box.polyrun('lock', 'b.py');
    expect(box.polyrun('a.py')).toBe('1');
    writeWheel(box, 'wheels', 'low', '2');
    expect([box.polyrun('a.py'), box.polyrun('b.py')]).toEqual(['2', '1']);
  });
});

test("[tool.uv] may have a project's settings", ({ box }) => {
  box.need('uv');
  const head = block('dependencies = ["six>=1.15"]', '[tool.uv.pip]', 'resolution = "lowest"');
  box.write('a.py', `${head}import six\nprint(six.__version__)`);
  expect(box.polyrun('a.py')).toBe('1.15.0');
});

test("tests and an own run have the environment's commands", ({ box }) => {
  box.need('python3');
  box.write(
    'a.py',
    withBlock(
      '# ',
      'deps: [tabulate]\nrun: [sh, -c, \'test "$(command -v tabulate)" = "$VIRTUAL_ENV/bin/tabulate"\']',
      `import os, shutil, unittest
class A(unittest.TestCase):
    def test_a(self):
        self.assertEqual(shutil.which("tabulate"), os.environ["VIRTUAL_ENV"] + "/bin/tabulate")`,
    ),
  );
  box.polyrun('a.py');
  expect(box.fails(0, ['polyrun', 'test', 'a.py'])).toContain('Ran 1 test');
});

test('an empty block keeps the packages of python3', ({ box }) => {
  box.need('python3');
  box.write('a.py', `${block('dependencies = []')}import sys\nprint(sys.path)`);
  expect(box.polyrun('a.py')).toBe(box.out(['python3', 'a.py']));
});

test('.python-version picks the interpreter, from when it is there', ({ box }) => {
  box.need('uv');
  box.env.UV_PYTHON_DOWNLOADS = 'never';
  box.write('tool/a.py', `${block('requires-python = ">=3"')}print(1)`);
  box.polyrun('tool/a.py');
  box.write('tool/.python-version', '3.99\n');
  expect(box.fails(125, ['polyrun', 'tool/a.py'])).toContain('3.99');
});

test.for(['uv run --script', 'pipx run'])('%s needs neither tool, and names what is ignored', (words, { box }) => {
  box.need('python3');
  hideUv(box);
  box.write('a', `#!/usr/bin/env -S ${words} --with six==1.15.0 --no-cache\nimport six\nprint(six.__version__)`);
  const { stdout, stderr } = box.run(['polyrun', './a']);
  expect([stdout, stderr]).toEqual(['1.15.0\n', "polyrun: ./a:1: '--no-cache' in the shebang is ignored\n"]);
});

const CASE = 'import unittest\nclass A(unittest.TestCase):\n    def test_a(self): pass\n';
test.for([
  [`${CASE}"""\ndef test_b(): pytest\n"""`, /Ran 1 test/],
  [`class TestMixin:\n    def test_b(self): self.id()\n${CASE}class B(TestMixin, A): pass`, /Ran 3 tests/],
  [`${CASE}class TestB:\n    def test_b(self): pass`, /2 passed/],
  [`${CASE}if True:\n    def test_b(): pass`, /2 passed/],
  ['# No TestCase here.\nclass TestB:\n    def test_b(self): pass', /1 passed/],
])('no test is left out of %j', ([code, report], { box }) => {
  box.need('python3');
  box.write('a.py', code);
  const { stdout, stderr } = box.run(['polyrun', 'test', 'a.py']);
  expect(stdout + stderr).toMatch(report);
});

describe('a real block is found', () => {
  const BEFORE = {
    'quotes in a comment': () => '# """',
    'the same quotes inside a field': () => 'f"{"""\n# /// script\n"""!r:{"\'"}>{w}}"',
    'a comment inside a field': () => 'f"""{x # """\n}"""',
    'a quote as a fill character': () => 'f"""{x:\'^9}{x:#x}"""',
    'a backslash before a field': () => "rf'''\\{\"'''\"}'''",
    'a keyword before a string': () => 'x if"""{"""else y',
    '40,000 comment lines': () => '# a\n'.repeat(40_000),
    'a million blank lines': () => '\n'.repeat(1_000_000),
    'a string of 12 MiB': () => `"${'a\\"'.repeat(4 << 20)}"`,
    'deep nesting': () => `${'f"{'.repeat(100_000)}1${'}"'.repeat(100_000)}`,
  };

  test.for(Object.keys(BEFORE))('after %s', (name, { box }) => {
    const before = `${BEFORE[name]()}\n`;
    box.write('a.py', `${before}# /// script\n`);
    const line = before.split('\n').length;
    expect(box.fails(125, ['polyrun', 'a.py'])).toContain(`a.py:${line}:3: the script block is not closed`);
  });
});
