import { expect } from 'vitest';
import { test, withBlock } from '../support/sandbox';

/** A newer version than `old` satisfies `open`. */
const ECOSYSTEMS = {
  python: { tool: 'python3', file: 'a.py', old: 'six==1.15.0', open: 'six', other: 'idna==3.7', shown: 'six==1.15.0' },
  node: { tool: 'npm', file: 'a.js', old: 'ms@2.1.1', open: 'ms', other: 'is-number@7', shown: '2.1.1' },
  rust: { tool: 'cargo', file: 'a.rs', old: 'itoa@=1.0.1', open: 'itoa', other: 'hex@0.4', shown: '1.0.1' },
  go: {
    tool: 'go',
    file: 'a.go',
    old: 'github.com/google/uuid@v1.3.0',
    open: 'github.com/google/uuid',
    other: 'github.com/pkg/errors@v0.9.1',
    shown: 'uuid v1.3.0',
  },
  java: {
    tool: 'mvn',
    file: 'a.java',
    old: 'org.apache.commons:commons-text:1.10.0',
    open: 'org.apache.commons:commons-text:[1.10.0,1.12.0]',
    other: 'info.picocli:picocli:4.7.6',
    shown: 'commons-text:1.10.0',
  },
};

function writer(box, file, code = '') {
  return (...deps) => box.write(file, withBlock(file === 'a.py' ? '# ' : '// ', `deps: ${JSON.stringify(deps)}`, code));
}

test.for(Object.keys(ECOSYSTEMS))(
  '%s: --check tells a lock that is due, and locking keeps the other pins',
  (name, { box }) => {
    const { tool, file, old, open, other, shown } = ECOSYSTEMS[name];
    box.slow(name === 'java');
    box.need(tool);
    const write = writer(box, file);
    const check = ['polyrun', 'lock', '--check', file];
    write(old);
    expect([box.fails(1, check), box.list()]).toEqual([expect.stringContaining('is missing'), [file]]);
    box.polyrun('lock', file);
    // As if it had been locked when the old version was the newest.
    const lock = box
      .read(`${file}.lock`)
      .replace(name === 'rust' ? '"=1.0.1"' : `"${old}"`, name === 'rust' ? '"*"' : `"${open}"`);
    box.write(`${file}.lock`, lock);
    write(open);
    expect(box.out(check)).toContain('is up to date');
    for (const deps of [[], [open, other]]) {
      write(...deps);
      expect(box.fails(1, check)).toContain('no longer matches');
    }
    expect(box.read(`${file}.lock`)).toBe(lock);
    box.polyrun('lock', file);
    box.out(check);
    expect(box.read(`${file}.lock`)).toContain(shown);
  },
);

test.for([
  ['go', /(?<=v1\.3\.0 h1:).{8}/g],
  ['java', /(?<=:1\.10\.0 ).{8}/g],
])('%s: add does not replace a locked hash', ([name, hash], { box }) => {
  const { tool, file, old, other } = ECOSYSTEMS[name];
  box.need(tool);
  writer(box, file)(old);
  box.polyrun('lock', file);
  box.write(`${file}.lock`, box.read(`${file}.lock`).replace(hash, 'aaaaaaaa'));
  expect(box.fails(125, ['polyrun', 'add', file, other])).toContain('does not have the hash');
  expect(box.read(file)).not.toContain(other);
});

test('a path dependency that needs another crate fails the run until the script is locked again', ({ box }) => {
  box.need('cargo');
  const library = (version, dependencies) =>
    box.write('lib/Cargo.toml', `[package]\nname = "mine"\nversion = "${version}"\n[dependencies]\n${dependencies}`);
  box.write('lib/src/lib.rs', '');
  box.write('a.rs', '---\n[dependencies]\nmine = { path = "lib" }\n---\nfn main() { print!("ran") }');
  library('1.0.0', '');
  box.polyrun('lock', 'a.rs');
  library('1.1.0', '');
  expect(box.polyrun('a.rs')).toBe('ran');
  library('1.1.0', 'itoa = "=1.0.1"');
  expect(box.fails(125, ['polyrun', 'a.rs'])).toContain('it lacks itoa 1.0.1');
  box.fails(1, ['polyrun', 'lock', '--check', 'a.rs']);
  box.polyrun('lock', 'a.rs');
  expect(box.polyrun('a.rs')).toBe('ran');
});

test('Go takes no module past the lock', ({ box }) => {
  box.need('go');
  writer(box, 'a.go', 'package main\nimport _ "github.com/google/uuid"\nfunc main() {}')('github.com/google/uuid');
  box.polyrun('lock', 'a.go');
  box.write('a.go.lock', box.read('a.go.lock').replace(/require github[^"]*/, ''));
  expect(box.fails(125, ['polyrun', 'a.go'])).toMatch(/needs the module github.com\/google\/uuid@.*does not have/);
});

test('-d with a lock says to add the package', ({ box }) => {
  box.need('npm');
  writer(box, 'a.js')('ms@2');
  box.polyrun('lock', 'a.js');
  expect(box.fails(125, ['polyrun', '-d', 'is-number', 'a.js'])).toContain('polyrun add a.js is-number');
});
