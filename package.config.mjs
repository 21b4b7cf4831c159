// Packs the built dist/ together with the launcher and the observer for Linux, so that it is fast with no C compiler.
// Usage: node package.config.mjs [FOLDER]. Prints the tarball's path.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { evaluate } from './bundle.config.mjs';

const ZIG = 'ziglang==0.17.1';
const TARGETS = { 'linux-x64': 'x86_64-linux-musl', 'linux-arm64': 'aarch64-linux-musl' };

const destination = path.resolve(process.argv[2] ?? '.');
process.chdir(path.dirname(fileURLToPath(import.meta.url)));
const { COMMON_FLAGS, STATIC, WITHOUT_LIBC } = await evaluate('src/launcher/flags.ts');

/** Zig cross-compiles C, and brings musl. Its makers publish it on PyPI. */
function zigFolder() {
  const home = path.resolve('node_modules/.cache/zig');
  const folder = path.join(home, ZIG);
  if (!fs.existsSync(folder)) {
    const scratch = `${folder}.${process.pid}`;
    execFileSync('python3', ['-m', 'venv', `${scratch}/venv`], { stdio: ['ignore', 2, 2] });
    const words = ['install', '--quiet', '--disable-pip-version-check', '--target', scratch, ZIG];
    execFileSync(`${scratch}/venv/bin/pip`, words, { stdio: ['ignore', 2, 2] });
    fs.renameSync(scratch, folder);
  }
  return path.join(folder, 'ziglang');
}

const zig = zigFolder();
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'polyrun-package-'));

function compile(source, target, flags, program) {
  const words = ['cc', '-target', target, ...COMMON_FLAGS, '-Wall', '-Werror', ...flags, '-I', scratch];
  const cache = path.join(zig, 'cache');
  const env = { ...process.env, ZIG_GLOBAL_CACHE_DIR: cache, ZIG_LOCAL_CACHE_DIR: cache };
  fs.mkdirSync(path.dirname(program), { recursive: true });
  execFileSync(`${zig}/zig`, [...words, `dist/launcher/${source}`, '-o', program], { env, stdio: ['ignore', 2, 2] });
}

try {
  const root = path.join(scratch, 'package');
  const { scripts, ...description } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
  for (const name of [...description.files, 'README.md']) fs.cpSync(name, path.join(root, name), { recursive: true });
  // Without its scripts, or packing would build dist/ afresh.
  fs.writeFileSync(`${root}/package.json`, `${JSON.stringify(description, null, 2)}\n`);

  const buildId = /launchers\/(\w+)/.exec(fs.readFileSync('dist/polyrun', 'utf8'))[1];
  fs.writeFileSync(
    `${scratch}/settings.h`,
    `#define BUILD_ID "${buildId}"\n${fs.readFileSync('dist/launcher/slots.h')}`,
  );
  for (const [platform, target] of Object.entries(TARGETS)) {
    const folder = `${root}/dist/prebuilt/${platform}`;
    // They are tried in the order of their names.
    if (platform === 'linux-x64') compile('launcher.c', target, WITHOUT_LIBC, `${folder}/launcher-bare`);
    compile('launcher.c', target, STATIC, `${folder}/launcher-musl`);
    compile('observer.c', target, STATIC, `${folder}/observer`);
  }
  // macOS compiles its own on first use. This shows that it can.
  for (const target of ['x86_64-macos', 'aarch64-macos']) compile('launcher.c', target, ['-c'], `${scratch}/${target}`);

  const notices = { 'musl (MIT)': 'lib/libc/musl/COPYRIGHT', "Zig's run-time library (MIT)": 'LICENSE' };
  for (const [name, file] of Object.entries(notices)) {
    const text = fs.readFileSync(path.join(zig, file), 'utf8');
    fs.appendFileSync(`${root}/dist/THIRD-PARTY-NOTICES.txt`, `\n${'-'.repeat(72)}\n${name}\n\n${text}`);
  }
  const tarball = execFileSync('npm', ['pack', '--silent', '--pack-destination', destination], { cwd: root });
  console.log(path.join(destination, String(tarball).trim()));
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
