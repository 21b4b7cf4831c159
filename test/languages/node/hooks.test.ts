// What polyrun adds to Node, for which neither node nor tsx can give the expected value.
import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { SHEBANG, test, withBlock } from '../../support/sandbox';
import { NODE_VERSIONS, useNode } from './versions';

const withMs = (code) => withBlock('// ', 'deps: [ms@2.1.3]', code);

function writeAll(box, files) {
  for (const [name, text] of Object.entries(files)) box.write(name, text);
  return Object.keys(files)[0];
}

const SPREADS = `import cluster from 'node:cluster'; import { fork, execFileSync } from 'node:child_process'; import ms from 'ms';
  import { Worker, isMainThread } from 'node:worker_threads'; import { fileURLToPath } from 'node:url'; import fs from 'node:fs';
  const me = fileURLToPath(import.meta.url);
  fs.writeSync(1, ms(1000));
  if (cluster.isWorker) cluster.worker.disconnect();
  else if (isMainThread && !process.send) {
    fs.writeSync(1, execFileSync(process.execPath, ['-p', 'try { require("ms") } catch (e) { e.code }']));
    new Worker(me).on('exit', () => fork(me, { env: {} }).on('exit', () => cluster.fork()));
  }`;

/** The files, of which the first is the script, and what it prints. */
const PROGRAMS = {
  'deps reach createRequire, neighbours and late imports': [
    {
      'a.mjs': withMs(`import { createRequire } from 'node:module'; import near from '../lib/near.cjs';
        console.log(createRequire(import.meta.url)('ms')('1s'), near, (await import('m' + 's')).default(1000));`),
      '../lib/near.cjs': 'module.exports = require("ms")("2s");',
    },
    '1000 2000 1s',
  ],
  'CommonJS imports a package late': [
    { 'a.cjs': withMs('import("ms").then((ms) => console.log(ms.default(1000)));') },
    '1s',
  ],
  "deps win over the project's packages, but not over nearer ones or a package's own": [
    {
      'a.js': withMs('console.log(require("ms")(1000), require("./sub/l"), require("user"));'),
      'node_modules/ms/index.js': 'module.exports = "project";',
      'node_modules/user/index.js': 'module.exports = require("ms");',
      'sub/l.js': 'module.exports = require("ms");',
      'sub/node_modules/ms/index.js': 'module.exports = "nearer";',
    },
    '1s nearer project',
  ],
  'deps reach the workers and children of a module': [{ 'a.mjs': withMs(SPREADS) }, '1sMODULE_NOT_FOUND\n1s1s1s'],
  'deps reach the workers and children of TypeScript': [{ 'a.ts': withMs(SPREADS) }, '1sMODULE_NOT_FOUND\n1s1s1s'],
  'files stand beside the script, and find its neighbours and packages': [
    {
      'a.ts': withBlock(
        '// ',
        'files:\n  own.ts: export * from "./near"; export { p } from "pack"',
        'import { n, p } from "./own"; console.log(n, p);',
      ),
      'own.ts': 'throw 1',
      'near.ts': 'export const n = "near"',
      'node_modules/pack/index.js': 'exports.p = "pack"',
    },
    'near pack',
  ],
  ...Object.fromEntries(
    ['a.ts', 'a.js', 'a.mts'].map((name) => [
      `${name} has require, __dirname, import.meta.main and a top-level await`,
      [
        {
          [name]: `import { isMain } from './lib';
            console.log(await require('node:path').basename(__dirname), import.meta.main, require.main === module, isMain);`,
          'lib.ts': 'export const isMain = import.meta.main || require.main === module;',
        },
        'work true true false',
      ],
    ]),
  ),
  'a neighbour awaits': [
    { 'a.ts': 'import { n } from "./n"; console.log(n);', 'n.ts': 'export const n = await "ok";' },
    'ok',
  ],
  'a package awaits, or can only be imported': [
    {
      'a.ts': 'import a from "awaits"; import "./b"; console.log(a);',
      'b.ts': 'import only from "only"; console.log(only);',
      'node_modules/awaits/package.json': '{"type":"module","main":"i.js"}',
      'node_modules/awaits/i.js': 'export default await "awaits";',
      'node_modules/only/package.json': '{"exports":{"import":"./i.mjs"}}',
      'node_modules/only/i.mjs': 'export default "only";',
    },
    'only\nawaits',
  ],
  'a module in a package of type commonjs': [
    { 'a.ts': 'console.log(await "ok");', 'package.json': '{"type":"commonjs"}' },
    'ok',
  ],
  'a module without an extension': [
    { a: withBlock('', 'lang: node', 'import "node:fs"; console.log(import.meta.url.slice(-7));') },
    '/work/a',
  ],
  'a function can be sent elsewhere as text': [
    {
      'a.ts':
        'function f() { const g = (): string => "ok"; return g(); } console.log(new Function(`return (${f})()`)());',
    },
    'ok',
  ],
  "a shebang's flags": [
    {
      a: '#!/usr/bin/env -S node --import tsx --import ./first.mts\nconsole.log(require.main === module as unknown);',
      'first.mts': 'console.log("first" as string)',
    },
    'first\ntrue',
  ],
};

describe.for(NODE_VERSIONS)('Node %s', (version) => {
  test.for(Object.keys(PROGRAMS))('%s', (name, { box }) => {
    useNode(box, version);
    const [files, expected] = PROGRAMS[name];
    const script = writeAll(box, files);
    expect(box.polyrun(`./${script}`)).toBe(expected);
  });
});

test('a file is translated once, and again when it or its tsconfig.json changes', ({ box }) => {
  const factory = (name) => box.write('lib/base.json', JSON.stringify({ compilerOptions: { jsxFactory: name } }));
  const late = (n) => box.write('lib/late.tsx', `const a = () => 'a', b = () => 'b'; console.log(<i />, '${n}');`);
  const run = () => box.traced(['./a.ts', './lib/late']);
  box.write('a.ts', `${SHEBANG}require(process.argv[2] as string);`);
  box.write('lib/tsconfig.json', '{"extends":"./base.json"}');
  for (const [name, n] of ['a1', 'a2', 'b2']) {
    factory(name);
    late(n);
    expect(run().stdout).toBe(`${name} ${n}`);
    expect(run().programs).not.toContain('esbuild');
  }
  for (const file of box.cacheFiles().filter((each) => each.includes('/translations/'))) box.damage(file, 'garble', 40);
  expect(run().stdout).toBe('b 2');
});

test('what a run needs is worked out again when a file that the build looked at changes or appears', ({ box }) => {
  box.write('a.js', `${SHEBANG}import { n } from './n.js'; console.log(n, process.execArgv.length);`);
  box.write('package.json', '{"type":"module"}');
  box.write('n.js', 'export const n = "plain";');
  expect(box.out(['./a.js'])).toMatch(/^plain/);
  box.write('n.js', 'export const n = require("node:path").sep;');
  expect(box.out(['./a.js'])).toBe('/ 1');
  box.write('b.ts', `${SHEBANG}import { n } from './m'; console.log(n);`);
  fs.rmSync(box.path('package.json'));
  box.write('m.js', 'exports.n = "js";');
  expect(box.out(['./b.ts'])).toBe('js');
  box.write('m.ts', 'export const n = await "ts";');
  expect(box.out(['./b.ts'])).toBe('ts');
  expect(box.cached(['./b.ts'])).toBe('ts');
});

test('a failing test fails, although its path looks like a glob', ({ box }) => {
  useNode(box, '24');
  box.write('[id].js', 'require("node:test")("a", () => { throw new Error("expected"); });');
  box.fails(1, ['polyrun', 'test', './[id].js']);
});

test('a package that only the run finds missing gets the hint too', ({ box }) => {
  box.write('a.ts', 'try { require("optional"); } catch {}\nrequire("no-such" + "-q7z");');
  const error = box.fails(1, ['polyrun', 'a.ts']);
  expect(error).toContain(`polyrun add ${box.path('a.ts')} no-such-q7z`);
  expect(error).not.toContain('hint: if optional');
});

test.for([
  ['#!/usr/bin/env node\nconsole.log(typeof require)', 'function'],
  ['#!/usr/bin/env -S node --title=named\nconsole.log(process.title)', 'named'],
  ['#!/usr/bin/env tsx\nconsole.log("ts" as string)', 'ts'],
  ['#!/usr/bin/env -S npx -y ts-node -T\nconsole.log("ts" as string)', 'ts'],
  ['#!/usr/bin/env -S node --experimental-strip-types\nconsole.log("ts" as string)', 'ts'],
])('a file without an extension follows %j', ([text, expected], { box }) => {
  box.write('a', text);
  expect(box.polyrun('./a')).toBe(expected);
});

test("a shebang's option that cannot be honoured is named at the build", ({ box }) => {
  box.write('a.ts', '#!/usr/bin/env -S tsx --tsconfig other.json\n');
  expect(box.fails(0, ['polyrun', 'a.ts'])).toBe(
    "polyrun: a.ts:1: '--tsconfig other.json' in the shebang is ignored\n",
  );
  expect(box.polyrun('a.ts')).toBe('');
});
