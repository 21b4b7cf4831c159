// What an environment is made from: the metadata of local packages, and an interpreter.
import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { test, withBlock } from '../../support/sandbox';
import { block, hideUv, writePackage } from './support';

const FLIT = '[build-system]\nrequires = ["flit_core"]\nbuild-backend = "flit_core.buildapi"\n';
const REPORT = `import importlib.util, shutil, sys, mylib
print(mylib.WORD, bool(importlib.util.find_spec("six")), bool(shutil.which("mytool")), sys.prefix)`;

function project(name, ...lines) {
  return ['[project]', `name = "${name}"`, 'version = "1"', 'description = "x"', ...lines, ''].join('\n');
}

function writeScript(box, source = 'mylib = { path = "lib" }', name = 'mylib') {
  box.need('uv');
  box.write('a.py', block(`dependencies = ["${name}"]`, '[tool.uv.sources]', source) + REPORT);
  box.write('lib/mylib/__init__.py', 'WORD = 1');
}

function report(box, command = ['polyrun', 'a.py']) {
  const [word, six, tool, prefix] = box.out(command).split(' ');
  return { word, hasSix: six === 'True', hasTool: tool === 'True', prefix };
}

describe('a linked package', () => {
  const SETUP = 'from setuptools import setup\n';
  const NAMED = 'name="mylib", packages=["mylib"]';
  const FORMS = {
    'pyproject.toml': (needs) => ({
      'pyproject.toml': project('mylib', `dependencies = [${needs && `"${needs}"`}]`) + FLIT,
    }),
    'setup.cfg': (needs) => ({
      'setup.py': `${SETUP}setup(${NAMED})`,
      'setup.cfg': `[options]\ninstall_requires = ${needs}\n`,
    }),
    'a file that setup.py reads': (needs) => ({
      'setup.py': `${SETUP}setup(${NAMED}, install_requires=open("../ne" + "eds").read().split())`,
      '../needs': needs,
    }),
    'a dynamic file': (needs) => ({
      'pyproject.toml': project(
        'mylib',
        'dynamic = ["dependencies"]',
        '[tool.setuptools.dynamic]',
        'dependencies.file = "needs.txt"',
      ),
      'needs.txt': needs,
    }),
  };

  function expectToFollow(box, form, command) {
    const need = (needs) => {
      for (const [name, text] of Object.entries(FORMS[form](needs)))
        if (!fs.existsSync(box.path(`lib/${name}`)) || box.read(`lib/${name}`) !== text) box.write(`lib/${name}`, text);
    };
    writeScript(box);
    need('six');
    const before = report(box, command);
    expect(before.hasSix).toBe(true);
    box.write('lib/mylib/__init__.py', 'WORD = 2');
    for (const name of ['lib/mylib/more.py', 'lib/notes', 'unrelated']) box.write(name, '');
    expect(report(box, command)).toEqual({ ...before, word: '2' });
    need('');
    expect(report(box, command).hasSix).toBe(false);
  }

  test.for(Object.keys(FORMS))('follows %s, and its code needs no install', (form, { box }) => {
    expectToFollow(box, form);
  });

  test('follows a dynamic file where nothing can be observed', ({ box }) => {
    box.write('outer.sh', withBlock('# ', `build: polyrun '${box.path('a.py')}' > out\nrun: cat ./out`));
    expectToFollow(box, 'a dynamic file', ['sh', '-c', 'echo "#" >> outer.sh; polyrun outer.sh']);
  });

  test('recovers from a requirement that could not be met', ({ box }) => {
    writeScript(box);
    writePackage(box, 'lib', 'mylib', '1', { needs: 'six<0' });
    box.fails(125, ['polyrun', 'a.py']);
    box.write('lib/identity', 'mylib 1 six');
    expect(report(box).hasSix).toBe(true);
  });

  test('gains requirements and commands, also behind a project that is not installed', ({ box }) => {
    writeScript(box, 'top = { path = "top", package = false }', 'top');
    const sources = ['[tool.uv.sources]', 'mylib = { path = "../lib", editable = true }'];
    box.write('top/pyproject.toml', project('top', 'dependencies = ["mylib"]', ...sources));
    box.write('lib/pyproject.toml', project('mylib') + FLIT);
    expect(report(box)).toMatchObject({ hasSix: false, hasTool: false });
    box.write('lib/pyproject.toml', project('mylib', 'scripts.mytool = "mylib:main"') + FLIT);
    expect(report(box)).toMatchObject({ hasSix: false, hasTool: true });
    box.write('top/pyproject.toml', project('top', 'dependencies = ["mylib", "six"]', ...sources));
    expect(report(box).hasSix).toBe(true);
  });
});

test.for(['uv', 'pip'])('with %s, an environment follows the Python on PATH from the next build', (tool, { box }) => {
  box.need('python3', ...(tool === 'uv' ? ['uv'] : []));
  if (tool === 'pip') hideUv(box);
  box.env.UV_PYTHON_PREFERENCE = 'only-system';
  const where =
    'import os, sys; print(os.path.realpath(sys.executable), os.path.dirname(os.path.dirname(os.__file__)))';
  const [real, library] = box.out(['python3', '-c', where]).split(' ');
  for (const name of ['one', 'two']) {
    box.write(`${name}/bin/python3`, fs.readFileSync(real));
    fs.symlinkSync(library, box.path(`${name}/lib`));
  }
  box.write('spare/python3.1', '#!/bin/sh\nexit 1\n');
  const edit = (name, mark) =>
    box.write(
      name,
      `${block('requires-python = ">=3.7"')}${where.replace(', os.path.dirname(os.path.dirname(os.__file__))', ', sys.prefix')} # ${mark}`,
    );
  const run = (name, ...folders) => {
    const PATH = [...folders.map((folder) => box.path(folder)), box.env.PATH].join(':');
    return box.out(['polyrun', name], { env: { PATH } });
  };
  edit('a.py', 1);
  edit('b.py', 2);
  const first = run('a.py', 'one/bin');
  expect(first).toContain('/one/bin/python3 ');
  expect([run('b.py', 'one/bin'), run('a.py', 'two/bin')]).toEqual([first, first]);
  edit('a.py', 3);
  expect(run('a.py', 'two/bin')).toContain('/two/bin/python3 ');
  // Without its launch record too, another script keeps the environment that it was built with.
  fs.rmSync(`${box.cache}/polyrun-v1/records`, { recursive: true });
  expect(run('b.py', 'two/bin')).toBe(first);
  edit('a.py', 4);
  expect(run('a.py', 'one/bin', 'spare')).toBe(first);
  fs.appendFileSync(box.path('one/bin/python3'), 'replaced');
  expect(run('a.py', 'one/bin')).not.toBe(first);
  fs.rmSync(box.path('one/bin/python3'));
  expect(run('a.py', 'two/bin')).toContain('/two/bin/python3 ');
});
