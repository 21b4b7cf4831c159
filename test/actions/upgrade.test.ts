// Against the real registries. What is newest comes from each package manager itself.
import { expect } from 'vitest';
import { hideUv } from '../languages/python/support';
import { test, withBlock } from '../support/sandbox';

const python = {
  file: 'a.py',
  name: 'six',
  old: '1.15.0',
  exact: (version) => `six==${version}`,
  usual: (version) => `six>=${version}`,
  other: 'idna==3.7',
  newest: (box) => /\((.*)\)/.exec(box.run(['python3', '-m', 'pip', 'index', 'versions', 'six']).stdout)[1],
};
const ECOSYSTEMS = {
  uv: { ...python, tool: 'uv' },
  pip: { ...python, tool: 'python3' },
  node: {
    tool: 'npm',
    file: 'a.js',
    name: 'is-number',
    old: '6.0.0',
    exact: (version) => `is-number@${version}`,
    usual: (version) => `is-number@^${version}`,
    other: 'ms@2.1.1',
    newest: (box) => box.out(['npm', 'view', 'is-number', 'version']),
  },
  rust: {
    tool: 'cargo',
    file: 'a.rs',
    name: 'hex',
    old: '0.3.2',
    exact: (version) => `hex@=${version}`,
    usual: (version) => `hex@${version}`,
    other: 'itoa@=1.0.1',
    newest: (box) => /^version: (\S+)/m.exec(box.run(['cargo', 'info', 'hex']).stdout)[1],
  },
  go: {
    tool: 'go',
    file: 'a.go',
    name: 'github.com/google/uuid',
    old: 'v1.3.0',
    exact: (version) => `github.com/google/uuid@${version}`,
    other: 'github.com/pkg/errors@v0.9.1',
    newest: (box) => box.out(['go', 'list', '-m', '-f={{.Version}}', 'github.com/google/uuid@latest']),
  },
  java: {
    tool: 'mvn',
    file: 'a.java',
    name: 'javax.annotation:javax.annotation-api',
    old: '1.2',
    exact: (version) => `javax.annotation:javax.annotation-api:${version}`,
    other: 'info.picocli:picocli:4.7.6',
    // It has moved to another group, so its last version is final.
    newest: () => '1.3.2',
  },
};

test.for(Object.keys(ECOSYSTEMS))('%s: outdated, upgrade and add agree on the newest version', (key, { box }) => {
  const { tool, file, name, old, exact, usual = exact, other, newest: ask } = ECOSYSTEMS[key];
  box.slow(key === 'pip' || key === 'java');
  box.need(tool);
  if (key === 'pip') hideUv(box);
  const newest = ask(box);
  const text = (...deps) =>
    withBlock(file === 'a.py' ? '# ' : '// ', `deps: ${JSON.stringify(deps).replace(',', ', ')}`);
  const row = () => box.json('outdated', '--json', file).find((each) => each.name === name);
  box.write(file, text(other, exact(old)));
  box.polyrun('lock', file);
  expect(row()).toMatchObject({ script: file, used: old, newest, outdated: true });
  expect(box.polyrun('upgrade', file, name)).toBe(`changed ${exact(old)} to ${exact(newest)} in ${file}`);
  expect(box.read(file)).toBe(text(other, exact(newest)));
  box.polyrun('lock', '--check', file);
  box.write(`b${file}`, text(other));
  expect(box.polyrun('add', `b${file}`, name)).toBe(`added ${usual(newest)} to b${file}`);
});

test('upgrade moves the pin of an open entry, and leaves the others', ({ box }) => {
  box.need('npm');
  const code = 'console.log(["ms", "is-number"].map((name) => require(name + "/package.json").version).join())';
  box.write('a.js', withBlock('// ', 'deps: [ms, is-number]', code));
  box.out(['polyrun', 'lock', 'a.js'], { env: { npm_config_before: '2018-06-01' } });
  expect(box.polyrun('a.js')).toBe('2.1.1,6.0.0');
  expect(box.polyrun('upgrade', 'a.js', 'is-number')).toBe('is-number in a.js is at 7.0.0');
  expect(box.polyrun('a.js')).toBe('2.1.1,7.0.0');
  expect(box.fails(125, ['polyrun', 'upgrade', 'a.js', 'is-numbr'])).toContain("did you mean 'is-number'");
});

test('without a lock, the run after an upgrade has the new version', ({ box }) => {
  box.need('npm');
  box.write('a.js', withBlock('// ', 'deps: [is-number]', 'console.log(require("is-number/package.json").version)'));
  expect(box.out(['./a.js'], { env: { npm_config_before: '2018-06-01' } })).toBe('6.0.0');
  expect(box.polyrun('outdated', 'a.js')).toMatch(/a\.js +is-number +any +6\.0\.0 +7\.0\.0 +outdated/);
  box.polyrun('upgrade', 'a.js');
  expect(box.out(['./a.js'])).toBe('7.0.0');
});

test('a Python version is recorded as uv records it, for all of requires-python', ({ box }) => {
  box.need('uv');
  for (const file of ['a.py', 'b.py'])
    box.write(file, '# /// script\n# requires-python = ">=3.8"\n# dependencies = []\n# ///\n\npass\n');
  box.polyrun('add', 'a.py', 'zipp');
  box.out(['uv', 'add', '--quiet', '--script=b.py', 'zipp']);
  expect(box.read('a.py')).toBe(box.read('b.py'));
});
