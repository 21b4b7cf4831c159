// The second promise: what a release stored opens, whole. A build or a set of dependencies may be made again,
// so nothing here counts builds or looks at keys.
import fs from 'node:fs';
import { expect } from 'vitest';
import { cPrinting, SHEBANG, scriptisto, withBlock } from '../support/sandbox';

const python = {
  file: 'a.py',
  old: 'six==1.15.0',
  open: 'six>=1.15',
  code: 'import six; print(six.__version__)',
  output: '1.15.0',
};
/** `output` comes only from the version `old`, and a newer one satisfies `open`. */
const ECOSYSTEMS = {
  uv: { ...python, tool: 'uv' },
  pip: { ...python, tool: 'python3' },
  npm: {
    tool: 'npm',
    file: 'a.js',
    old: 'is-number@6.0.0',
    open: 'is-number@>=6',
    code: 'console.log(require("is-number/package.json").version);',
    output: '6.0.0',
  },
  Go: {
    tool: 'go',
    file: 'a.go',
    old: 'github.com/google/uuid@v1.3.0',
    open: 'github.com/google/uuid',
    code: `package main
import ("fmt"; "runtime/debug"; _ "github.com/google/uuid")
func main() { info, _ := debug.ReadBuildInfo(); fmt.Println(info.Deps[0].Version) }`,
    output: 'v1.3.0',
  },
  Maven: {
    tool: 'mvn',
    file: 'a.java',
    old: 'org.apache.commons:commons-text:1.10.0',
    open: 'org.apache.commons:commons-text:[1.10.0,1.12.0]',
    code: `public class A { public static void main(String[] words) {
  System.out.println(org.apache.commons.text.WordUtils.class.getPackage().getImplementationVersion());
} }`,
    output: '1.10.0',
  },
  Cargo: {
    tool: 'cargo',
    file: 'a.rs',
    old: 'unicode-xid@=0.2.1',
    open: 'unicode-xid@0.2',
    code: 'fn main() { println!("Unicode {}", unicode_xid::UNICODE_VERSION.0); }',
    output: 'Unicode 13',
  },
};

/** Runs a script of each kind that leaves something in the cache, and returns the entries. */
function fillCache(box) {
  box.need('cc');
  const scripts = {
    'a.c': cPrinting('"c"'),
    'a.js': `${SHEBANG}console.log("js");`,
    'a.ts': `${SHEBANG}console.log("ts" as string);`,
    'setup.sh': withBlock('# ', 'setup: echo setup > made', 'cat "$POLYRUN_SETUP_DIR/made"'),
    old: scriptisto('# ', 'script_src: script\nbuild_cmd: chmod +x script', 'echo scriptisto'),
    jobs: `${SHEBANG}### a.txt\ndata\n### c polyrun\n${cPrinting('"section"').replace(SHEBANG, '')}### sh sh >< >1<\ncat $1\n`,
  };
  for (const [name, text] of Object.entries(scripts)) box.write(name, text);
  const names = Object.keys(scripts);
  const runAll = () =>
    expect(names.map((name) => box.polyrun(`./${name}`)).join(' ')).toBe('c js ts setup scriptisto section\ndata');
  runAll();
  const entries = box.json('cache', 'ls', '--json');
  expect(new Set(entries.flatMap((entry) => entry.scripts))).toEqual(new Set(names.map((name) => box.path(name))));
  return { entries, names, runAll };
}

const remaining = (entries) => entries.filter(({ dir }) => fs.existsSync(dir));

export function storedTests(test) {
  test('its cache entries are listed, and their scripts run', ({ box, upgrade }) => {
    const { entries, runAll } = fillCache(box);
    upgrade();
    const listed = box.json('cache', 'ls', '--json');
    for (const { kind, dir, scripts, language } of entries)
      expect(listed).toContainEqual(expect.objectContaining({ kind, dir, scripts, language }));
    runAll();
  });

  test.for(['clean', 'prune --max-size 0'])('its cache entries are removed by cache %s', (words, { box, upgrade }) => {
    const { entries } = fillCache(box);
    upgrade();
    box.polyrun('cache', ...words.split(' '));
    expect([remaining(entries), box.json('cache', 'ls', '--json')]).toEqual([[], []]);
  });

  test('its cache entries are removed script by script', ({ box, upgrade }) => {
    const { entries, names } = fillCache(box);
    const ofC = ({ scripts }) => scripts.includes(box.path('a.c'));
    upgrade();
    box.polyrun('cache', 'prune');
    expect(remaining(entries)).toEqual(entries);
    box.polyrun('cache', 'clean', 'a.c');
    expect(remaining(entries)).toEqual(entries.filter((entry) => !ofC(entry)));
    for (const name of names) fs.rmSync(box.path(name));
    box.polyrun('cache', 'prune');
    expect(remaining(entries)).toEqual([]);
  });

  // The process id tells one run of `setup` from another.
  test.for([
    ['shared', 'setup: echo $$ > made'],
    ['located', 'inputs: [near]\nsetup: echo $$ $(cat "$POLYRUN_SCRIPT_DIR/near") > made'],
    ['with files', 'files: {lib/part: word}\nsetup: echo $$ $(cat lib/part) > made'],
    ['with build-env', 'build-env: [WORD, UNSET]\nsetup: echo $$ $WORD > made'],
    ['beside build', 'build-env: [WORD]\nsetup: echo $$ > made\nbuild: cp main.sh built\nrun: sh ./built'],
  ])('a setup folder is kept and not made again: %s', ([kind, manifest], { box, upgrade }) => {
    const counted = manifest.replace('setup: ', `setup: echo >> ${box.root}/compiles; `);
    const write = (name, more = '') =>
      box.write(name, withBlock('# ', counted, `echo "$POLYRUN_SETUP_DIR"; cat "$POLYRUN_SETUP_DIR/made"${more}`));
    box.env.WORD = 'word';
    box.write('near', 'near');
    const released = box.out([write('a.sh')]);
    expect(released).toMatch(/\n\d+/);
    upgrade();
    expect(box.out(['./a.sh'])).toBe(released);
    // After an edit no old build or launch record leads to the folder.
    expect(box.out([write('a.sh', '; echo edited')])).toBe(`${released}\nedited`);
    expect(box.out([write(kind === 'located' ? 'b.sh' : 'elsewhere/b.sh')])).toBe(released);
    expect(box.compiles).toBe(1);
  });

  test('a scriptisto folder is kept, and its build_once_cmd is not run again', ({ box, upgrade }) => {
    const manifest = `script_src: script
files: [{path: part, content: word}]
build_once_cmd: echo >> ${box.root}/compiles; echo $$ $(cat part) > once
build_cmd: chmod +x script`;
    const code = 'cd "$SCRIPTISTO_CACHE_DIR"; pwd; echo run >> state; cat once state';
    box.write('a', scriptisto('# ', manifest, code));
    const released = box.polyrun('./a');
    expect(released).toMatch(/\n\d+ word\nrun$/);
    upgrade();
    expect(box.polyrun('./a')).toBe(`${released}\nrun`);
    box.write('a', scriptisto('# ', manifest, `${code}; echo edited`));
    expect([box.polyrun('./a'), box.compiles]).toEqual([`${released}\nrun\nrun\nedited`, 1]);
  });

  test.for(Object.keys(ECOSYSTEMS))('a lock file for %s is obeyed', (name, { box, upgrade }) => {
    const { tool, file, old, open, code, output } = ECOSYSTEMS[name];
    box.need(tool);
    const hasUv = (folder) => fs.existsSync(`${folder}/uv`);
    if (name === 'pip')
      box.env.PATH = box.env.PATH.split(':')
        .filter((folder) => !hasUv(folder))
        .join(':');
    const [before, now] = [old, open].map((dep) => {
      box.write(file, withBlock(file === python.file ? '# ' : '// ', `deps: [${JSON.stringify(dep)}]`, code));
      box.polyrun('lock', '--force', file);
      return JSON.parse(box.read(`${file}.lock`));
    });
    // The lock that the release would have written when the old version was the newest.
    expect(now.sets[0].pins).not.toEqual(before.sets[0].pins);
    now.sets[0].pins = before.sets[0].pins;
    const lock = JSON.stringify(now);
    box.write(`${file}.lock`, lock);
    expect(box.polyrun(file)).toBe(output);
    upgrade();
    expect(box.polyrun(file)).toBe(output);
    // With nothing installed, only the lock file can pick the old version.
    box.polyrun('cache', 'clean');
    expect([box.polyrun(file), box.read(`${file}.lock`)]).toEqual([output, lock]);
  });

  test('templates of your own are found, and scripts from its built-in ones run', ({ box, upgrade }) => {
    box.need('cc');
    const text = `${SHEBANG}echo "mine, é"\n`;
    // The second one shadows a built-in template.
    for (const name of ['mine', 'bash']) box.polyrun('template', 'import', box.write(`${name}.sh`, text));
    const own = () => box.json('template', 'ls', '--json').filter(({ origin }) => origin !== 'built-in');
    const released = own();
    expect(released.map(({ name }) => name).sort()).toEqual(['bash', 'mine']);
    const builtIn = ['files', 'node', 'typescript'];
    for (const name of builtIn) box.polyrun('new', name, name);
    upgrade();
    expect(own()).toMatchObject(released);
    for (const { name } of released) {
      box.polyrun('new', name, `from-${name}.sh`);
      expect([box.read(`from-${name}.sh`), box.out([`./from-${name}.sh`])]).toEqual([text, 'mine, é']);
    }
    for (const name of builtIn) expect(box.out([`./${name}`, 'you'])).toBe('Hello, you!');
    box.polyrun('template', 'rm', 'mine');
    expect(own().map(({ name }) => name)).toEqual(['bash']);
  });
}
