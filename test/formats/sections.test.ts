import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import { expect } from 'vitest';
import { SHEBANG, test } from '../support/sandbox';

const C = (text) => `#include <stdio.h>\nint main(int n, char **a) { printf("${text}%s\\n", n > 1 ? a[1] : ""); }\n`;
const built = (box, ...words) => {
  const { stderr, status } = box.run(['polyrun', '--verbose', ...words]);
  expect(status, stderr).toBe(0);
  return [...new Set([...stderr.matchAll(/building section (\d+)/g)].map((match) => Number(match[1])))].sort();
};

test('each section is cached on its own, and only a compiled one by its place', ({ box }) => {
  box.need('cc', 'rustc', 'python3');
  const parts = [
    `### c polyrun\n${C('c')}`,
    '### rs polyrun\nfn main() { println!("rs"); }\n',
    '### py polyrun\nimport sys; print(sys.argv)\n',
  ];
  const write = () => box.write('jobs', SHEBANG + parts.join(''));
  write();
  expect(built(box, './jobs')).toEqual([1, 2, 3]);
  box.out(['./jobs']);
  expect(box.cached(['./jobs', '--x'])).toBe("c--x\nrs\n['./jobs', '--x']");
  for (const [index, from, to] of [
    [0, 'c%s', 'C%s'],
    [1, 'rs polyrun', 'new # rs polyrun'],
    [2, 'sys.argv', '3'],
  ]) {
    parts[index] = parts[index].replace(from, to);
    write();
    expect(box.json('explain', '--json', './jobs').reasons).toMatchObject([
      { message: expect.stringMatching(`^section ${index + 1}`) },
    ]);
    expect(built(box, './jobs')).toEqual([index + 1]);
  }
  box.polyrun('section', 'move', 'jobs', '3', '1');
  expect(built(box, './jobs')).toEqual([2, 3]);
  expect(box.out(['./jobs'])).toBe('3\nC\nrs');
  expect(box.list()).toEqual(['jobs']);
});

test.for([
  ['cc', 'c', 'int main(void) {\n  oops;\n}', /jobs:13:3[\s\S]* 13 \| {3}oops/],
  ['rustc', 'rs', 'fn main() {\n  oops;\n}', /--> \.\/jobs:13:3[\s\S]*\n13 \| {3}oops/],
  ['go', 'go', 'package main\nfunc main() { oops }', /jobs:13:15/],
  ['javac', 'java', 'class A {\n oops }', /jobs:13:/],
  ['node', 'ts', '\nlet = = 1', /jobs:13:/],
  ['sh', 'sh', '# --- polyrun\n# flagz: []\n# ---', /jobs:13:3: unknown key/],
])('an error of %s gives the line in the file, before anything runs', ([tool, extension, code, place], { box }) => {
  box.need(tool);
  box.write('jobs', `${SHEBANG}### sh sh\ntouch ran${'\n'.repeat(8)}### ${extension} polyrun\n${code}\n`);
  expect(box.fails(125, ['./jobs'])).toMatch(place);
  expect(box.list()).toEqual(['jobs']);
});

test('sections build in parallel and run in order', async ({ box }) => {
  box.context.skip(os.availableParallelism() < 2, 'needs two cores');
  box.sh('mkfifo meet');
  const section = (build, word) =>
    `### sh polyrun\n# --- polyrun\n# build: ${build} ${box.path('meet')}\n# run: echo ${word}\n# ---\n`;
  box.write('jobs', SHEBANG + section('cat', 'first') + section('echo >', 'second'));
  expect(box.out(['./jobs'])).toBe('first\nsecond');
});

test('arguments, input, references, options and sections as files', ({ box }) => {
  box.need('cc');
  const lines = [
    '### plain # sh sh',
    'read -r line; echo "$line $#" "$1"',
    '### shell # sh sh >< "$@" "$(cat >5<)" | tr a-z A-Z',
    'echo "$@"; cat',
    '### c polyrun --debug >< "$(cat \'>5<\')" | rev',
    `#include "word.h"\n${C('" WORD "')}### word.h`,
    '#define WORD "w"',
    "### it's.txt",
    'data',
  ];
  box.write('my jobs', `${SHEBANG}${lines.join('\n')}\n`);
  const env = { POLYRUN_CACHE_DIR: box.path("../a 'cache") };
  expect(box.out(['./my jobs', 'a b', ''], { input: 'one\ntwo\n', env })).toBe('one 2 a b\nA B  DATA\nTWO\natadw');
  expect(box.out(['polyrun', '--only', 'shell,3', './my jobs'], { input: '' })).toBe('DATA\natadw');
  expect(box.fails(2, ['polyrun', '--only', 'shel', './my jobs'])).toContain("did you mean 'shell'?");
  expect(box.fails(2, ['polyrun', '--only', '9', './my jobs'])).toContain('no section 9');
});

test('a failure stops the run unless --keep-going, and its status is the first', ({ box }) => {
  box.write('jobs', `${SHEBANG}### sh sh\necho 1; exit 3\n### sh sh\necho 2; exit 4\n### sh sh\necho 3\n`);
  expect(box.run(['./jobs'])).toMatchObject({
    status: 3,
    stdout: '1\n',
    stderr: 'polyrun: ./jobs: section 1 failed with status 3\n',
  });
  expect(box.run(['polyrun', '--keep-going', 'jobs'])).toMatchObject({ status: 3, stdout: '1\n2\n3\n' });
  box.write('jobs', `${SHEBANG}### sh sh\nkill -9 $$\n### sh no-such-program\n`);
  expect(box.run(['./jobs']).status).toBe(137);
  expect(box.fails(127, ['polyrun', '--only', '2', 'jobs'])).toContain('no-such-program');
});

test('Ctrl-C ends the run, even if the section catches it', async ({ box }) => {
  box.write(
    'jobs',
    `${SHEBANG}--keep-going\n### sh sh\ntrap 'echo caught; exit 0' INT; echo ready; while :; do :; done\n### sh sh\necho later\n`,
  );
  // Many times, since the section's end races with the driver's own signal.
  for (let round = 0; round < 40; round++) {
    const run = box.start(['./jobs']);
    await once(run.child.stdout, 'data');
    process.kill(-run.child.pid, 'SIGINT');
    expect(await run.done).toMatchObject({ signal: 'SIGINT', stdout: 'ready\ncaught\n' });
  }
});

test('a signal reaches the running section once, sent to the run or to its group', async ({ box }) => {
  box.need('python3');
  const code = [
    'import os, signal as s',
    'wanted = {s.SIGUSR1, s.SIGUSR2, s.SIGTERM}',
    's.pthread_sigmask(s.SIG_BLOCK, wanted)',
    'print(input(), s.getsignal(s.SIGINT) != s.SIG_IGN, s.getsignal(s.SIGQUIT) != s.SIG_IGN, flush=True)',
    'while (got := s.sigwait(wanted)) != s.SIGTERM: print(got.name, flush=True)',
    'print("end")',
  ];
  box.write('jobs', `${SHEBANG}### py polyrun >< x\n${code.join('\n')}\n### sh sh\necho later\n`);
  const run = box.start(['./jobs']);
  run.child.stdin.write('input\n');
  await run.sees('input');
  process.kill(run.child.pid, 'SIGUSR1');
  await run.sees('SIGUSR1');
  process.kill(-run.child.pid, 'SIGUSR2');
  await run.sees('SIGUSR2');
  // Signals that come together cannot be told apart.
  await new Promise((resolve) => setTimeout(resolve, 300));
  process.kill(run.child.pid, 'SIGTERM');
  expect(await run.done).toMatchObject({
    signal: 'SIGTERM',
    stdout: 'input True True\nSIGUSR1\nSIGUSR2\nend\n',
    stderr: '',
  });
});

test.for([
  ['cc', 'c', '#include <assert.h>\nint main(void) { assert(__LINE__ != 6); }'],
  ['rustc', 'rs', 'fn main() {\n  panic!() }'],
  ['go', 'go', 'package main\nfunc main() { panic(1) }'],
  ['javac', 'java', 'class A { public static void main(String[] a) {\n throw new Error(); } }'],
])('a program built by %s reports its line in the file', ([tool, extension, code], { box }) => {
  box.need(tool);
  box.write('jobs', `${SHEBANG}### txt\n\n### ${extension} polyrun\n${code}\n`);
  expect(box.run(['./jobs']).stderr).toMatch(new RegExp(`jobs\\.${extension}:6\\b`));
});

test('a value is one word of text, and is never an old one', ({ box }) => {
  const lines = [
    '#!/usr/bin/env -S polyrun --var B=shebang --var C=shebang',
    '--var A="0  7" --var B=preface --var E',
    '### sh printf [%s] >{A}< >{B}<->{C}< >{E}<',
    "### sh printf [%s] \">{E}<\" '>{E}<' \"`printf %s >{E}<`\" $'\\x41\\'>{E}<' \"$(case a in a) printf %s >{E}<;; esac)\" '>{other}<'; sh ><",
    'printf [%s] "$A" "$E" ">{A}<"',
  ];
  box.write('jobs', `${lines.join('\n')}\n`);
  const words = ['polyrun', '--var', 'C=given', '--dest', 'o', 'jobs'];
  const expected = (E) =>
    `[0  7][shebang-given][${E}][o/jobs.sh][${E}][${E}][${E}][A'${E}][${E}][>{other}<][0  7][${E}][>{A}<]`;
  expect(box.run(words, { env: { E: '' } })).toMatchObject({
    stdout: expected(''),
    stderr: expect.stringContaining('jobs:4: no --var gives other'),
  });
  const E = '$(touch x) `touch x` \'"; * \\\n>1<';
  expect(box.cached(words, { env: { E } })).toBe(expected(E));
  expect(box.fails(125, words)).toContain('the variable E is not set');
  expect(box.fails(2, ['polyrun', '--var', '1=2', 'jobs'])).toContain('NAME=VALUE');
  expect(box.fails(2, ['polyrun', '--var', 'stem=2', 'jobs'])).toContain('cannot give stem');
});

test('several paths, and values in them', ({ box }) => {
  const tag = '### a.sh + >{TO}</>{stem}<.>{ext}< + >{dir}</txt echo >{source}< >{dir}< "`echo ><`"';
  const text = `${SHEBANG}--var TO --dest o\n${tag}\nbody\n`;
  box.write('jobs.txt', text);
  for (const TO of ['one', 't w`o'])
    expect([box.out(['./jobs.txt'], { env: { TO } }), box.read(`${TO}/jobs.sh`)]).toEqual([
      `${fs.realpathSync(box.path('jobs.txt'))} o o/a.sh`,
      'body\n',
    ]);
  box.cached(['./jobs.txt'], { env: { TO: 't w`o' } });
  expect(box.list('o')).toEqual(['a.sh', 'jobs.txt']);
  expect(box.fails(125, ['./jobs.txt'])).toContain('jobs.txt:3:12: the variable TO is not set');
  expect(box.json('section', 'ls', '--json', 'jobs.txt')).toMatchObject([
    { path: 'o/a.sh', otherPaths: ['>{TO}</jobs.sh', 'o/jobs.txt'], command: expect.stringMatching(/^echo/) },
  ]);
  box.polyrun('section', 'add', '--at', '1', 'jobs.txt', 'b.md + c.md !', box.write('body', 'z\n'));
  expect(box.read('jobs.txt')).toBe(text.replace('###', '### b.md + c.md !\nz\n###'));
});

test.for([SHEBANG, ''])('parallel runs do not disturb each other, with %j', async (shebang, { box }) => {
  box.need('flock');
  const gate = box.gate();
  box.write('jobs', `${shebang}### sh [ -z "$HOLD" ] || { ${gate.command}; }; sh ><\necho one\n### sh sh\necho two\n`);
  const first = box.start(['polyrun', 'jobs'], { env: { HOLD: '1' } });
  await gate.reached();
  expect(box.polyrun('jobs')).toBe('one\ntwo');
  await gate.open();
  expect((await first.done).stdout).toBe('one\ntwo\n');
});

test.for([
  ['### sh cat >7<', '4:12: there is no section 7'],
  ['### sh cat >3<\n### ! txt', '4:12: section 3 is not saved'],
  ['### out/ sh', "4:5: 'out/' does not name a file"],
  ['### c polyrun --debgu', "did you mean '--debug'?"],
  ['### c polyrun now', 'polyrun >< now'],
  ['### xyz polyrun', '4:5: cannot tell the language of jobs.xyz'],
  ['### >/../a.sh sh', 'leaves the output folder'],
  ['### ./jobs.txt', 'over its own source'],
  ['### ./link.txt', 'over its own source'],
  ['### txt + >{source}<', 'over its own source'],
  ['### a.>{ext}<', '4:7: >{ext}< is the extension of the first path'],
])('%j is an error before anything is written', ([tag, message], { box }) => {
  const text = `${SHEBANG}### ./first.sh sh\ntouch ran\n${tag}\n`;
  fs.symlinkSync(box.write('jobs.txt', text), box.path('link.txt'));
  expect(box.fails(125, ['./jobs.txt'])).toContain(message);
  expect([box.list(), box.read('jobs.txt')]).toEqual([['jobs.txt', 'link.txt'], text]);
});

test('what is a tag-line file, and --head', ({ box }) => {
  box.write('banner', `${SHEBANG}### Install dependencies\necho no\n`);
  expect(box.fails(125, ['./banner'])).toContain('cannot tell the language');
  box.write('a.sh', `${SHEBANG}### sh cat\necho comment\n`);
  box.write('b', `${SHEBANG}# --- polyrun\n# lang: sh\n# ---\n### sh cat\necho comment\n`);
  expect(box.sh('./a.sh; ./b')).toBe('comment\ncomment');
  expect(box.fails(2, ['polyrun', '--only', '1', 'a.sh'])).toContain('for tag-line files');
  box.write('c', `${SHEBANG}--head %%\n%% md cat\n### Title\n`);
  box.write('d', `${SHEBANG}%% md cat\n### Title\n`);
  expect(box.sh('./c; polyrun --head %% d')).toBe('### Title\n### Title');
});

test('the command line wins over the preface; build saves without running; the template works', ({ box }) => {
  box.need('cc');
  box.write('jobs', `${SHEBANG}-o 2 --dest a\n### one.sh sh\necho 1\n### two.sh sh\necho 2\n`);
  expect(box.sh('./jobs; polyrun --only 1 --dest b jobs; polyrun build --only 1-2 --dest c jobs')).toBe('2\n1');
  expect(['a', 'b', 'c'].map((folder) => box.list(folder))).toEqual([['two.sh'], ['one.sh'], ['one.sh', 'two.sh']]);
  box.polyrun('new', 'sections', 't');
  expect(box.out(['./t', 'you'])).toBe('Hello from C, you!\nHello from Node, you!\nHello from sh, you!');
});

test('the section commands renumber references, or refuse', ({ box }) => {
  box.write('jobs', `${SHEBANG}### data # txt\nx\n### sh cat >1< >+03<\n### lib/a.txt !\ny\n`);
  const section = (...words) => box.polyrun('section', words[0], 'jobs', ...words.slice(1));
  expect(box.fails(125, ['polyrun', 'section', 'rm', 'jobs', 'data'])).toContain(
    'jobs:4:12: section 2 needs section 1',
  );
  section('move', '3', '1');
  section('add', '--at', '1', 'new # md', box.write('body', 'z'));
  box.out(['polyrun', 'section', 'add', '--stdin', 'jobs'], { input: 'body\n' });
  section('edit', 'data', 'csv');
  section('rm', 'new');
  expect(box.read('jobs')).toBe(`${SHEBANG}### lib/a.txt !\ny\n### csv\nx\n### sh cat >2< >1<\n### !\nz\n`);
  expect(JSON.parse(section('ls', '--json')).map(({ path }) => path)).toEqual([
    'lib/a.txt',
    '$POLYRUN_OUTPUT_DIR/jobs.csv',
    '$POLYRUN_OUTPUT_DIR/jobs.sh',
    null,
  ]);
  expect(box.out(['./jobs'])).toBe('x\ny');
});

test('an edit keeps the encoding, line ends, mode and link', ({ box }) => {
  const encoded = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  fs.chmodSync(box.write('real', encoded('#!/x\r\n### a.sh\r\n1\r\n###b.sh\r\n2')), 0o751);
  fs.symlinkSync('real', box.path('link'));
  box.polyrun('section', 'move', 'link', '2', '1');
  expect(fs.readFileSync(box.path('real'))).toEqual(encoded('#!/x\r\n###b.sh\r\n2\r\n### a.sh\r\n1'));
  expect([fs.statSync(box.path('real')).mode & 0o777, fs.readlinkSync(box.path('link'))]).toEqual([0o751, 'real']);
});

test.for([
  ['### b # sh\xa0sh', 'jobs:4:11: this tag line has a no-break space'],
  ['### b.sh\tsh', 'jobs:4:9: this tag line has a tab'],
  ['### sh polyrun\u2009--debug', 'jobs:4:15: this tag line has an unusual space (U+2009)'],
  ['### !\xa0sh sh', 'jobs:4:6: this tag line has a no-break space'],
])('another blank between the words of %j is named', ([tag, message], { box }) => {
  box.write('jobs', `#!/usr/bin/env polyrun\n### my\xa0label # my\xa0file.sh sh\necho one\n${tag}\necho two\n`);
  expect(box.fails(125, ['./jobs'])).toContain(message);
  box.write('jobs', box.read('jobs').replace(tag, '### sh sh'));
  expect(box.out(['./jobs'])).toBe('one\ntwo');
});
