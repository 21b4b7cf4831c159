import fs from 'node:fs';
import { expect } from 'vitest';
import { cPrinting, SHEBANG, test, which, withBlock } from '../support/sandbox';

test('doctor reports the launcher, the cache and the toolchains', ({ box }) => {
  box.need('cc');
  box.out([box.write('a.c', cPrinting('"hi"'))]);
  const checkup = box.json('doctor', '--json');
  expect(checkup).toMatchObject({
    launcher: { kind: 'compiled' },
    cache: { dir: box.cache, entries: 1 },
    problems: [],
  });
  expect(checkup.toolchains).toContainEqual(expect.objectContaining({ language: 'c', path: which('cc') }));
  expect(box.polyrun('doctor')).toMatch(/launcher: +compiled[\s\S]*KiB in 1 entry[\s\S]*no problems found/);
  expect(box.polyrun('doctor', 'a.c')).toContain('no problems found');
});

test.for([
  ['CRLF', '#!/usr/bin/env polyrun\r\necho\r\n', /ends in CRLF/],
  ['a byte order mark', `\ufeff${SHEBANG}`, /byte order mark/],
  ['UTF-16', Buffer.from(`\ufeff${SHEBANG}`, 'utf16le'), /is UTF-16/],
  ['no shebang', 'echo\n', /no shebang/],
  ['options without -S', '#!/usr/bin/env polyrun --debug\n', /env -S polyrun --debug/],
  ['a shebang without a path', '#!polyrun\n', /write '#!\/usr\/bin\/env polyrun'/],
  [
    'a wrong option in the shebang',
    '#!/usr/bin/env -S -u A "polyrun" --debgu\n',
    /\n\nproblem: a\.sh:1:1: unknown option[^\n]*\n[^\n]*'--debug'\?\n$/,
  ],
  ['CR alone', '#!/usr/bin/env polyrun\recho\r', /problem: a\.sh: its lines end in CR alone/],
  ['a missing shim', '#!/usr/bin/env aliesce\n', /polyrun shim install aliesce/],
  ['a bad manifest', withBlock('# ', 'flgas: []'), /a\.sh:3:3: unknown key[\s\S]*did you mean 'flags'/],
  ['a missing compiler', withBlock('# ', 'lang: c'), /cc was not found[\s\S]*install a C compiler/],
  ['a missing interpreter', withBlock('# ', 'lang: python'), /python3 was not found/],
])('doctor finds %s', ([, text, expected], { box }) => {
  box.write('a.sh', text);
  const { status, stdout } = box.run(['polyrun', 'doctor', 'a.sh'], { env: { PATH: box.pathWith('sh') } });
  expect([status, stdout]).toEqual([125, expect.stringMatching(expected)]);
});

test("doctor's cure for a missing run bit works", ({ box }) => {
  box.write("it's.sh", `${SHEBANG}echo hi`, 0o644);
  const { problems } = JSON.parse(box.run(['polyrun', 'doctor', '--json', "it's.sh"]).stdout);
  expect(problems).toHaveLength(1);
  box.sh(problems[0].fix);
  expect(box.out(["./it's.sh"])).toBe('hi');
});

test('doctor finds a cache that others can write', ({ box }) => {
  fs.mkdirSync(box.cache);
  fs.chmodSync(box.cache, 0o777);
  expect(box.run(['polyrun', 'doctor'])).toMatchObject({ status: 125, stdout: expect.stringContaining('chmod go-w') });
});
