// Builds a script under strace, and holds what the kernel saw against what the seal covers.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';

const CALLS = 'trace=%file,fchdir';
const CHANGING = /^(mkdir|unlink|rmdir|rename|symlink|link|mknod|creat|truncate)|O_WRONLY|O_CREAT|O_TRUNC/;

const unescaped = (text) =>
  Buffer.from(
    text.replace(/\\x(..)/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))),
    'latin1',
  ).toString();

/** The calls of one process. `cwd` is kept up to date for the calls that take no folder. */
function callsIn(text, start) {
  let cwd = start;
  return text.split('\n').flatMap((line) => {
    const [, call, folder, name] = /^(\w+)\((?:\w+<([^>]*)>, )?"([^"]+)"/.exec(line) ?? [];
    const working = /AT_FDCWD<([^>]*)>/.exec(line)?.[1];
    if (working) cwd = unescaped(working);
    if (!call || call === 'getcwd') return [];
    const file = path.resolve(folder ? unescaped(folder) : cwd, unescaped(name));
    const isAbsent = /= -1 E(NOENT|NOTDIR)/.test(line);
    if (call === 'chdir' && !isAbsent) cwd = file;
    return [{ file, isAbsent, isOpened: /^(open|execve)/.test(call), isChanged: CHANGING.test(line) }];
  });
}

/** A path in the cache may lead to the user's files, through the mirror or a link. */
function behindCache(file, cache) {
  if (!file.startsWith(`${cache}/`)) return file;
  const mirrored = /\/builds\/\w+\/\w+\/mirror(\/.*)/.exec(file)?.[1];
  if (mirrored) return mirrored;
  let existing = file;
  while (!fs.existsSync(existing)) existing = path.dirname(existing);
  return fs.realpathSync(existing) + file.slice(existing.length);
}

/** What the tools did below the sandbox's working folder. polyrun's own process, and its threads, are left out. */
function accessesOf(box, script, options) {
  const logs = fs.mkdtempSync(path.join(box.root, 'audit-'));
  const trace = ['strace', '-ff', '-qq', '-y', '-xx', '-s', '4096', '-e', `${CALLS},clone,clone3`, '-o', `${logs}/log`];
  const { status, stderr } = box.run([...trace, 'polyrun', 'build', '--force', script], options);
  expect(status, stderr).toBe(0);
  const texts = new Map(
    fs.readdirSync(logs).map((name) => [name.slice(4), fs.readFileSync(`${logs}/${name}`, 'utf8')]),
  );
  const own = [...texts.keys()].filter((pid) => /^execve.*\/polyrun(\.cjs)?"/m.test(unescaped(texts.get(pid))));
  for (const pid of own) own.push(...[...texts.get(pid).matchAll(/CLONE_THREAD.* = (\d+)$/gm)].map(([, id]) => id));
  return [...texts]
    .filter(([pid]) => !own.includes(pid))
    .flatMap(([, text]) => callsIn(text, '/'))
    .map((access) => ({ ...access, file: behindCache(access.file, box.cache) }))
    .filter(({ file }) => file.startsWith(`${box.dir}/`));
}

/**
 * Fails on each file that the build read, and each path that it sought in vain, that the seal does not cover.
 * `harmless` has a pattern for each kind of access that is known not to shape the result; say why beside it.
 */
export function auditBuild(box, script, { harmless = [], ...options } = {}) {
  box.need('strace');
  const accesses = accessesOf(box, script, options);
  const seal = JSON.parse(box.out(['polyrun', 'explain', '--json', script], options));
  expect(seal.reasons).toEqual([]);
  expect(accesses.length, "the trace must show some of the user's files").toBeGreaterThan(0);
  const tidy = (files) => files.map((file) => path.resolve(box.dir, file));
  const real = (file) => (fs.existsSync(file) ? fs.realpathSync(file) : file);
  const read = new Set([seal.script, ...tidy([...seal.inputs, ...seal.tools])].map(real));
  const absent = tidy([...seal.absent, ...seal.inputs]);
  const written = accesses.filter(({ isChanged }) => isChanged).map(({ file }) => file);
  // A path below one that is missing is covered by it; and a missing folder by anything that was sought in it.
  const isRelated = (file, other) => `${file}/`.startsWith(`${other}/`) || other.startsWith(`${file}/`);
  // A listing covers a missing path if the first missing name would show up in it.
  const nearestFolder = (file) => (fs.existsSync(file) ? file : nearestFolder(path.dirname(file)));
  const isListed = (file) => tidy(seal.listed).includes(nearestFolder(path.dirname(file)));
  const isCovered = ({ file, isAbsent, isOpened }) => {
    if (isAbsent) return absent.some((other) => isRelated(file, other)) || isListed(file);
    return !isOpened || read.has(real(file)) || !fs.statSync(file, { throwIfNoEntry: false })?.isFile();
  };
  const missed = accesses.filter((access) => !isCovered(access) && !written.includes(access.file));
  const names = [...new Set(missed.map(({ file }) => path.relative(box.dir, file)))];
  expect(names.filter((name) => !harmless.some((pattern) => pattern.test(name)))).toEqual([]);
}
