// Against the real registries.
import fs from 'node:fs';
import { expect } from 'vitest';
import { cPrinting, SHEBANG, test, withBlock } from '../support/sandbox';

test('add keeps and merges the features of a crate, and says what it did', ({ box }) => {
  box.need('cargo');
  const script = (version, features) =>
    `---\n[dependencies]\nhex = { version = "${version}", default-features = false, features = [${features}] } # why\n---\nfn main() {}\n`;
  box.write('a.rs', script('0.4', '"alloc"'));
  expect(box.polyrun('add', 'a.rs', 'hex@0.4.3')).toMatch(/^changed hex .*"0\.4".* to hex .*"0\.4\.3".* in a\.rs$/);
  expect(box.polyrun('add', 'a.rs', 'hex')).toMatch(/^a\.rs already has hex .*$/);
  box.polyrun('add', 'a.rs', 'hex', '--features', 'std,alloc');
  expect(box.read('a.rs')).toBe(script('0.4.3', '"alloc", "std"'));
  expect(box.fails(125, ['polyrun', 'add', '--features', 'q7z', 'a.rs', 'hex'])).toContain('q7z');
  expect(box.fails(2, ['polyrun', 'add', '--features', 'std', 'a.rs', 'hex', 'itoa'])).toContain("'hex/std'");
  expect(box.fails(2, ['polyrun', 'add', '--features', 'std', box.write('a.js', ''), 'ms'])).toContain('for rust');
  expect(box.polyrun('add', '--features', 'hex/std', 'a.rs', 'hex', 'itoa@1')).toMatch(/\nadded itoa@1 to a\.rs$/);
  expect(box.polyrun('remove', 'a.rs', 'itoa')).toBe('removed itoa@1 from a.rs');
  expect(box.read('a.rs')).toBe(script('0.4.3', '"alloc", "std"'));
});

test('add keeps extras, a marker and a coding line', ({ box }) => {
  box.need('python3');
  const code = '# A tool.\n# -*- coding: latin-1 -*-\nimport wcwidth; print(ascii("é"))\n';
  box.write('a.py', Buffer.from(code, 'latin1'));
  box.polyrun('add', 'a.py', "tabulate[widechars]>=0.8; python_version >= '3.8'");
  box.polyrun('add', 'a.py', 'tabulate>=0.9');
  expect(box.read('a.py')).toContain(`"tabulate[widechars]>=0.9; python_version >= '3.8'"`);
  expect(box.polyrun('a.py')).toBe("'\\xe9'");
});

test('the Python template is edited as uv edits it, and runs without an extension', ({ box }) => {
  box.need('uv');
  box.env.UV_PYTHON_DOWNLOADS = 'never';
  for (const name of ['ours', 'theirs.py']) box.polyrun('new', 'python', name);
  for (const words of ['add six>=1', 'add idna>=3', 'remove six', 'remove idna']) {
    const [verb, spec] = words.split(' ');
    box.polyrun(verb, 'ours', spec);
    box.out(['uv', verb, '--quiet', '--script', 'theirs.py', spec]);
    expect(box.read('ours')).toBe(box.read('theirs.py'));
  }
  expect(box.out(['./ours', 'you'])).toBe('Hello, you!');
});

test('a hard link, the mode and the encoding survive, and a write that fails changes nothing', ({ box }) => {
  box.need('cc', 'pkg-config');
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const code = `int main(void) {} // ${'x'.repeat(460)}`;
  const before = utf16(`${SHEBANG}${code}\n`);
  fs.chmodSync(box.write('a.c', before), 0o2751);
  fs.linkSync(box.path('a.c'), box.path('b.c'));
  const seen = () => [fs.readFileSync(box.path('b.c')), fs.statSync(box.path('a.c')).mode & 0o7777];
  box.polyrun('add', 'a.c', 'zlib');
  expect(seen()).toEqual([utf16(withBlock('// ', 'deps: [zlib]', code)), 0o2751]);
  box.polyrun('remove', 'a.c', 'zlib');
  expect(seen()).toEqual([before, 0o2751]);

  const jobs = `### a.txt\n${'x'.repeat(1000)}\n`;
  fs.linkSync(box.write('jobs', jobs), box.path('link'));
  box.write('body', 'y'.repeat(100));
  const limited = `trap '' XFSZ; ulimit -f 1; polyrun section add --at 1 jobs b.txt body`;
  expect(box.fails(125, ['bash', '-c', limited])).toContain('cannot write jobs');
  expect(box.read('link')).toBe(jobs);
});

test.for(['a\r\nb\r\n', 'a\nb\r\n\n', '\xff\xe9\rx\n', '\xef\xbb\xbfa\n'])(
  'section add keeps the bytes of %j',
  (text, { box }) => {
    const body = Buffer.from(text, 'latin1');
    box.write('body', body);
    for (const start of ['### a.txt\nx\n', '### a.txt\r\nx\r\n', '### a.txt\nx']) {
      box.write('jobs', start);
      box.polyrun('section', 'add', 'jobs', 'b.txt', 'body');
      expect(fs.readFileSync(box.path('jobs'), 'latin1').split(/b\.txt\r?\n/)[1]).toBe(text);
    }
  },
);

test('a section whose body starts with a byte order mark is built', ({ box }) => {
  box.need('cc');
  box.write('body', `\ufeff${cPrinting('"built"')}`);
  box.polyrun('section', 'add', box.write('jobs', ''), 'a.c polyrun', 'body');
  expect(box.polyrun('jobs')).toBe('built');
});
