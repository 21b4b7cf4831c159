// Adds the launcher and the observer for Linux to a package, so that it is fast with no C compiler.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { evaluate } from './bundle.config.mjs';

const ZIG = 'ziglang==0.17.1';
const TARGETS = { 'linux-x64': 'x86_64-linux-musl', 'linux-arm64': 'aarch64-linux-musl' };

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

/** `root` is the package's folder, and `scratch` one that is removed afterwards. */
export function addPrebuilt(root, scratch) {
  const zig = zigFolder();
  function compile(source, target, flags, program) {
    const words = ['cc', '-target', target, ...COMMON_FLAGS, '-Wall', '-Werror', ...flags, '-I', scratch];
    const cache = path.join(zig, 'cache');
    const env = { ...process.env, ZIG_GLOBAL_CACHE_DIR: cache, ZIG_LOCAL_CACHE_DIR: cache };
    fs.mkdirSync(path.dirname(program), { recursive: true });
    execFileSync(`${zig}/zig`, [...words, `dist/launcher/${source}`, '-o', program], { env, stdio: ['ignore', 2, 2] });
  }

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
}
