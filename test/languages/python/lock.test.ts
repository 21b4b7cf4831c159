// A lock beside a PEP 723 script is uv's file too, so uv says what is right.
import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { test, withBlock } from '../../support/sandbox';
import { block } from './support';

const SHOW = `import importlib.metadata as m
print(sorted(f"{d.name.lower()} {d.version}" for d in m.distributions() if d.name not in ("pip", "setuptools")))`;

function script(dependencies, more = 'requires-python = ">=3.8"') {
  return `${block(`dependencies = ${JSON.stringify(dependencies)}`, ...more.split('\n'))}${SHOW}\n`;
}

function setUp(box) {
  box.need('uv', 'python3');
  box.env.UV_PYTHON_DOWNLOADS = 'never';
  const folders = box.env.PATH.split(':').filter((folder) => !fs.existsSync(`${folder}/uv`));
  return { uv: (...words) => box.out(['uv', '--quiet', ...words]), withoutUv: { env: { PATH: folders.join(':') } } };
}

function library(box, dependencies) {
  box.write(
    'lib/pyproject.toml',
    `[project]\nname = "mine"\nversion = "1"\ndependencies = ${JSON.stringify(dependencies)}`,
  );
  box.write('lib/mine/__init__.py', '');
}

describe("uv's lock", () => {
  test('is obeyed where it has two versions of a package, with uv and with pip', ({ box }) => {
    const { uv, withoutUv } = setUp(box);
    box.write('a.py', script(['zipp', 'tabulate[widechars]', 'colorama; os_name == "nt"']));
    uv('lock', '--script=a.py', '--exclude-newer=2024-12-01');
    const lock = box.read('a.py.lock');
    expect(lock.match(/^name = "zipp"/gm)).toHaveLength(2);
    const expected = uv('run', '--frozen', 'a.py');
    expect(expected).toMatch(/wcwidth 0\.2\.13', 'zipp 3\.2[01]/);
    for (const options of [{}, withoutUv]) {
      box.polyrun('cache', 'clean');
      expect(box.out(['polyrun', 'a.py'], options)).toBe(expected);
      expect(box.out(['polyrun', 'lock', '--check', 'a.py'], options)).toContain('up to date');
    }
    expect(box.fails(125, ['polyrun', 'add', 'a.py', 'six>=1'], withoutUv)).toContain('only uv can');
    expect(box.read('a.py.lock')).toBe(lock);
  });

  test('fails a run once the block needs other packages, or a hash is another', ({ box }) => {
    const { uv, withoutUv } = setUp(box);
    box.write('a.py', script(['six==1.15.0']));
    uv('lock', '--script=a.py');
    for (const dependencies of [['six>=1.16'], ['six', 'idna'], []]) {
      box.write('a.py', script(dependencies));
      for (const options of [{}, withoutUv]) {
        expect(box.fails(125, ['polyrun', 'a.py'], options)).toContain('polyrun lock a.py');
        box.fails(1, ['polyrun', 'lock', '--check', 'a.py'], options);
      }
    }
    box.write('a.py.lock', box.read('a.py.lock').replace(/sha256:\w{8}/g, 'sha256:aaaaaaaa'));
    for (const dependency of ['six==1.15.0', 'six']) {
      box.write('a.py', script([dependency]));
      expect(box.fails(125, ['polyrun', 'a.py'])).toMatch(/hash/i);
    }
    expect(box.fails(125, ['polyrun', 'add', 'a.py', 'idna'])).toContain('does not have the hash');
  });

  test('is outdated for pip too once the block allows an older Python', ({ box }) => {
    const { uv, withoutUv } = setUp(box);
    box.write('a.py', script(['six'], 'requires-python = ">=3.9"'));
    uv('lock', '--script=a.py');
    box.write('a.py', script(['six']));
    expect(box.fails(1, ['polyrun', 'lock', '--check', 'a.py'], withoutUv)).toContain('requires-python');
  });

  test('keeps the lowest versions that it was made with, and upgrade finds the newest all the same', ({ box }) => {
    const { uv } = setUp(box);
    box.write('a.py', script(['six>=1.15']));
    uv('lock', '--script=a.py', '--resolution=lowest-direct');
    box.polyrun('lock', 'a.py');
    expect(uv('run', '--locked', 'a.py')).toBe("['six 1.15.0']");
    box.write('b.py', script(['six>=1.15'], 'requires-python = ">=3.8"\n[tool.uv]\nresolution = "lowest-direct"'));
    const [{ newest }] = box.json('outdated', '--json', 'b.py');
    expect(box.polyrun('upgrade', 'b.py')).toBe(`changed six>=1.15 to six>=${newest} in b.py`);
  });

  test('holds beside packages that one run adds', ({ box }) => {
    const { uv } = setUp(box);
    box.write('a.py', script(['six==1.15.0']));
    uv('lock', '--script=a.py');
    const output = box.polyrun('-d', 'python-dateutil==2.8.2', 'a.py');
    expect(output).toBe("['python-dateutil 2.8.2', 'six 1.15.0']");
    expect(box.polyrun('-d', 'six==1.16.0', 'a.py')).toBe("['six 1.16.0']");
  });

  test('is written as uv writes it, local packages included, and moves with its folder', ({ box }) => {
    const { uv } = setUp(box);
    library(box, ['six==1.15.0']);
    box.write(
      'bin/a.py',
      script(['mine', 'zipp'], 'requires-python = ">=3.8"\n[tool.uv.sources]\nmine = { path = "../lib" }'),
    );
    uv('lock', '--script=bin/a.py');
    const expected = box.read('bin/a.py.lock');
    box.polyrun('lock', '--force', 'bin/a.py');
    expect(box.read('bin/a.py.lock')).toBe(expected);
    fs.cpSync(box.dir, box.path('../copy'), { recursive: true });
    library(box, ['six==1.16.0']);
    expect(box.polyrun('../copy/bin/a.py')).toContain('six 1.15.0');
    expect(box.fails(125, ['polyrun', 'bin/a.py'])).toContain('it lacks six 1.16.0');
    box.polyrun('lock', 'bin/a.py');
    expect(box.polyrun('bin/a.py')).toBe(uv('run', '--locked', 'bin/a.py'));
  });

  test('passes back and forth between uv and polyrun', ({ box }) => {
    const { uv } = setUp(box);
    box.write('a.py', script([]));
    const turns = [
      () => box.polyrun('lock', 'a.py'),
      () => uv('add', '--script=a.py', 'six==1.15.0'),
      () => box.polyrun('add', 'a.py', 'six>=1', 'idna'),
      () => uv('remove', '--script=a.py', 'idna'),
    ];
    for (const turn of turns) {
      turn();
      box.polyrun('lock', '--check', 'a.py');
      expect(box.polyrun('a.py')).toBe(uv('run', '--locked', '--exact', 'a.py'));
    }
    expect(box.polyrun('a.py')).toBe("['six 1.15.0']");
    box.polyrun('remove', 'a.py', 'six');
    expect(uv('run', '--locked', '--exact', 'a.py')).toBe('[]');
  });

  test.for([
    ['version = 2\nrequires-python = ">=3"', 'upgrade polyrun'],
    ['version = 1\nrequires-python = ">=3"\n[[package]]\n<<<<<<< HEAD', 'is damaged: line 4'],
    ['1234', 'was not written by polyrun'],
  ])('%j is an error', ([text, message], { box }) => {
    setUp(box);
    box.write('a.py', script(['six']));
    box.write('a.py.lock', text);
    expect(box.fails(125, ['polyrun', 'a.py'])).toContain(message);
  });
});

test('a lock that pip made is obeyed by both, and uv runs with its versions', ({ box }) => {
  const { uv, withoutUv } = setUp(box);
  for (const dependency of ['six==1.15.0', 'six']) {
    box.write('a.py', script([dependency]));
    box.out(['polyrun', 'lock', 'a.py'], withoutUv);
  }
  const expected = "['six 1.15.0']";
  expect([box.out(['polyrun', 'a.py'], withoutUv), box.polyrun('--force', 'a.py')]).toEqual([expected, expected]);
  const byPip = box.read('a.py.lock');
  expect(uv('run', 'a.py')).toBe(expected);
  box.write('a.py.lock', byPip);
  box.polyrun('lock', 'a.py');
  expect(uv('run', '--locked', 'a.py')).toBe(expected);
});

test('a JSON lock beside a PEP 723 script is obeyed, and the next lock keeps its versions', ({ box }) => {
  const { uv } = setUp(box);
  box.write('a.py', script(['six']));
  const requested = { dependencies: ['six'], 'requires-python': '>=3.8' };
  const sets = [{ language: 'python', requested, pins: { 'requirements.txt': ['six==1.15.0'] } }];
  box.write('a.py.lock', JSON.stringify({ 'polyrun-lock': 1, sets }));
  expect(box.polyrun('a.py')).toBe("['six 1.15.0']");
  box.polyrun('lock', 'a.py');
  expect(uv('run', '--locked', 'a.py')).toBe("['six 1.15.0']");
});

test("a section's lock serves the oldest Python that it allows", ({ box }) => {
  setUp(box);
  box.write('jobs', `#!/usr/bin/env polyrun\n### py polyrun\n${script(['zipp'])}`);
  box.polyrun('lock', 'jobs');
  expect(box.read('jobs.lock')).toContain("zipp==3.20.2 ; python_full_version < '3.9'");
});

test.for(['uv', 'pip'])('with %s, a package that the pins lack fails the run', (name, { box }) => {
  const { withoutUv } = setUp(box);
  const options = name === 'pip' ? withoutUv : {};
  box.write('a.py', withBlock('# ', 'deps: [python-dateutil==2.8.2]', SHOW));
  box.out(['polyrun', 'lock', 'a.py'], options);
  const lock = JSON.parse(box.read('a.py.lock'));
  lock.sets[0].pins['requirements.txt'] = ['python-dateutil==2.8.2'];
  box.write('a.py.lock', JSON.stringify(lock));
  expect(box.fails(125, ['polyrun', 'a.py'], options)).toMatch(/needs six 1.* none is locked/);
  box.out(['polyrun', 'lock', 'a.py'], options);
  expect(box.out(['polyrun', 'a.py'], options)).toContain('six');
});

test.for([
  ['uv', 'polyrun'],
  ['pip', 'polyrun'],
  ['pip', 'PEP 723'],
])('with %s and a %s block, a Git branch stays at its locked commit', ([name, format], { box }) => {
  box.slow(name === 'pip' && format === 'polyrun');
  const { withoutUv } = setUp(box);
  box.need('git');
  const options = name === 'pip' ? withoutUv : {};
  const commit = (word) => {
    box.write('lib/mine/__init__.py', `print("${word}")`);
    box.sh(`cd lib && git add . && git -c user.name=a -c user.email=a@localhost commit -qm ${word}`);
  };
  library(box, []);
  box.sh('git init -q -b main lib');
  commit('old');
  const dependency = `mine @ git+file://localhost${box.path('lib')}@main`;
  const head =
    format === 'polyrun' ? withBlock('# ', `deps: ["${dependency}"]`) : script([dependency]).replace(SHOW, '');
  box.write('a.py', `${head}import mine`);
  box.out(['polyrun', 'lock', 'a.py'], format === 'polyrun' ? options : {});
  commit('new');
  expect(box.out(['polyrun', 'a.py'], options)).toBe('old');
});
