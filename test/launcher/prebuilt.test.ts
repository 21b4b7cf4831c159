// The package that carries the launcher and the observer, as `npm run package` makes it.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { beforeAll, describe, expect } from 'vitest';
import { installed, isRoot, NOBODY, SHEBANG, test, which, withBlock } from '../support/sandbox';

describe.runIf(process.platform === 'linux' && (which('python3') || process.env.CI))(
  'on Linux, with Python for Zig',
  () => {
    let tarball: string;
    beforeAll(() => {
      const folder = fs.mkdtempSync(`${installed.root}/package-`);
      tarball = execFileSync(process.execPath, ['package.config.mjs', '--prebuilt', folder], {
        encoding: 'utf8',
      }).trim();
    }, 600_000);

    /** Afterwards PATH has no compiler. Returns the package's dist/. */
    function install(box) {
      box.need('strace');
      const result = box.run(['npm', 'install', '--global', '--prefix', box.path('p'), '--prefer-offline', tarball]);
      expect(result).toMatchObject({ status: 0, stderr: '' });
      const tools = box.pathWith('node', 'sh', 'cat', 'strace', 'env').split(':')[0];
      box.env.PATH = `${box.path('p/bin')}:${tools}`;
      box.write('word', 'one');
      box.write('a.sh', withBlock('# ', 'build: cat "$POLYRUN_SCRIPT_DIR/word" > out\nrun: cat ./out'));
      return box.path('p/lib/node_modules/polyrun/dist');
    }

    test.for(['', 'launcher-bare'])(
      'with no compiler a cached run starts no Node, and builds are observed (without %j)',
      (lacking, { box }) => {
        const dist = install(box);
        if (lacking) fs.writeFileSync(`${dist}/prebuilt/linux-${process.arch}/${lacking}`, '');
        expect([box.out(['./a.sh']), box.cached(['./a.sh'])]).toEqual(['one', 'one']);
        box.write('word', 'two');
        // It remembers Node, as it must under cron.
        fs.rmSync(`${box.env.PATH.split(':')[1]}/node`);
        expect(box.out(['./a.sh'])).toBe('two');
      },
    );

    test.skipIf(!isRoot)('also for a user who cannot write to the package', ({ box }) => {
      install(box);
      fs.mkdirSync(box.cache, 0o700);
      fs.chownSync(box.cache, NOBODY.uid, NOBODY.gid);
      expect(box.out(['./a.sh'], NOBODY)).toBe('one');
      expect(JSON.parse(box.out(['polyrun', 'doctor', '--json'], NOBODY)).launcher.kind).toBe('compiled-in-cache');
    });

    test.skipIf(process.arch !== 'x64')('the arm64 launcher takes the records that hold, and no others', ({ box }) => {
      box.need('qemu-aarch64');
      const dist = install(box);
      const launcher = [which('qemu-aarch64'), `${dist}/prebuilt/linux-arm64/launcher-musl`];
      const words = [...launcher, '--called-as', `${dist}/polyrun`];
      const asked = (...rest) => {
        const { stdout, askedNode } = box.traced([...words, ...rest]);
        return [stdout, askedNode];
      };
      box.polyrun('--version');
      expect([asked('a.sh'), asked('a.sh')]).toEqual([
        ['one', true],
        ['one', false],
      ]);
      box.write('word', 'two');
      expect([asked('a.sh'), asked('a.sh')]).toEqual([
        ['two', true],
        ['two', false],
      ]);
      for (const word of ['x', 'y']) {
        box.write('b.sh', `${SHEBANG}echo "${word} $0 [$1] [$2]"`);
        expect(asked('b.sh')).toEqual([`${word} b.sh [] []`, true]);
        expect(asked('./b.sh', '', '-a b')).toEqual([`${word} ./b.sh [] [-a b]`, false]);
      }
      for (const file of box.cacheFiles().filter((each) => each.includes('/records/'))) box.damage(file, 'garble', 20);
      expect(asked('b.sh')).toEqual(['y b.sh [] []', true]);
      box.fails(127, [...words, 'none.sh']);
    });
  },
);
