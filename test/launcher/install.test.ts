// The ways in which polyrun gets onto a machine, and the launcher that each ends up with.
import fs from 'node:fs';
import { expect } from 'vitest';
import { installed, isRoot, NOBODY, SHEBANG, test, which } from '../support/sandbox';

const HELLO = `${SHEBANG}echo "$$ [$1] [$2] $NODE_OPTIONS"; cat; cat <&4; exit 7`;

function install(box, ...words) {
  const result = box.run(['npm', 'install', '--global', '--prefix', box.path('p'), '--prefer-offline', ...words]);
  expect(result.status, result.stderr).toBe(0);
  box.env.PATH = `${box.path('p/bin')}:${process.env.PATH}`;
  box.write('a.sh', `${SHEBANG}echo hi`);
  return box.path('p/lib/node_modules/polyrun/dist/polyrun');
}

const isScript = (file) => fs.readFileSync(file, 'latin1').startsWith('#!/bin/sh');

test('from a tarball with --ignore-scripts, the launcher replaces the command on first use', ({ box }) => {
  box.need('cc');
  const command = install(box, '--ignore-scripts', installed.tarball);
  expect(isScript(command)).toBe(true);
  box.write('a.ts', `${SHEBANG}console.log("ts" as string)`);
  expect(box.sh('./a.sh; ./a.ts')).toBe('hi\nts');
  expect(isScript(command)).toBe(false);
  expect(box.cached(['./a.sh'])).toBe('hi');
});

test("from the README's tarball, with no warning", ({ box }) => {
  const tarball = box.out(['node', `${process.cwd()}/package.config.mjs`]);
  const result = box.run(['npm', 'install', '--global', '--prefix', box.path('p'), '--prefer-offline', tarball]);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  box.write('a.ts', 'console.log("ts" as string)');
  expect(box.out(['p/bin/polyrun', 'a.ts'])).toBe('ts');
});

test('from a git URL', ({ box }) => {
  box.need('git');
  const copy = `git -C "$0" ls-files -co --exclude-standard -z | tar -C "$0" --null --ignore-failed-read -cT - 2>/dev/null | tar -x`;
  fs.mkdirSync(box.path('repo'));
  const commit =
    'git init -q -b main && git add . && git -c user.name=test -c user.email=test@localhost commit -qm copy';
  box.out(['sh', '-c', `${copy} && ${commit}`, process.cwd()], { cwd: 'repo' });
  const url = `git+file://${box.path('repo')}`;
  const plain = box.run(['npm', 'install', '--global', '--prefix', box.path('p'), '--prefer-offline', url]);
  expect(plain).toMatchObject({ status: 1, stderr: expect.stringContaining(`--install-links ${url}`) });
  expect(box.sh('[ ! -d p ] || find p -name polyrun')).toBe('');
  install(box, '--install-links', url);
  box.write('a.ts', `${SHEBANG}console.log("ts" as string)`);
  expect(box.out(['./a.ts'])).toBe('ts');
});

test('with no C compiler the sh script keeps the process rules', ({ box }) => {
  const command = install(box, installed.tarball);
  const env = { PATH: `${box.path('p/bin')}:${box.pathWith('node', 'sh', 'cat')}`, NODE_OPTIONS: '--bad' };
  box.write('b.sh', HELLO);
  box.write('four', 'four');
  for (const _ of [1, 2]) {
    const options = { env, input: 'in ', encoding: 'latin1' };
    const result = box.run([which('bash'), '-c', String.raw`exec ./b.sh '' $'\xff' 4<four`], options);
    expect(result).toMatchObject({ status: 7, stderr: '', stdout: `${result.pid} [] [\xff] --bad\nin four` });
  }
  expect(box.out(['polyrun', 'cache', 'dir'], { env })).toBe(box.cache);
  box.fails(127, ['polyrun', './none'], { env });
  expect(isScript(command)).toBe(true);
});

test('a checkout keeps its launcher in the cache, and heals it', ({ box }) => {
  box.need('cc');
  box.env.PATH = `${process.cwd()}/dist:${process.env.PATH}`;
  box.write('a.sh', `${SHEBANG}echo hi`);
  box.out(['./a.sh']);
  for (const how of ['truncate', 'garble']) {
    expect(box.cached(['./a.sh'])).toBe('hi');
    box.damage(
      box.cacheFiles().find((file) => /launchers\/\w+$/.test(file)),
      how,
      0,
    );
    expect(box.out(['./a.sh'])).toBe('hi');
  }
  expect(isScript('dist/polyrun')).toBe(true);
});

test.skipIf(!isRoot)('so does a user who cannot write to the package', ({ box }) => {
  box.need('cc');
  const command = install(box, installed.tarball);
  fs.mkdirSync(box.cache, 0o700);
  fs.chownSync(box.cache, NOBODY.uid, NOBODY.gid);
  expect(box.out(['./a.sh'], NOBODY)).toBe('hi');
  expect(isScript(command)).toBe(true);
  expect(box.list(`${box.cache}/polyrun-v1/launchers`)).toContainEqual(expect.stringMatching(/\.checked$/));
  expect(JSON.parse(box.out(['polyrun', 'doctor', '--json'], NOBODY)).launcher.kind).toBe('compiled-in-cache');
});

test.for([[], ['-DWITHOUT_LIBC', '-static', '-nostdlib', '-ffreestanding', '-fno-stack-protector']])(
  'the launcher compiles without a warning (%#) and runs a script',
  (flags, { box }) => {
    box.need('cc');
    box.context.skip(
      flags.length > 0 && `${process.platform}-${process.arch}` !== 'linux-x64',
      'needs Linux on x86-64',
    );
    const id = box.out([`${installed.bin}/polyrun`, '--launcher-check']);
    const settings = {
      BUILD_ID: id,
      NODE_PROGRAM: process.execPath,
      OWN_PATH: '',
      INSTALLER_HOME: '',
      INSTALLER_UID: 0,
    };
    box.write(
      'settings.h',
      Object.entries(settings)
        .map(([name, value]) => `#define ${name} ${JSON.stringify(value)}\n`)
        .join(''),
    );
    box.out([
      'cc',
      '-O2',
      '-Wall',
      '-Wextra',
      '-Werror',
      ...flags,
      '-I.',
      `${installed.home}/dist/launcher/launcher.c`,
      '-o',
      'l',
    ]);
    box.write('a.sh', 'echo hi');
    const words = ['./l', '--called-as', `${installed.bin}/polyrun`, 'a.sh'];
    expect(box.out(words)).toBe('hi');
    expect(box.cached(words)).toBe('hi');
  },
);

test('the record parser survives a short seeded fuzz run under ASan and UBSan', ({ box }) => {
  box.need('cc');
  expect(box.out(['sh', `${process.cwd()}/test/launcher/fuzz/run.sh`, '200000', '1'])).toMatch(
    /^200000 records, [1-9]\d* whole, [1-9]\d* launchable$/,
  );
});

test('an installed copy gets its own launcher although a checkout left one in the cache', ({ box }) => {
  box.need('cc');
  box.sh(`tar xf '${installed.tarball}' && package/dist/polyrun --version`);
  const compiled = box.list(`${box.cache}/polyrun-v1/launchers`).filter((name) => !name.endsWith('.observer'));
  expect(compiled).toHaveLength(2);
  const command = install(box, installed.tarball);
  box.out([command, '--version']);
  expect(box.read(command).startsWith('#!')).toBe(false);
});
