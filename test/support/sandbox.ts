// A scratch folder, home and cache, and the installed command to run in them.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test as base, expect, inject } from 'vitest';
import { makeHome } from './home';

export const installed = inject('installed');
export const SHEBANG = '#!/usr/bin/env polyrun\n';
export const isRoot = process.geteuid() === 0;
export const NOBODY = { uid: 65534, gid: 65534 };

export function which(command) {
  return spawnSync('sh', ['-c', 'command -v "$0"', command], { encoding: 'utf8' }).stdout.trim() || undefined;
}

/** A script with a YAML block behind `prefix`. */
export function withBlock(prefix, yaml, code = '') {
  const lines = ['--- polyrun', ...yaml.split('\n'), '---'];
  return `${SHEBANG}${lines.map((line) => `${prefix}${line}\n`).join('')}${code}\n`;
}

export function scriptisto(prefix, yaml, code = '') {
  const lines = ['scriptisto-begin', ...yaml.split('\n'), 'scriptisto-end'];
  return `#!/usr/bin/env scriptisto\n${lines.map((line) => `${prefix}${line}\n`).join('')}${code}\n`;
}

export function cPrinting(expression, head = '') {
  return `${SHEBANG}#include <stdio.h>\n${head}\nint main(void) { puts(${expression}); }\n`;
}

export class Sandbox {
  constructor(context, borrowed = inject('borrowed')) {
    this.context = context;
    this.root = fs.mkdtempSync(path.join(installed.root, 'box-'));
    fs.chmodSync(this.root, 0o755);
    this.dir = path.join(this.root, 'work');
    this.cache = path.join(this.root, 'cache');
    this.bin = path.join(this.root, 'bin');
    for (const folder of [this.dir, this.bin]) fs.mkdirSync(folder);
    this.env = {
      ...makeHome(this.root, borrowed),
      PATH: `${this.bin}:${installed.bin}:${borrowed.variables.PATH}`,
      POLYRUN_CACHE_DIR: this.cache,
    };
    this.children = [];
  }

  /** A missing tool is a named skip for a user, and in CI a failure. */
  need(...commands) {
    const missing = commands.filter((command) => !which(command));
    if (missing.length > 0 && process.env.CI) throw new Error(`CI must have ${missing.join(', ')}`);
    this.prefer(...missing);
  }

  /** For tools that CI does not install. */
  prefer(...commands) {
    const missing = commands.filter((command) => !which(command));
    this.context.skip(missing.length > 0, `needs ${missing.join(', ')}`);
  }

  /** For a slow variant of a test whose other variants always run. */
  slow(isSlow) {
    this.context.skip(isSlow && !process.env.SLOW_TESTS, 'slow: npm run test:all runs it');
  }

  /** Puts polyrun on PATH under these names. */
  shims(...names) {
    this.polyrun('shim', 'install', '--dir', this.bin, ...names);
  }

  path(name) {
    return path.resolve(this.dir, name);
  }

  write(name, content, mode = 0o755) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content, { mode });
    return this.path(name);
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  list(name = '.') {
    return fs.readdirSync(this.path(name)).sort();
  }

  options({ env, cwd = '.', ...rest } = {}) {
    return { cwd: this.path(cwd), env: { ...this.env, ...env }, encoding: 'utf8', maxBuffer: 1 << 28, ...rest };
  }

  run([program, ...words], options) {
    const result = spawnSync(program, words, this.options(options));
    if (result.error && result.error.code !== 'EPIPE') throw result.error;
    return result;
  }

  /** The output of a command that must succeed and print nothing on standard error. */
  out(words, options) {
    const { status, stdout, stderr } = this.run(words, options);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout.replace(/\n$/, '');
  }

  polyrun(...words) {
    return this.out(['polyrun', ...words]);
  }

  json(...words) {
    return JSON.parse(this.polyrun(...words));
  }

  sh(line, options) {
    return this.out(['bash', '-c', line], options);
  }

  /** The standard error of a command that must fail with `status`, and without a stack trace of polyrun's. */
  fails(status, words, options) {
    const result = this.run(words, options);
    expect(result.stderr).not.toMatch(/polyrun\.cjs|dist\/chunks|bug in polyrun/);
    expect(result.status, result.stderr).toBe(status);
    return result.stderr;
  }

  /** Starts a command in a process group of its own, which is killed when the test ends. */
  start([program, ...words], options) {
    const child = spawn(program, words, { ...this.options(options), detached: true });
    const text = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (text[name] += data));
    const done = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, ...text })));
    const sees = (wanted, name = 'stdout') =>
      expect.poll(() => text[name], { timeout: 120_000, interval: 10 }).toMatch(wanted);
    this.children.push(child);
    return { child, done, sees, text };
  }

  /** The programs that a command starts, by name. */
  traced(words, options) {
    this.need('strace');
    const log = path.join(this.root, 'trace');
    const stdout = this.out(['strace', '-f', '-qq', '-s', '4096', '-e', 'trace=execve', '-o', log, ...words], options);
    const calls = fs
      .readFileSync(log, 'utf8')
      .split('\n')
      .filter((line) => line.includes('execve("') && !line.includes('= -1'));
    const programs = calls.map((line) => path.basename(/execve\("([^"]*)"/.exec(line)[1]));
    return { stdout, programs, askedNode: calls.some((line) => line.includes('polyrun.cjs')) };
  }

  /** The output of a command that the launcher must serve on its own. */
  cached(words, options) {
    const { stdout, askedNode } = this.traced(words, options);
    expect(askedNode, `${words.join(' ')} asked Node`).toBe(false);
    return stdout;
  }

  /** Puts a `cc` on PATH that counts its calls, adds `flags` and may run a command afterwards. */
  wrapCompiler(flags = '', after = '') {
    this.need('cc');
    this.write(
      `${this.bin}/cc`,
      `#!/bin/sh\necho >> '${this.root}/compiles'\n'${which('cc')}' ${flags} "$@" || exit\n${after}\n`,
    );
  }

  get compiles() {
    return fs.existsSync(`${this.root}/compiles`) ? this.read(`${this.root}/compiles`).length : 0;
  }

  /** A shell command that stops a build until the test lets it go on. */
  gate() {
    const [arrive, leave] = ['arrive', 'leave'].map((name) => path.join(this.root, name));
    execFileSync('mkfifo', [arrive, leave]);
    return {
      command: `echo > ${arrive}; cat ${leave}`,
      reached: () => fs.promises.readFile(arrive),
      open: () => fs.promises.writeFile(leave, ''),
    };
  }

  /** A PATH that has only these commands, and polyrun. */
  pathWith(...commands) {
    const folder = fs.mkdtempSync(path.join(this.root, 'path-'));
    fs.chmodSync(folder, 0o755);
    for (const command of commands)
      fs.symlinkSync(command === 'node' ? process.execPath : which(command), path.join(folder, command));
    return `${folder}:${installed.bin}`;
  }

  entries(kind = 'build') {
    return this.json('cache', 'ls', '--json').filter((entry) => entry.kind === kind);
  }

  cacheFiles() {
    const files = fs.readdirSync(this.cache, { recursive: true }).map((file) => path.join(this.cache, file));
    return files.filter((file) => fs.lstatSync(file).isFile()).sort();
  }

  damage(file, how, offset) {
    const bytes = fs.readFileSync(file);
    const at = offset % Math.max(1, bytes.length);
    if (how === 'delete') return fs.rmSync(file);
    bytes[at] ^= 0x41;
    fs.writeFileSync(file, how === 'truncate' ? bytes.subarray(0, at) : bytes);
  }

  close() {
    for (const child of this.children) {
      try {
        process.kill(-child.pid, 'SIGKILL');
      } catch {
        // It has ended.
      }
    }
  }
}

export const test = base.extend({
  box: async ({ skip }, use) => {
    const box = new Sandbox({ skip });
    await use(box);
    box.close();
  },
});

/** Waits out the two seconds after which a file's stamp may stand in for its content. */
export function settle() {
  return new Promise((resolve) => setTimeout(resolve, 2100));
}
