// Packs polyrun and installs it outside the checkout: every test drives that installed command.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { borrowFrom, makeHome } from './home';

/** Packs the built checkout in `source`, and installs it under `root`. */
export function install(source, root, env) {
  const options = { cwd: source, env, stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8' };
  const npm = (...words) => execFileSync('npm', words, options);
  const tarball = path.join(root, npm('pack', '--ignore-scripts', '--silent', '--pack-destination', root).trim());
  const prefix = path.join(root, 'prefix');
  npm('install', '--global', '--prefix', prefix, '--prefer-offline', '--silent', tarball);
  execFileSync(path.join(prefix, 'bin/polyrun'), ['--version'], {
    env: { ...env, POLYRUN_CACHE_DIR: `${root}/cache` },
  });
  return { root, tarball, bin: path.join(prefix, 'bin'), home: path.join(prefix, 'lib/node_modules/polyrun') };
}

export default function setup({ provide }) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'polyrun-test-')));
  // Some tests run as another user.
  fs.chmodSync(root, 0o755);
  const borrowed = borrowFrom(process.env);
  provide('borrowed', borrowed);
  provide('installed', install(process.cwd(), root, makeHome(root, borrowed)));
  return () => execFileSync('sh', ['-c', 'chmod -R u+w "$0" && rm -rf "$0"', root]);
}
