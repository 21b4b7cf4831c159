// Races, damage, full disks and other users.

import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { describe, expect } from 'vitest';
import { cPrinting, isRoot, NOBODY, SHEBANG, test, withBlock } from '../support/sandbox';

describe('concurrency', () => {
  test('sixteen cold runs compile once and all succeed', async ({ box }) => {
    box.wrapCompiler();
    box.write('a.c', cPrinting('"hi"'));
    const results = await Promise.all(Array.from({ length: 16 }, () => box.start(['./a.c']).done));
    expect(results).toEqual(Array(16).fill({ status: 0, signal: null, stdout: 'hi\n', stderr: '' }));
    expect(box.compiles).toBe(1);
  });

  test('parallel runs with different settings each get their own program', async ({ box }) => {
    box.need('cc');
    box.write('a.c', `${SHEBANG}int main(void) { return N; }`);
    const numbers = [1, 2, 3, 4, 5, 6, 1, 2, 3];
    const results = await Promise.all(numbers.map((n) => box.start(['./a.c'], { env: { CFLAGS: `-DN=${n}` } }).done));
    expect(results.map(({ status }) => status)).toEqual(numbers);
  });

  test.for(['its process group', 'the launcher alone'])(
    'a waiter builds at once after kill -9 of %s',
    async (target, { box }) => {
      const gate = box.gate();
      box.write('a', withBlock('# ', `build: '[ -z "$HOLD" ] || { ${gate.command}; }'\nrun: echo built`));
      const first = box.start(['./a'], { env: { HOLD: '1' } });
      await gate.reached();
      const second = box.start(['polyrun', '--verbose', './a']);
      await second.sees('waiting for another run', 'stderr');
      process.kill(target === 'its process group' ? -first.child.pid : first.child.pid, 'SIGKILL');
      expect((await second.done).stdout).toBe('built\n');
    },
  );

  test('a rebuild, a prune and a clean leave a running program its files', async ({ box }) => {
    const script = (word) =>
      withBlock(
        '# ',
        `setup: echo kept > s\nbuild: echo ${word} > b\nrun: sh ./main`,
        'echo up; read x; cat "$POLYRUN_BUILD_DIR/b" "$POLYRUN_SETUP_DIR/s"',
      );
    box.write('a', script('old'));
    const running = box.start(['./a']);
    await running.sees('up');
    box.write('a', script('new'));
    box.polyrun('build', '--force', './a');
    expect(box.polyrun('cache', 'prune', '--max-size', '0')).toContain('in use');
    expect(box.polyrun('cache', 'clean')).toContain(`left, because it is in use: ${box.path('a')}`);
    running.child.stdin.end('\n');
    expect((await running.done).stdout).toBe('up\nold\nkept\n');
  });

  test('clean --force takes what is in use', async ({ box }) => {
    box.write('a.sh', `${SHEBANG}echo up; read x`);
    await box.start(['./a.sh']).sees('up');
    box.polyrun('cache', 'clean', '--force');
    expect(box.list(box.cache)).toEqual([]);
  });

  test('a clean leaves nothing of a failed setup or build', ({ box }) => {
    box.write('a', withBlock('# ', 'setup: exit 1\nrun: echo a'));
    box.write('b', withBlock('# ', 'build: exit 1\nrun: echo b'));
    for (const script of ['./a', './b']) box.fails(125, [script]);
    box.polyrun('cache', 'clean');
    expect(box.list(box.cache)).toEqual([]);
  });

  test('a clean leaves a build under way alone', async ({ box }) => {
    const gate = box.gate();
    box.write(
      'a',
      withBlock('# ', `setup: echo ok > s\nbuild: ${gate.command}; cp "$POLYRUN_SETUP_DIR/s" .\nrun: cat ./s`),
    );
    const run = box.start(['./a']);
    await gate.reached();
    expect(box.polyrun('cache', 'clean')).toContain('in use');
    await gate.open();
    expect((await run.done).stdout).toBe('ok\n');
  });

  test('a daemon left by a build does not hold the run up', async ({ box }) => {
    const gate = box.gate();
    box.write('a', withBlock('# ', `build: (${gate.command}) &\nrun: echo ran`));
    expect((await box.start(['./a']).done).stdout).toBe('ran\n');
  });
});

describe('healing', () => {
  test.for([
    ['a.c', 'cc', cPrinting('"hi"')],
    ['a.ts', 'node', `${SHEBANG}console.log("hi")`],
  ])('any damaged file in the cache of %s is a miss', ([file, tool, text], { box }) => {
    box.need(tool);
    box.write(file, text);
    const warm = () => {
      fs.rmSync(box.cache, { recursive: true, force: true });
      box.out([`./${file}`]);
      return box.cacheFiles();
    };
    for (const index of warm().keys()) {
      for (const how of ['delete', 'truncate', 'garble']) {
        const target = warm()[index];
        box.damage(target, how, fs.statSync(target).size >> 1);
        expect(box.out([`./${file}`]), `${how} ${target}`).toBe('hi');
      }
    }
  });

  test('so is a program that lost its run bit, or a class file that is gone', ({ box }) => {
    box.need('cc', 'javac');
    box.write('a.c', cPrinting('"hi"'));
    box.polyrun('new', 'java', 'j');
    box.sh(
      './a.c; ./j; chmod -x "$(polyrun cache get program a.c)"; find "$POLYRUN_CACHE_DIR" -name Main.class -delete',
    );
    expect(box.sh('./a.c; ./j')).toBe('hi\nHello, world!');
  });

  test('a moved or copied cache never runs the programs of the original', ({ box }) => {
    box.write('a.sh', `${SHEBANG}echo "$POLYRUN_BUILD_DIR"`);
    box.sh('./a.sh; cp -a ../cache ../copy');
    expect(box.out(['./a.sh'], { env: { POLYRUN_CACHE_DIR: `${box.root}/copy` } })).toContain(`${box.root}/copy/`);
  });

  test('a full disk is a clear error and leaves nothing half-valid', ({ box }) => {
    box.need('cc');
    box.context.skip(box.run(['unshare', '-rm', 'true']).status !== 0, 'needs mount namespaces');
    box.write('a.c', cPrinting('big', 'char big[200000] = "hi";'));
    const attempt = (free) =>
      `head -c $((1024 - ${free}))K /dev/zero > ../cache/fill; ./a.c 2>&1; echo "status $?"; rm ../cache/fill; ./a.c; polyrun cache clean >/dev/null`;
    const lines = `mkdir ../cache; mount -t tmpfs -o size=1m,mode=700 none ../cache; ${[0, 8, 100].map(attempt).join('; ')}`;
    expect(box.out(['unshare', '-rm', 'sh', '-c', lines]).match(/free some space.*\nstatus 125\nhi/g)).toHaveLength(3);
  });

  test('a read-only cache runs what it has, and says why it cannot build', ({ box }) => {
    const user = isRoot ? NOBODY : {};
    box.write('a.sh', `${SHEBANG}echo hi`);
    box.write('b.sh', `${SHEBANG}echo other`);
    box.sh('./a.sh; chmod -R a+rX,a-w ../cache');
    expect(box.out(['./a.sh'], user)).toBe('hi');
    expect(box.out(['polyrun', 'run', 'a.sh'], user)).toBe('hi');
    expect(box.fails(125, ['./b.sh'], user)).toMatch(
      /cannot write to the cache .*permission denied\nhint: set POLYRUN_CACHE_DIR/,
    );
  });
});

describe('privacy', () => {
  test('the cache is private under any umask', ({ box }) => {
    box.write('a.sh', `${SHEBANG}echo hi`);
    box.sh('umask 000; ./a.sh');
    expect(fs.statSync(box.cache).mode & 0o777).toBe(0o700);
    expect(box.cached(['./a.sh'])).toBe('hi');
  });

  test.for(['.', 'polyrun-v1'])('nothing runs when others can write %s', (folder, { box }) => {
    box.write('a.sh', `${SHEBANG}echo hi`);
    box.out(['./a.sh']);
    for (const mode of [0o770, 0o707]) {
      fs.chmodSync(path.join(box.cache, folder), mode);
      expect(box.fails(125, ['./a.sh'])).toContain('other users can write');
    }
  });

  test.skipIf(!isRoot)("nothing runs from another user's cache", ({ box }) => {
    box.write('a.sh', `${SHEBANG}echo hi`);
    box.out(['./a.sh']);
    fs.chownSync(box.cache, NOBODY.uid, NOBODY.gid);
    expect(box.fails(125, ['./a.sh'])).toContain('belongs to another user');
  });
});

describe('bounds', () => {
  const scripts = (box) =>
    box
      .entries()
      .map((entry) => path.basename(entry.scripts[0]))
      .sort();
  const age = (box, script, days) =>
    box.sh(`touch -d '${days} days ago' "$(polyrun cache get build_dir ${script})/../scripts"`);
  const build = (box, ...names) => names.map((name) => box.out([box.write(name, `${SHEBANG}echo ${name}`)]));

  test('a build evicts what was idle for 30 days, at most daily, and a run counts as use', ({ box }) => {
    build(box, 'idle.sh', 'used.sh', 'young.sh');
    for (const [script, days] of [
      ['idle.sh', 31],
      ['used.sh', 31],
      ['young.sh', 29],
    ])
      age(box, script, days);
    box.cached(['./used.sh']);
    build(box, 'b.sh');
    expect(scripts(box)).toContain('idle.sh');
    box.sh(`touch -d '2 days ago' ../cache/polyrun-v1/swept`);
    build(box, 'c.sh');
    expect(scripts(box)).toEqual(['b.sh', 'c.sh', 'used.sh', 'young.sh']);
  });

  test('prune takes orphans, then by age, then the least recently used', ({ box }) => {
    build(box, 'gone.sh', 'a.sh', 'b.sh', 'c.sh');
    for (const [script, days] of [
      ['a.sh', 9],
      ['b.sh', 5],
    ])
      age(box, script, days);
    expect(box.sh('rm gone.sh; polyrun cache prune')).toMatch(/removed 1 entry, freed \d+ KiB/);
    box.polyrun('cache', 'prune', '--older-than', '1w');
    expect(scripts(box)).toEqual(['b.sh', 'c.sh']);
    box.polyrun('cache', 'prune', '--max-size', String(box.entries()[0].size));
    expect(scripts(box)).toEqual(['c.sh']);
    expect(box.fails(2, ['polyrun', 'cache', 'prune', '--older-than', 'soon'])).toContain('7d');
  });

  test('a setup lives as long as the build that needs it', ({ box }) => {
    box.out([box.write('a.sh', withBlock('# ', 'setup: "true"'))]);
    box.sh(`touch -d '40 days ago' ../cache/polyrun-v1/stages/*/*/scripts; polyrun cache prune`);
    expect(box.entries('stage')).toHaveLength(1);
  });

  test('clean touches only what polyrun made', ({ box }) => {
    const own = ['builds/x', 'notes.txt', 'v1/y'].map((name) => box.write(`${box.cache}/${name}`, 'mine'));
    fs.chmodSync(box.cache, 0o755);
    box.out([
      box.write(
        'a',
        withBlock('# ', `build: ln -s ${box.cache}/v1 link; mkdir d; touch d/f; chmod 500 d\nrun: "true"`),
      ),
    ]);
    expect(box.list(box.cache)).not.toContain('CACHEDIR.TAG');
    box.polyrun('cache', 'clean');
    expect(box.cacheFiles()).toEqual(own);
  });

  test('clean takes one script, even a deleted one, and leaves the others', ({ box }) => {
    build(box, 'a.sh', 'b.sh');
    box.sh('rm a.sh; polyrun cache clean a.sh');
    expect(scripts(box)).toEqual(['b.sh']);
    expect(box.cached(['./b.sh'])).toBe('b.sh');
  });
});

test("damage to V8's code cache of polyrun is a miss, and the next build mends it", ({ box }) => {
  const build = (word) => box.out([box.write('a.sh', `${SHEBANG}echo ${word}`)]);
  build('first');
  const file = box.cacheFiles().find((each) => each.endsWith('.code'));
  box.context.skip(!('crc32' in zlib), 'needs Node 20.15');
  for (const how of ['garble', 'truncate']) {
    for (const offset of [0, 5, 20, 5000, 100_000]) {
      box.damage(file, how, offset);
      const damaged = fs.readFileSync(file);
      expect(build(`${how}-${offset}`)).toBe(`${how}-${offset}`);
      expect(fs.readFileSync(file).equals(damaged)).toBe(false);
    }
  }
});
