import { expect, test, vi } from 'vitest';
import { add, declared, move, remove } from './support';

vi.hoisted(() => Object.assign(globalThis, { BUNDLED: {} }));

const listing = (items) =>
  `// --- polyrun\n// deps: [${items.map((item) => JSON.stringify(item)).join(', ')}]\n// ---\n`;
/** In `«old|new»`, the two sides are the text before and after. */
const sides = (marked) => ['$1', '$2'].map((side) => marked.replace(/«([^|»]*)\|([^»]*)»/g, side));

test.for([
  ['a.py', ['Foo_Bar[a]==1; os_name=="nt"'], 'foo-bar[b,A]', ['Foo_Bar[a,b]==1; os_name=="nt"']],
  ['a.py', ['a[x] >=1 ; os_name=="nt"'], 'a>=2', ['a[x]>=2 ; os_name=="nt"']],
  ['a.py', ['a==1; os_name=="nt"'], 'a@https://x/a.whl', ['a@https://x/a.whl ; os_name=="nt"']],
  ['a.py', ['a<2; os_name=="nt"', 'a'], "a<3;os_name == 'nt'", ['a<3; os_name=="nt"', 'a']],
  ['a.py', ['a<2; os_name=="nt"', 'a'], 'a>1', ['a<2; os_name=="nt"', 'a>1']],
  ['a.py', ['a'], 'a<2; os_name=="nt"', ['a', 'a<2; os_name=="nt"']],
  ['a.js', ['ms@2.0.0'], 'ms', ['ms@2.0.0']],
  ['a.js', ['t@npm:@s/ms@1'], 't@2', ['t@npm:@s/ms@2']],
  ['a.js', ['t@npm:ms@1'], 'ms@2', ['t@npm:ms@1', 'ms@2']],
  ['a.js', ['t@npm:ms@1'], 't@file:../t', ['t@file:../t']],
  ['a.go', ['x.org/a@v1.0.0'], 'x.org/a', ['x.org/a@v1.0.0']],
  ['a.java', ['g:a:1', 'g:a:1:linux'], 'g:a:2', ['g:a:2', 'g:a:2:linux']],
  ['a.java', ['g:a:1'], 'g:a:1:linux', ['g:a:1', 'g:a:1:linux']],
  ['a.c', ['zlib >= 1.2'], 'zlib', ['zlib >= 1.2']],
  ['a.rs', ['a_b={version="1",features=["x"]}'], 'a-b@2', ['a_b={version="2",features=["x"]}']],
  ['a.rs', ['a@1'], 'a = { features = ["x"] }', ['a = { version = "1", features = ["x"] }']],
])('%s: %j with %s', async ([file, before, spec, after]) => {
  expect(await add(file, listing(before), spec)).toBe(listing(after));
});

test('a version for entries that differ by their markers needs a marker', async () => {
  const text = listing(['a<2; os_name=="nt"', 'a>=2; os_name!="nt"']);
  await expect(add('a.py', text, 'a>=3')).rejects.toThrow("asks for 2 versions of 'a'");
});

test.for([
  ['a@2', "[dependencies.a] # why\nversion = '«1|2»' # old\nfeatures = [\n  'x',\n]"],
  ['a = { features = ["y", "x"] }', "[dependencies.a]\nversion = '1'\nfeatures = [\n  'x',\n«|  'y',\n»]"],
  ['a = { features = ["y"] }', '[dependencies]\na.version = "1"\n«|a.features = ["y"]\n»b = "1"'],
  ['a = { features = ["y"] }', `[dependencies]\na = «'1'|{ version = '1', features = ['y'] }» # why`],
  ['a@2', '[dependencies]\na = { path = "a"«|, version = "2"» }'],
  ['a = { path = "a" }', '[dependencies]\na = { «git = "u", rev = "r"|path = "a"» }'],
  ['a@2', '[target."cfg(unix)".dependencies]\na = "«1|2»"'],
  ['a', '[dev-dependencies]\na = "1"«|\n[dependencies]\na = "1"»'],
  ['a', '[dependencies]\na = { git = "u" }'],
])('adding %s to Cargo: %j', async ([spec, marked]) => {
  const [before, after] = sides(`---\n${marked}\n---\n`);
  expect(await add('a.rs', before, spec)).toBe(after);
});

test.for([
  ['a.py', 'A.b', '# /// script\n# dependencies = [«"a-b<2; os_name==\'nt\'", |»"c"«, "a_b"|»] # why\n# ///\n'],
  [
    'a.py',
    'a',
    '# /// script\n# dependencies = [\n#   # group\n«#   "a", # own\n|»#   "b"«, "a"|» # shared\n# ]\n# ///\n',
  ],
  ['a', 'a', '# /// script\n# dependencies = [«\n#     "a",\n# |»]\n# ///\n'],
  ['a.js', 'ms', '// --- polyrun\n// deps:«| []» # why\n«// -\n//   ms\n// - >-\n//   ms@2\n|»// ---\n'],
  ['a.js', 'ms', '// --- polyrun\n// {lang: js«, deps: [t@npm:ms@1]|»}\n// ---\n'],
  ['a.java', 'g:a', '// --- polyrun\n// deps: [«g:a:1, |»g:b:1«, g:a:1:linux|»]\n// ---\n'],
  ['a.java', 'g:a:1:linux', '// --- polyrun\n// deps: [g:a:1«, g:a:1:linux|»]\n// ---\n'],
  [
    'a.rs',
    'a-b',
    '---\n[features]\nf = [«"dep:a_b", |»"g"«, "a_b?/x"|»]\ng = []\n\n«[dependencies.a_b]\noptional = true\n\n|»# tests\n[dev-dependencies]\n«a_b.version = "1"\n|»c = "1"\n«a_b.features = []\n|»---\n',
  ],
  ['a.rs', 'a', '«// cargo-deps: a\n|»fn main() {}'],
])('removing from %s: %s in %j', async ([file, spec, marked]) => {
  const [before, after] = sides(marked);
  expect(await remove(file, before, spec)).toBe(after);
});

test.for([
  ['a.py', 'a; os_name=="nt"', 'a; os_name=="posix"'],
  ['a.java', 'g:a:1', 'g:a:1:linux'],
])('in %s, %s is not removed for %s', async ([file, entry, spec]) => {
  await expect(remove(file, listing([entry]), spec)).rejects.toThrow('does not depend on');
});

test('a line that also ends its comment is not edited', async () => {
  const text = '#!/usr/bin/env rust-script\n/*! ```cargo\n[dependencies]\na = "1" */\nfn main() {}\n';
  await expect(remove('a.rs', text, 'a')).rejects.toThrow('not closed');
});

const PEP_723 = '# /// script\n# dependencies = [\n#     "x.y",\n# ]\n# ///\n';
const BLOCK = '// --- polyrun\n// deps: [x.y]\n// ---\n';

test.for([
  ['a.py', `# A tool.\n# -*- coding: latin-1 -*-\n«|${PEP_723}»pass`],
  ['a.py', `\n# coding=latin-1\n«|${PEP_723}»pass`],
  ['a.py', `«|${PEP_723}»pass\n# coding: latin-1\n`],
  ['a.py', `«|${PEP_723}\n»# /// other\n# ///\n`],
  ['a.py', `#!/usr/bin/env polyrun«|\n${PEP_723.trimEnd()}»`],
  ['a.go', `«|${BLOCK}\n»//go:build linux\n\npackage main`],
  ['a.go', `///usr/bin/env go run "$0"; exit\n«|${BLOCK}\n»package main`],
  ['a.js', `\ufeff#!/usr/bin/env polyrun\n«|${BLOCK}»"use strict";`],
  ['a.rs', '«|// --- polyrun\n// deps: [x]\n// ---\n»#![allow(unused)]\n'],
  ['a.rs', '#!/usr/bin/env rust-script\n«|//! ```cargo\n//! [dependencies]\n//! x = "*"\n//! ```\n\n»//! Doc.\n'],
  ['a.rs', '#!/usr/bin/env -S cargo -Zscript\n«|---\n[dependencies]\nx = "*"\n---\n»//! Doc.\n'],
])('a new manifest in %s: %j', async ([file, marked]) => {
  const [before, after] = sides(marked);
  const spec = file === 'a.rs' ? 'x' : 'x.y';
  expect([await add(file, before, spec), await remove(file, after, spec)]).toEqual([after, before]);
});

test.for([
  ...[
    'a«|>=2.3.4»',
    'a==«1.15|2.3.4»',
    'a==«1|2».*',
    'a~=«1.1|2.3»',
    'a[x] «>0.8|>=2.3.4», <«1|3» ; os_name=="nt"',
  ].map((each) => ['a.py', each]),
  ...['a>=«1|2.3.4»,<«1.5|2.4»', 'a>=«1|2.3.4»,<9', 'a>=«1,!=2.3.*|2.3.4»,!=3', 'a<=«1|2.3.4»'].map((each) => [
    'a.py',
    each,
  ]),
  ...['a«|@^2.3.4»', 'a@«latest|^2.3.4»', 'a@~«1.2|2.3.4»', 'a@«1.0.0|2.3.4»', 'a@«1|2».x', 'a@«1|2»'].map((each) => [
    'a.js',
    each,
  ]),
  ...['a@>=«1|2.3.4» <«2.0.0|3.0.0»', 'b@npm:a@^«1|2.3.4»', 'a@«1 - 2|^2.3.4»'].map((each) => ['a.js', each]),
  ...['a«|@2.3.4»', 'a@«1|2.3.4»', 'a = "=«1.0.0|2.3.4»"', 'a@>=«1|2.3.4», <«2|3»'].map((each) => ['a.rs', each]),
  ...['g:a«|:2.3.4»', 'g:a:«1|2.3.4»:linux', 'g:a:[«1|2.3.4»]', 'g:a:[«1,2|2.3.4,3»)'].map((each) => ['a.java', each]),
  ['a.go', 'x.org/a«|@v2.3.4»'],
])('a version keeps its style in %s: %s', async ([file, marked]) => {
  const [before, after] = sides(marked).map((item) => listing([item]));
  expect(await move(file, before, 0, '2.3.4')).toBe(after);
  expect(await declared(file, await move(file, after, 0, undefined))).toMatchObject([{ asked: undefined }]);
});

test('what is declared is named as its registry knows it', async () => {
  const seen = async (file, text) =>
    (await declared(file, text)).map((each) => [each.name, each.asked, each.isFromRegistry]);
  const sources = '# [tool.uv.sources]\n# c = { path = "c" }\n# d = [{ index = "own" }]';
  expect(
    await seen('a.py', `# /// script\n# dependencies = ["A_a>1", "b @ file:b", "c", "d"]\n${sources}\n# ///`),
  ).toEqual([
    ['a-a', '>1', true],
    ['b', undefined, false],
    ['c', undefined, false],
    ['d', undefined, true],
  ]);
  expect(await seen('a.js', listing(['a@npm:@s/b@^1', 'c@user/repo', 'd@*']))).toEqual([
    ['@s/b', '^1', true],
    ['c', undefined, false],
    ['d', undefined, true],
  ]);
  const crates = 'dependencies.a = { package = "b", version = "1" }\ntarget.x.dev-dependencies.c.path = "c"';
  expect(await seen('a.rs', `---\n${crates}\n---`)).toEqual([
    ['b', '1', true],
    ['c', undefined, false],
  ]);
});
