// Ordinary machines that are not the usual one.
import fs from 'node:fs';
import { expect } from 'vitest';
import { cPrinting, SHEBANG, test, withBlock } from '../support/sandbox';

const LIMITED = ['bash', '-c', 'ulimit -v 8000000; exec "$@"', 'bash'];

test('under a limit on addresses, scripts run and share their builds with other runs', ({ box }) => {
  box.wrapCompiler();
  box.write('a.ts', 'export const word: string = "ts"; console.log(word);');
  expect(box.out([...LIMITED, 'polyrun', 'a.ts'])).toBe('ts');
  // Every length of what is left after the hash's stripes, and more than one chunk.
  const lengths = [...Array(70).keys(), 300_000];
  for (const length of lengths) box.write(`in/${length}`, Buffer.alloc(length, `\xfe${length}`, 'latin1'));
  box.write('a.c', withBlock('// ', 'inputs: [in]', cPrinting('"c"').replace(SHEBANG, '')));
  expect(box.out([...LIMITED, 'polyrun', 'a.c'])).toBe('c');
  for (const length of lengths) fs.utimesSync(box.path(`in/${length}`), 1, 1);
  expect([box.polyrun('run', 'a.c'), box.compiles]).toEqual(['c', 1]);
});

const PYTHON = `${SHEBANG}# /// script
# dependencies = ["six"]
# ///
import os, shutil, six, sys
print(os.path.samefile(os.path.dirname(shutil.which("python")), sys.prefix + "/bin") and "ok")`;
const JAVA =
  'import picocli.CommandLine;\nclass A { public static void main(String[] a) { CommandLine.tracer(); System.out.print("ok"); } }';

test.for([
  ['Java', ['javac'], 'S.java', 'class S { public static void main(String[] a) { System.out.print("ok"); } }'],
  ['Java with a jar', ['mvn'], 'A.java', withBlock('// ', 'deps: ["info.picocli:picocli:4.7.6"]', JAVA)],
  ['Rust', ['cargo'], 'a.rs', withBlock('// ', 'deps: [itoa]', 'fn main() { print!("ok") }')],
  ['Python with uv', ['uv'], 'a.py', PYTHON],
  ['Python with pip', ['python3'], 'a.py', PYTHON],
])("a colon in the cache's path: %s", ([title, tools, name, text], { box }) => {
  box.need(...tools);
  if (title.endsWith('pip'))
    box.env.PATH = box.env.PATH.split(':')
      .filter((each) => !fs.existsSync(`${each}/uv`))
      .join(':');
  box.env.POLYRUN_CACHE_DIR = box.path('10:30');
  box.write(name, text);
  expect([box.polyrun(name), box.cached(['polyrun', name])]).toEqual(['ok', 'ok']);
  box.sh('rm -r ~/.local/state/polyrun');
  expect(box.polyrun(name)).toBe('ok');
  expect(box.polyrun('cache', 'dir')).toBe(box.path('10:30'));
  box.polyrun('cache', 'clean');
  expect(box.list('10:30')).toEqual([]);
});

test("a comma in the cache's path", ({ box }) => {
  box.need('rustc');
  box.env.POLYRUN_CACHE_DIR = box.path('Doe, J');
  box.write('a.rs', 'fn main() { print!("ok") }');
  expect([box.polyrun('a.rs'), box.cached(['polyrun', 'a.rs'])]).toEqual(['ok', 'ok']);
});

test('a setup folder stays in use when the cache is reached by another name', ({ box }) => {
  box.write('a.sh', withBlock('# ', 'setup: echo $$ > id', 'cat "$POLYRUN_SETUP_DIR/id"'));
  const id = box.polyrun('a.sh');
  fs.symlinkSync(box.cache, box.path('a:b'));
  expect(box.out(['polyrun', 'run', 'a.sh'], { env: { POLYRUN_CACHE_DIR: box.path('a:b') } })).toBe(id);
});

test('a cache on a read-only mount is called that', ({ box }) => {
  box.context.skip(box.run(['unshare', '-rm', 'true']).status !== 0, 'needs a mount namespace');
  box.write('a.sh', 'echo hi');
  const lines = 'mkdir ../cache; mount -t tmpfs -o ro,mode=700 none ../cache; polyrun a.sh';
  expect(box.fails(125, ['unshare', '-rm', 'sh', '-c', lines])).toContain('read-only file system');
});

test.for([[{}], [{ POLYRUN_TEST_FOLDER_LOCK: '1' }]])(
  'a build that waits for itself is an error (%j)',
  ([env], { box }) => {
    box.write('a.sh', withBlock('# ', 'setup: polyrun "$POLYRUN_SCRIPT"'));
    box.write('b.sh', withBlock('# ', 'build: polyrun "$POLYRUN_SCRIPT_DIR/c.sh"'));
    box.write('c.sh', withBlock('# ', 'setup: polyrun "$POLYRUN_SCRIPT_DIR/b.sh"'));
    for (const name of ['a.sh', 'b.sh'])
      expect(box.fails(125, ['polyrun', name], { env, timeout: 60_000 })).toContain('cannot run its own script');
  },
);
