// Programs that print what the manuals of Node, TypeScript and tsx say that a program can observe.
// The first file of each is the script. `since` is the first version of Node on which the real tool runs it.

const MODULE = { 'package.json': '{"type":"module"}' };
const pack = (folder, manifest, files) => ({
  [`${folder}/package.json`]: JSON.stringify(manifest),
  ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text])),
});
const tsconfig = (compilerOptions, more) => JSON.stringify({ compilerOptions, ...more });
const LOOP_ORDER = `setImmediate(() => console.log('immediate'));
  Promise.resolve().then(() => console.log('promise'));
  process.nextTick(() => console.log('tick'));`;
const DUAL = pack(
  'node_modules/dual',
  { exports: { '.': { import: './m.mjs', require: './c.cjs' }, './sub/*': './lib/*.cjs' } },
  { 'm.mjs': 'export const via = "import"', 'c.cjs': 'exports.via = "require"', 'lib/x.cjs': 'exports.x = 1' },
);

export const JAVASCRIPT = {
  'the scope of CommonJS': {
    files: {
      'a.js': `total = 1; // nothing to await or import here
        console.log(total, this === module.exports, __filename, __dirname, module.id, require.main === module);
        console.log(process.argv.slice(1), arguments.length, require('./lib'), module.children.length);
        ${LOOP_ORDER}
        return;`,
      'lib.js': 'module.exports = [require.main === module, module.parent.filename, __filename];',
    },
  },
  'the scope of a module': {
    files: {
      'a.js': `console.log(this, typeof require, typeof module, typeof __dirname, import.meta.url); ${LOOP_ORDER}`,
      ...MODULE,
    },
  },
  'a module that only its syntax gives away': {
    since: '20',
    files: { 'a.js': 'import { n } from "./lib.js"; console.log(await n);', 'lib.js': 'export const n = 1;' },
  },
  'the order of evaluation, with cycles and live bindings': {
    files: {
      'a.mjs': 'import "./env.mjs"; import "reads"; import { n, up } from "./b.mjs"; up(); console.log(n);',
      'env.mjs': 'process.env.WORD = "set";',
      'b.mjs': 'import "./c.mjs"; export let n = 1; export function up() { n++; } console.log("b");',
      'c.mjs': 'import * as b from "./b.mjs"; try { b.n } catch (e) { console.log(e.name, typeof b.up); }',
      'node_modules/reads/index.js': 'console.log(process.env.WORD);',
    },
  },
  'the cache of require': {
    files: {
      'a.cjs': `const first = require('./n'); delete require.cache[require.resolve('./n')];
        console.log(first, require('./n'), require('./data'), require('./folder'), require.resolve.paths('fs'));
        try { require('./none') } catch (e) { console.log(e.code, e.requireStack); }`,
      'n.js': 'module.exports = globalThis.n = (globalThis.n ?? 0) + 1;',
      'data.json': '[1]',
      ...pack('folder', { main: 'start' }, { 'start.js': 'module.exports = "main"' }),
    },
  },
  'conditions, subpaths, an imports map and its own name': {
    files: {
      'a.mjs': `import { via } from 'dual'; import { x } from 'dual/sub/x'; import own from 'me/own'; import h from '#h';
        import { createRequire } from 'node:module';
        console.log(via, createRequire(import.meta.url)('dual').via, x, own, h);
        await import('dual/c.cjs').catch((e) => console.log(e.code));`,
      'package.json': '{"name":"me","exports":{"./own":"./own.mjs"},"imports":{"#h":{"node":"./own.mjs"}}}',
      'own.mjs': 'export default "own"',
      ...DUAL,
    },
  },
  'import.meta.resolve, queries and data URLs': {
    since: '20',
    files: {
      'a.mjs': `console.log(['dual', './none.js', 'fs'].map((each) => import.meta.resolve(each)));
        for (const name of ['./n.mjs?a', './n.mjs?b', './n.mjs?a', './a%20b.mjs', 'data:text/javascript,export default 7'])
          console.log((await import(name)).default);
        console.log(await import('./d.json', { with: { type: 'json' } }));`,
      'n.mjs': 'export default [import.meta.url, (globalThis.n = (globalThis.n ?? 0) + 1)];',
      'a b.mjs': 'export default import.meta.filename;',
      'd.json': '{"a":1}',
      ...DUAL,
    },
  },
  'nested node_modules': {
    files: {
      'a.mjs': 'import far from "inner"; import near from "./sub/l.mjs"; console.log(far, near);',
      'sub/l.mjs': 'export { default } from "inner";',
      'node_modules/inner/index.js': 'module.exports = "far";',
      'sub/node_modules/inner/index.js': 'module.exports = "near";',
    },
  },
  'a link': {
    files: {
      tool: { link: 'real/a.js' },
      'real/a.js': 'import { n } from "./n.js"; console.log(n, process.argv[1], import.meta.url);',
      'real/n.js': 'export const n = import.meta.url;',
      'real/package.json': MODULE['package.json'],
    },
  },
  'a top-level await that never settles': {
    status: 13,
    files: { 'a.mjs': 'console.log(1); await new Promise(() => {});' },
  },
  'an error that nobody catches': {
    status: 7,
    files: {
      'a.js': `process.on('uncaughtException', (e, origin) => { console.log(e.stack.split('\\n')[1], origin); process.exitCode = 7; });
        process.on('beforeExit', () => console.log('before')).on('exit', (code) => console.log(code));
        throw new Error('x');`,
    },
  },
  'globals of its own, and a forked program that is no part of it': {
    files: {
      'a.js': `import { fork } from 'node:child_process'; globalThis.__dirname = '/own'; console.log(__dirname); fork('./other.mjs');`,
      'other.mjs': `try { __filename } catch (e) { console.log(e.name); } await import('./lib').catch((e) => console.log(e.code));`,
      'lib.js': '',
      ...MODULE,
    },
  },
  'a worker and a forked child': {
    files: {
      'a.mjs': `import { fork } from 'node:child_process'; import { once } from 'node:events';
        import { Worker, isMainThread, parentPort } from 'node:worker_threads';
        const me = new URL(import.meta.url);
        if (!isMainThread) parentPort.postMessage('worker');
        else if (process.send) process.send(process.argv[2], () => process.disconnect());
        else console.log(await once(new Worker(me), 'message'), (await once(fork(me, ['child']), 'message'))[0]);`,
    },
  },
};

export const TYPESCRIPT = {
  'main guards': {
    files: {
      'a.ts': 'import { n } from "./lib"; if (require.main === module) console.log(n, process.argv.slice(1));',
      'lib.ts': 'export const n: number = 1; if (require.main === module) console.log("the library ran");',
    },
  },
  'the scope where no type is declared': {
    files: {
      'a.ts': `import path from 'node:path'; import { fileURLToPath } from 'node:url'; import { createRequire } from 'node:module';
        const __dirname = path.dirname(fileURLToPath(import.meta.url)); const require = createRequire(import.meta.url);
        console.log(__dirname, __filename, require('./d.json'), this); ${LOOP_ORDER}`,
      'd.json': '1',
    },
  },
  'the scope of a module': {
    files: {
      'a.ts': `console.log(typeof require, typeof __dirname, import.meta.url as string); ${LOOP_ORDER}`,
      ...MODULE,
    },
  },
  'names of classes and functions': {
    files: {
      'a.ts': `import Anonymous from './lib'; class Oops { static one = new Oops(); static of() { return new Oops(); } }
        function same() { function same() {} const Oops = () => {}; return [same.name, Oops.name]; }
        console.log(Oops.of().constructor.name, same(), Anonymous.name, new Oops());`,
      'lib.ts': 'export default class {}',
    },
  },
  'what is not only types': {
    files: {
      'a.ts': `import type { T } from './none'; import { U } from './types'; import fs = require('node:fs');
        enum Colour { Red, Green = 4 } const enum Flag { On = 1 } namespace Space { export const n: U = 2; }
        abstract class A { constructor(protected readonly x: number, public y = 2) {} } class B extends A { declare z: T; }
        { using held = { [Symbol.dispose]: () => console.log('disposed') }; }
        console.log(Colour, Flag.On, Space, new B(1), <string>typeof fs.statSync, {} satisfies object);`,
      'types.ts': 'export type U = number; console.log("never loaded");',
    },
  },
  'ways to name a file': {
    files: {
      'a.mts': `import a from './one.js'; import b from './two'; import c from './folder'; import d from './m.mjs';
        import e from './both.js'; import f, { key } from './d.json'; import g from './dotted.name';
        console.log(a, b, c, d, e, f, key, g);`,
      ...MODULE,
      'one.ts': 'export default 1',
      'two.tsx': 'export default 2',
      'folder/index.ts': 'export default 3',
      'm.mts': 'export default 4',
      'both.ts': 'export default "ts"',
      'both.js': 'export default "js"',
      'dotted.name.ts': 'export default 5',
      'd.json': '{"key":1,"a-b":2}',
    },
  },
  'computed and late imports share one instance': {
    files: {
      'a.ts': `import { state } from './state';
        (async () => {
          for (const name of ['b', 'c']) console.log((await import(\`./plugins/\${name}.ts\`)).v);
          const late = await import('./state');
          console.log(state, late.state === state, require('./plugins/' + 'd').default);
        })();`,
      'state.ts': 'export const state: string[] = [];',
      'plugins/b.ts': 'import { state } from "../state"; state.push("b"); export const v: string = "b";',
      'plugins/c.ts': 'export * from "./b"; console.log("c");',
      'plugins/d.ts': 'export default "d" as string;',
    },
  },
  'import() gives live values, and runs a file again for a query': {
    since: '24',
    files: {
      'a.ts': `(async () => {
          const lib = await import('./lib'); lib.up(); console.log(lib.n, (await import('compiled')).default);
          for (const query of ['a', 'b']) console.log((await import('./lib.ts?' + query)).n);
        })();`,
      'lib.ts': 'export let n: number = 0; export function up() { n++; }',
      'node_modules/compiled/index.js': 'Object.assign(exports, { __esModule: true, default: 5 });',
    },
  },
  'an import() and nothing else': {
    files: { 'a.ts': 'import("./lib").then(({ n }) => console.log(n));', 'lib.ts': 'export const n: number = 1;' },
  },
  'a module with JSON and a neighbour that knows its folder': {
    since: '20',
    files: {
      'a.mts':
        'import data from "./d.json" with { type: "json" }; import { here } from "./lib.mts"; console.log(data, here);',
      'lib.mts': 'export const here: string = import.meta.dirname;',
      'd.json': '[1]',
    },
  },
  'a shebang that names node, and a tsconfig.json whose base is not installed': {
    files: {
      'a.ts': '#!/usr/bin/env node\nimport { made } from "computed"; console.log(made as number);',
      'node_modules/computed/index.js': 'for (const name of ["made"]) exports[name] = 1;',
      'tsconfig.json': '{"extends":"absent/tsconfig.json"}',
    },
  },
  'a file that the program writes and then imports': {
    files: {
      'a.mts': `import fs from 'node:fs';
        for (const n of [1, 2]) { fs.writeFileSync('made.mts', \`export const n: number = \${n}\`); console.log((await import('./made.mts?' + n)).n); }`,
    },
  },
  'CommonJS packages': {
    files: {
      'a.ts': `import { made } from 'computed'; import compiled from 'compiled'; import * as all from 'computed'; import { via } from 'dual';
        console.log(made, compiled, all.default, via);`,
      'node_modules/computed/index.js': 'for (const name of ["made"]) exports[name] = 1;',
      'node_modules/compiled/index.js': 'exports.__esModule = true; exports.default = "default";',
      ...DUAL,
    },
  },
  'a package that is only a module': {
    files: {
      'a.ts': 'import only, { n } from "only"; console.log(only, n);',
      ...pack(
        'node_modules/only',
        { type: 'module', exports: './i.js', imports: { '#n': './n.js' } },
        { 'i.js': 'export { n } from "#n"; export default "only";', 'n.js': 'export const n = 1;' },
      ),
    },
  },
  'the four extensions together': {
    files: {
      'a.mts':
        'import c from "./c.cts"; import { j } from "./j.cjs"; import { m } from "./m.mjs"; console.log(c, j, m);',
      'c.cts': 'const n: number = 1; export = { n, file: __filename };',
      'j.cjs': 'exports.j = require("./c.cts").n;',
      'm.mjs': 'export { t as m } from "./t.mts";',
      't.mts': 'export const t: string = await Promise.resolve("t");',
    },
  },
  'a workspace package, its own name and an imports map': {
    files: {
      'app/a.ts': `import { w } from '@ws/lib'; import { deep } from '@ws/old/src/deep'; import { h } from '#lib/h'; import { o } from 'app/own';
        console.log(w, deep, h, o);`,
      ...pack(
        'app',
        { name: 'app', type: 'module', exports: { './own': './own.ts' }, imports: { '#lib/*': './lib/*.js' } },
        { 'own.ts': 'export const o: string = "own"', 'lib/h.ts': 'export const h: string = "hash"' },
      ),
      ...pack(
        'lib',
        { type: 'module', exports: './src/index.ts' },
        { 'src/index.ts': 'export const w: string = import.meta.url' },
      ),
      ...pack('old', { type: 'module' }, { 'src/deep.ts': 'export enum deep { A }' }),
      'node_modules/@ws/lib': { link: '../../lib' },
      'node_modules/@ws/old': { link: '../../old' },
    },
  },
  'paths and baseUrl, through extends': {
    files: {
      'scripts/a.ts': `import { n } from '@/n'; import { d } from '@/deep/d'; import { b } from 'lib/b'; import { e } from 'exact';
        console.log(n, d, b, e); import('@/n').then((late) => console.log(late.n));`,
      'tsconfig.json': `// A comment.\n{ "extends": "./config/base", }`,
      'config/base.json': tsconfig({
        baseUrl: '..',
        paths: { '@/*': ['none/*', 'src/*'], '@/deep/*': ['other/*'], exact: ['other/e.ts'] },
      }),
      'src/n.ts': 'export const n = "n"',
      'other/d.ts': 'export const d = "d"',
      'other/e.ts': 'export const e = "e"',
      'lib/b.ts': 'export const b = "b"',
    },
  },
  'legacy decorators, class fields and strictness': {
    files: {
      'a.ts': `const log = (...all: unknown[]) => void console.log(all.length, all[1]);
        class A { @log field?: string; @log method(@log x: number) {} }
        console.log(Object.keys(new A()), (function (this: unknown) { return this === undefined; })()); export {};`,
      'tsconfig.json': JSON.stringify({ extends: 'shared/tsconfig.json' }),
      'node_modules/shared/tsconfig.json': tsconfig({ experimentalDecorators: true, target: 'ES2020', strict: true }),
    },
  },
  'standard decorators': {
    files: {
      'a.ts': `const log = (_: unknown, { kind, name }: DecoratorContext) => void console.log(kind, name);
        @log class A { @log accessor n = 1; @log method() {} field?: string; } console.log(A.name, Object.keys(new A()));`,
    },
  },
  'JSX with a factory': {
    files: {
      'a.tsx': 'const h = (...all: unknown[]) => all; const Part = "part"; console.log(<><b id="x">{1}</b></>);',
      'tsconfig.json': tsconfig({ jsx: 'react', jsxFactory: 'h', jsxFragmentFactory: 'Part' }),
    },
  },
  'JSX with a runtime': {
    files: {
      'a.tsx': 'import { B } from "./b"; console.log(<i>{B}</i>);',
      'b.jsx': 'export const B = "b";',
      'tsconfig.json': tsconfig({ jsx: 'react-jsx', jsxImportSource: 'view' }),
      'node_modules/view/jsx-runtime.js': 'exports.jsx = (tag, props) => ({ tag, props });',
    },
  },
  'stack traces': {
    status: 1,
    files: {
      'a.ts': `import { fail } from './lib';\ninterface Gone {\n  a: 1;\n}\ntry { fail(); } catch (e) { console.log(e.stack.match(/\\w+\\.ts:\\d+:\\d+/g).slice(0, 2)); }\nfail();`,
      'lib.ts': 'type A = 1;\n\n// A comment.\nexport function fail(): never { throw new Error("x"); }',
    },
  },
  'stack traces of modules': {
    files: {
      'a.mts':
        '#!/usr/bin/env tsx\ntype A = 1;\n\nconsole.log(new Error().stack.match(/\\w+\\.mts:\\d+:\\d+/)[0], import.meta.url);',
    },
  },
  'fork and cluster': {
    files: {
      'a.ts': `import { fork } from 'node:child_process'; import cluster from 'node:cluster';
        const role: string = process.argv[2];
        if (cluster.isWorker) { console.log('worker', require.main === module); cluster.worker.disconnect(); }
        else if (role === 'child') console.log('child');
        else fork(__filename, ['child'], { env: {} }).on('exit', () => fork(__dirname + '/other.ts').on('exit', () => cluster.fork()));`,
      'other.ts': 'console.log("other" as string, require.main === module);',
    },
  },
  'a worker': {
    since: '22',
    files: {
      'a.ts': `import { Worker } from 'node:worker_threads';
        new Worker(__dirname + '/w.ts', { workerData: 2 }).on('message', (n: number) => console.log(n));`,
      'w.ts':
        'import { parentPort, workerData } from "node:worker_threads"; parentPort!.postMessage((workerData as number) * 2);',
    },
  },
  'a Node that it starts has no hooks': {
    files: {
      'a.ts': `import { execFileSync } from 'node:child_process';
        console.log(execFileSync(process.execPath, ['-p', '[process.execArgv.length, process.env.NODE_OPTIONS, typeof require.extensions[".tsx"]]']) + '');`,
    },
  },
};
