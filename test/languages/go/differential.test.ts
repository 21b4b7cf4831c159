import { expect } from 'vitest';
import { expectSame } from '../../support/differential';
import { test } from '../../support/sandbox';
import { goLibrary, goMain, goModule, PRINTS_NIL_PANIC, PRINTS_PLACE, VENDORED, withCgo } from './programs';

const LOOP = goMain([], 'var all []*int\nfor i := 0; i < 2; i++ { all = append(all, &i) }\nfmt.Println(*all[0])');
const LOGS = goMain(
  ['log', 'os'],
  'for _, flag := range []int{log.Lshortfile, log.Llongfile} { log.New(os.Stdout, "", flag).Print("x") }\nfmt.Println()',
);
const EMBEDS = goMain(
  ['embed', 'io/fs'],
  'fs.WalkDir(all, ".", func(name string, _ fs.DirEntry, _ error) error { fmt.Println(name); return nil })',
  '//go:embed "a b.txt" `c.txt` *.go all:hidden data/[a-c]*\nvar all embed.FS',
);

const PROGRAMS = {
  'its own path and line': { 'a.go': PRINTS_PLACE },
  'the file in log lines': { 'a.go': LOGS },
  'a byte order mark and CRLF, embedding itself': {
    'a.go': `\ufeff${goMain(['_ "embed"'], 'fmt.Printf("%q", me)', '//go:embed a.go\nvar me string')}`.replaceAll(
      '\n',
      '\r\n',
    ),
  },
  'a first line for the shell': { 'a.go': `///usr/bin/env go run "$0" "$@"; exit\n${PRINTS_PLACE}` },
  'a line directive of its own': { 'a.go': PRINTS_PLACE.replace('_, file', '//line /x/grammar.y:40\n_, file') },
  'the go line and loop variables': { 'go.mod': goModule('m', '1.21'), 'a.go': LOOP },
  'a build constraint that lowers the language version': { 'a.go': `//go:build go1.21\n\n${LOOP}` },
  'GODEBUG defaults from the go line': { 'go.mod': goModule('m', '1.20'), 'a.go': PRINTS_NIL_PANIC },
  'a godebug line in go.work': {
    'go.work': 'go 1.23\ngodebug panicnil=1\nuse .\n',
    'go.mod': goModule('m'),
    'a.go': PRINTS_NIL_PANIC,
  },
  'a //go:debug line': { 'a.go': `//go:debug panicnil=1\n${PRINTS_NIL_PANIC}` },
  'quoted and glob embed patterns': {
    'a.go': EMBEDS,
    ...Object.fromEntries(
      ['a b.txt', 'c.txt', 'hidden/.x', 'data/b/_y', 'data/b/z', 'data/d'].map((name) => [name, '']),
    ),
  },
  "a generator that imports its folder's package": {
    'go.mod': goModule('example.com/lib'),
    'lib.go': goLibrary('own'),
    'a.go': `//go:build ignore\n\n${goMain(['example.com/lib'], 'fmt.Println(lib.Word)')}`,
  },
  'an internal package of a module that is named like a standard one': {
    'go.mod': goModule('text'),
    'internal/lib/lib.go': goLibrary('internal'),
    'a.go': 'package main; import ("fmt" /* ) */; `text/internal/lib`); func main() { fmt.Println(lib.Word) }',
  },
  'imports that are only text': {
    'a.go': goMain([], 'fmt.Println("/*", `\nimport "./none"\n//go:embed none\n`, "*/")'),
  },
  'a workspace': {
    'go.work': 'go 1.22\nuse (\n.\n./other\n)\n',
    'go.mod': goModule('m'),
    'other/go.mod': goModule('example.com/lib'),
    'other/lib.go': goLibrary('workspace'),
    'a.go': goMain(['example.com/lib'], 'fmt.Println(lib.Word)'),
  },
  'a vendor folder': VENDORED,
  'cgo headers beside it and under SRCDIR': {
    'v.h': '#define V 7\n',
    'inc/w.h': '#define W 8\n',
    'a.go': withCgo('#cgo CFLAGS: -I${SRCDIR}/inc\n#include "v.h"\n#include <w.h>', 'C.V, C.W'),
  },
  'build information': {
    'go.mod': goModule('m', '1.21'),
    'a.go': goMain(['runtime/debug'], 'info, _ := debug.ReadBuildInfo()\nfmt.Println(info)'),
  },
};

test.for(Object.keys(PROGRAMS))('%s', (name, { box }) => {
  box.need('go', 'cc');
  expectSame(box, { files: PROGRAMS[name], own: ['go', 'run', 'a.go'], ours: ['polyrun', 'a.go'] });
});

test('the module is that of the script, wherever it is called from', ({ box }) => {
  box.need('go');
  const files = { 'm/go.mod': goModule('m', '1.20'), 'm/cmd/a.go': PRINTS_NIL_PANIC };
  expectSame(box, { files, own: ['go', '-C', 'm/cmd', 'run', 'a.go'], ours: ['polyrun', 'm/cmd/a.go'] });
});

test('its path under -trimpath', ({ box }) => {
  box.need('go');
  const files = {
    'a.go':
      'package main\nimport ("os"; "runtime")\nfunc main() { _, file, _, _ := runtime.Caller(0); os.Stdout.WriteString(file) }',
  };
  expectSame(box, { files, own: ['go', 'run', 'a.go'], ours: ['polyrun', 'a.go'], env: { GOFLAGS: '-trimpath' } });
});

test("a panic names the real path, and the status is the program's own", ({ box }) => {
  box.need('go');
  const place = `\t${box.write('a.go', 'package main\nfunc main() { panic(1) }\n')}:2`;
  expect(box.fails(1, ['go', 'run', 'a.go'])).toContain(place);
  expect(box.fails(2, ['polyrun', 'a.go'])).toContain(place);
});
