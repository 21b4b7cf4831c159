// The first promise: what was written against a release's keys, commands, flags, variables, exit codes or JSON works.
import fs from 'node:fs';
import { expect } from 'vitest';
import { cPrinting, installed, SHEBANG, withBlock } from '../support/sandbox';

/** Objects whose keys are data, and no part of the format. */
const MAPS = ['.variables'];

/** A line for each key in a JSON value, and one for its type. A null says nothing about the type. */
function shapeOf(value, at = '') {
  if (value === null) return [at];
  if (Array.isArray(value)) return [at, `${at}: array`, ...value.flatMap((item) => shapeOf(item, `${at}[]`))];
  const children = typeof value === 'object' ? Object.entries(value) : [];
  const below = children.flatMap(([key, child]) => shapeOf(child, `${at}.${MAPS.includes(at) ? '*' : key}`));
  return [at, `${at}: ${typeof value}`, ...below];
}

/** All that `observe` lists under the release must be listed after the upgrade too. It may list more. */
function expectNothingLost(observe, upgrade) {
  const released = new Set(observe());
  upgrade();
  const today = new Set(observe());
  expect([...released].filter((item) => !today.has(item))).toEqual([]);
  return [...released];
}

export function interfaceTests(test) {
  test('every command and flag is still in --help', ({ box, upgrade }) => {
    const flagsOf = (command) => {
      const rows = box.polyrun(...command.split(' '), '--help').matchAll(/^ {2}((?:-[\w-]+(?:, )?)+)( \S)?/gm);
      return [...rows].flatMap(([, names, value]) => names.split(', ').map((name) => (value ? `${name} VALUE` : name)));
    };
    const observe = () =>
      [...box.polyrun('--help').matchAll(/^ {2}([a-z]+(?: [a-z]+)?) {2}/gm)].flatMap(([, command]) => [
        command,
        ...flagsOf(command).map((flag) => `${command} ${flag}`),
      ]);
    expect(expectNothingLost(observe, upgrade)).toEqual(expect.arrayContaining(['cache dir', 'run --dep VALUE']));
  });

  test('every JSON key is still there, with its type', ({ box, upgrade }) => {
    box.need('cc');
    box.write('a.h', '#define WORD "a"');
    box.write('a.c', cPrinting('WORD', '#include "a.h"'));
    box.write('setup.sh', withBlock('# ', 'setup: touch made\nbuild-env: [HOME]'));
    box.write('jobs', `${SHEBANG}### data # a.txt\na\n### sh polyrun\necho a\n### sh sh\necho b\n`);
    box.write('faulty.sh', `${SHEBANG}true`, 0o644);
    const shape = (line) => {
      const { stdout, stderr } = box.run(['polyrun', ...line.split(' ')]);
      expect(stdout, `${line}: ${stderr}`).not.toBe('');
      return shapeOf(JSON.parse(stdout)).map((key) => `${line} ${key}`);
    };
    const aboutScripts = ['explain --json a.c', 'explain --json setup.sh', 'explain --json jobs'];
    aboutScripts.push('cache info --json a.c', 'cache info --json setup.sh');
    const others = ['doctor --json', 'doctor --json a.c', 'doctor --json faulty.sh'];
    others.push('cache ls --json', 'template ls --json', 'section ls --json jobs');
    const observe = () => {
      box.polyrun('cache', 'clean');
      const unbuilt = aboutScripts.flatMap(shape).map((key) => `before a build, ${key}`);
      box.sh('./a.c && ./setup.sh && ./jobs');
      return [...unbuilt, ...[...aboutScripts, ...others].flatMap(shape)];
    };
    expect(expectNothingLost(observe, upgrade)).toContain('cache ls --json [].size: number');
  });

  test('every manifest key is still in the schema', ({ release }) => {
    const keysOf = (schema, at = '') => [
      ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => [
        at + key,
        ...keysOf(inner, `${at + key}.`),
      ]),
      ...(schema.anyOf ?? schema.oneOf ?? []).flatMap((inner) => keysOf(inner, at)),
    ];
    const [released, today] = [release, installed].map(({ home }) =>
      keysOf(JSON.parse(fs.readFileSync(`${home}/dist/manifest.schema.json`, 'utf8'))),
    );
    expect(released).toContain('container.dockerfile');
    expect(today).toEqual(expect.arrayContaining(released));
  });

  test('manifest keys and variables mean the same', ({ box, upgrade }) => {
    box.need('cc');
    const manifest = `source: saved.sh
files: {part: file}
setup: printf setup > made
inputs: [near]
build-env: [WORD]
build:
  - echo >> ${box.root}/compiles
  - echo $(cat part) $(cat "$POLYRUN_SETUP_DIR/made") $(cat "$POLYRUN_SCRIPT_DIR/near") $WORD > all
run: [sh, ./saved.sh, first]`;
    const script = box.write('a', withBlock('# ', manifest, 'echo $(cat "$POLYRUN_BUILD_DIR/all") $* $POLYRUN_SCRIPT'));
    const toml = '// +++ polyrun\n// lang = "c"\n// flags = [\'-DWORD="flag"\']\n// +++';
    box.write('b', cPrinting('WORD', toml));
    const check = () => {
      const run = (env) => box.run(['./a', 'last'], { env: { WORD: 'two', ...env } });
      box.write('near', 'near');
      expect(run({ WORD: 'one' }).stdout).toBe(`file setup near one first last ${script}\n`);
      expect(run().stdout).toContain('near two');
      box.write('near', 'edited');
      expect(run().stdout).toContain('edited two');
      const before = box.compiles;
      expect(run({ POLYRUN_FORCE: '1', POLYRUN_VERBOSE: '1' }).stderr).toContain('cat part');
      expect(box.compiles).toBe(before + 1);
      expect([box.out(['./b']), box.polyrun('cache', 'dir')]).toEqual(['flag', box.cache]);
    };
    check();
    upgrade();
    check();
  });

  test('exit codes are the same', ({ box, upgrade }) => {
    box.write('own.sh', `${SHEBANG}exit 7`);
    box.write('manifest.sh', withBlock('# ', 'no-such-key: 1'));
    box.write('build.sh', withBlock('# ', 'build: exit 3'));
    box.write('program', withBlock('# ', 'build: touch script && mkdir folder\nrun: ./folder'));
    box.write('tool', withBlock('# ', 'run: no-such-tool-q7z'));
    box.write('jobs', `${SHEBANG}### sh sh\nexit 4\n### sh sh\nexit 5\n`);
    const codes = {
      '--version': 0,
      '--no-such-flag own.sh': 2,
      'cache get no-such-name own.sh': 2,
      'manifest.sh': 125,
      'doctor manifest.sh': 125,
      'build.sh': 125,
      './program': 126,
      './tool': 127,
      './none': 127,
      'own.sh': 7,
      '--keep-going ./jobs': 4,
    };
    const observe = () =>
      Object.fromEntries(Object.keys(codes).map((line) => [line, box.run(['polyrun', ...line.split(' ')]).status]));
    expect(observe()).toEqual(codes);
    upgrade();
    expect(observe()).toEqual(codes);
  });
}
