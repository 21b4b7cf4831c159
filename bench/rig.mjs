// An installed polyrun in a scratch folder, and the means to time commands there.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'polyrun-bench-')));
process.on('exit', () => execFileSync('sh', ['-c', 'chmod -R u+w "$0" && rm -rf "$0"', root]));

export const SHEBANG = '#!/usr/bin/env polyrun\n';
const work = path.join(root, 'work');
/** First on PATH. It holds polyrun, the floor and every peer, so that none pays for a longer search. */
export const bin = path.join(root, 'prefix/bin');
export const env = {
  ...process.env,
  PATH: `${bin}:${process.env.PATH}`,
  POLYRUN_CACHE_DIR: path.join(root, 'cache'),
  XDG_CACHE_HOME: path.join(root, 'peer-caches'),
};
for (const name of Object.keys(env)) if (/^npm_(?!config_registry)/.test(name)) delete env[name];

export function run([program, ...words], options = {}) {
  const settings = { cwd: work, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'], ...options };
  return execFileSync(program, words, settings).trim();
}

export function has(command) {
  return spawnSync('sh', ['-c', 'command -v "$0"', command], { env }).status === 0;
}

export function write(name, text) {
  const file = path.join(work, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text, { mode: 0o755 });
  return file;
}

export function install() {
  fs.mkdirSync(work);
  const outside = { cwd: process.cwd(), env: process.env };
  const tarball = run(['npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', root], outside);
  run(['npm', 'install', '--global', '--prefix', path.dirname(bin), path.join(root, tarball)], outside);
  run(['cc', '-O2', 'bench/timer.c', '-o', path.join(bin, 'timer')], outside);
  run(['polyrun', '--version']);
}

/** The floor: a script whose shebang names the finished program itself. */
export function floorFor(script) {
  const name = `finished-${path.parse(script).name}`;
  run(['polyrun', 'build', script]);
  fs.copyFileSync(run(['polyrun', 'cache', 'get', 'program', script]), path.join(bin, name));
  return write(name, `#!/usr/bin/env ${name}\n`);
}

/** Waits out the two seconds after which a file's stamp may stand in for its content. */
export function settle() {
  run(['sleep', '2.1']);
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/**
 * Runs the named commands in turns, after two warm-up rounds, and gives each one's median time and peak memory.
 * `before` is a shell command that is run, untimed, ahead of each run. `folder` goes on PATH, after polyrun's.
 */
export function measure(rounds, commands, before = '', folder = undefined) {
  const options = { env: { ...env, PATH: [bin, folder ?? [], process.env.PATH].flat().join(':') }, maxBuffer: 1 << 26 };
  const words = Object.values(commands)
    .flatMap((command) => [';', ...command])
    .slice(1);
  // Reading certificates slows Node's start, and only the first round may have to reach a registry.
  const timed = { ...options, env: { ...options.env, NODE_EXTRA_CA_CERTS: undefined } };
  run(['timer', '2', before, ...words], options);
  const rows = run(['timer', String(rounds), before, ...words], timed)
    .split('\n')
    .map((line) => line.split(' ').map(Number));
  const summary = (index) => {
    const own = rows.filter((row) => row[0] === index);
    return { ms: median(own.map((row) => row[1])) / 1e6, mib: Math.max(...own.map((row) => row[2])) / 1024 };
  };
  return Object.fromEntries(Object.keys(commands).map((name, index) => [name, summary(index)]));
}
