// What a launcher starts. It loads the chunks of main.ts that this run needs, through V8's code cache.
import fs from 'node:fs';
import vm from 'node:vm';
import { openCodeCache, writeCodeCache } from './cache/code-cache.js';
import type { main } from './main.js';
import { attempt } from './util/files.js';

type Chunk = (require: (name: string) => unknown, module: { exports: unknown }, folder: string) => void;

const cache = attempt(openCodeCache);
const files = new Map<string, vm.Script>();
const chunks: Record<string, Chunk> = {};
const modules = new Map<string, { exports: unknown }>();

/** A file holds the chunk that it is named after, and perhaps more. */
function readChunks(name: string): void {
  const filename = `${__dirname}/chunks/${name.slice(2)}`;
  const script = new vm.Script(fs.readFileSync(filename, 'utf8'), { filename, cachedData: cache?.codeOf(name) });
  files.set(name, script);
  Object.assign(chunks, script.runInThisContext());
}

function load(name: string): unknown {
  if (!name.startsWith('./')) return require(name);
  let module = modules.get(name);
  if (!module) {
    if (!chunks[name]) readChunks(name);
    module = { exports: {} };
    modules.set(name, module);
    chunks[name]?.(load, module, __dirname);
  }
  return module.exports;
}

/** V8 compiles a function when it is first called, so each new kind of build has something to add. */
function learnFrom(kind: string): void {
  const wasAllCached = [...files.values()].every((script) => script.cachedDataRejected === false);
  if (wasAllCached && cache?.kinds.includes(kind)) return;
  writeCodeCache({
    kinds: [...new Set([...(cache?.kinds ?? []), kind])],
    chunks: [...new Set([...(cache?.chunks ?? []), ...files.keys()])],
    codeOf: (name) => files.get(name)?.createCachedData() ?? cache?.codeOf(name),
  });
}

(load('./main.cjs') as { main: typeof main }).main().then(({ status, builtKind }) => {
  if (builtKind) learnFrom(builtKind);
  process.exit(status);
});
