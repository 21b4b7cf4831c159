import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { test as base, SHEBANG } from '../support/sandbox';

const test = base.extend({
  box: async ({ box }, use) => {
    box.shims('aliesce');
    box.aliesce = (text, ...words) => {
      if (text !== undefined) box.write('src.txt', text);
      return box.run(['aliesce', ...words], { stdio: ['ignore', 'pipe', 'pipe'] });
    };
    await use(box);
  },
});

test.for([
  ['', false, 'No tag data found for script no. 1\n'],
  ['! sh sh', false, 'Bypassing script no. 1 (! applied)\n'],
  ['sh', true, 'Not running file no. 1 (no values)\n'],
  ['sh ! sh', true, 'Not running file no. 1 (! applied)\n'],
  ['! label #sh sh', true, ''],
])('the tag data %j', ([data, isSaved, stderr], { box }) => {
  expect(box.aliesce(`###${data}\necho ran\n`)).toMatchObject({ status: 0, stderr, stdout: stderr ? '' : 'ran\n' });
  expect(fs.existsSync(box.path('scripts/src.sh'))).toBe(isSaved);
});

test('save paths', ({ box }) => {
  const rows = {
    rb: 'scripts/jobs.rb',
    'tally.spec.rb': 'scripts/tally.spec.rb',
    '.env': 'scripts/.env',
    'lib/tally.rb': 'lib/tally.rb',
    'lib/rb': 'lib/jobs.rb',
    './tally.rb': './tally.rb',
    '>/lib/tally.rb': 'scripts/lib/tally.rb',
    '>/rb': 'scripts/jobs.rb',
    Makefile: 'scripts/jobs.Makefile',
    '~/a.rb': '~/a.rb',
    '!x.sh': 'scripts/!x.sh',
    '../up/a.rb': '../up/a.rb',
  };
  box.write(
    'jobs.v2.txt',
    Object.keys(rows)
      .map((path) => `### ${path} ls\n`)
      .join(''),
  );
  expect(box.aliesce(undefined, 'jobs.v2.txt').stdout).toBe(`${Object.values(rows).join('\n')}\n`);
  expect(box.aliesce(undefined, '-d', 'out/', '-o', '1,4', 'jobs.v2.txt').stdout).toBe('out//jobs.rb\nlib/tally.rb\n');
});

test.for([
  ['p\n', 'p', 'p'],
  ['\np\n\n', '\np\n', '\np'],
  ['p\n\n\n', 'p\n\n', 'p\n'],
  ['', '', ''],
])('the saved bytes of %j', ([body, inMiddle, atEnd], { box }) => {
  box.write('scripts/b.x', 'old', 0o700);
  box.aliesce(`### a.x\n${body}### b.x\n${body}`);
  expect([box.read('scripts/a.x'), box.read('scripts/b.x')]).toEqual([inMiddle, atEnd]);
  expect(['a.x', 'b.x'].map((name) => fs.statSync(box.path(`scripts/${name}`)).mode & 0o100)).toEqual([0, 0o100]);
});

test.for([
  ['sh printf [%s] "a $X * | ! >log', '["a][$X][*][|][!][>log][scripts/src.sh]'],
  ['sh echo \\n', '\\n scripts/src.sh\n'],
  ['sh echo ><.out >0< "$#" | tr s S', 'ScriptS/Src.Sh.out ScriptS/Src.Sh 0\n'],
])('the command of %j', ([data, stdout], { box }) => {
  expect(box.aliesce(`### x # ${data}\n`, 'src.txt', 'dropped').stdout).toBe(stdout);
});

test('--list, --only, and the preface, which wins', ({ box }) => {
  const text = '### rb ruby\n### tally # rb  ruby\n###tally#rb\n### # rb\n###\n';
  expect(box.aliesce(text, '-l')).toMatchObject({
    stdout: '1: rb ruby\n2: tally : rb  ruby\n3:tally: rb\n4: : rb\n5: \n',
    stderr: '',
  });
  const numbers = (only) => box.aliesce(text, '-o', '9', '--only', only, '--list').stdout.replace(/:.*\n/g, '');
  expect(['5 , 1-2,2', '7-5,9', '1-2-3', 'tally'].map(numbers)).toEqual(['125', '', '12', '23']);
  expect(box.aliesce(text, '-o', '2-')).toMatchObject({ status: 1, stderr: expect.stringContaining("'2-'") });
  expect(box.list()).toEqual(['src.txt']);
  expect(box.aliesce('Notes.\n-o 2\n### sh ls\n### py ls\n', '-o', '1', '-d', 'tmp').stdout).toBe('tmp/src.py\n');
  expect(box.aliesce('No scripts.\n')).toMatchObject({ status: 0, stdout: '', stderr: '' });
});

test('--init, --push, --edit, --version, --help and piped paths', ({ box }) => {
  expect(box.aliesce(undefined).status).toBe(1);
  expect(box.aliesce(undefined, '-h', '-i').stdout).toMatch(/^Created .*'src\.txt'\n$/);
  expect(box.aliesce(undefined, '-l')).toMatchObject({ status: 0, stdout: '' });
  expect(box.aliesce(undefined, '--init').status).toBe(1);
  box.write('a b', 'echo a\n');
  expect(box.aliesce('top\n', '--push', ' sh sh ', 'a b').stdout).toMatch(
    /^Appended '### sh sh' .*'a b' .*'src\.txt'\n$/,
  );
  expect(box.sh('(sleep 0.2; echo a b) | aliesce -l')).toMatch(/^Appended '### !'/);
  expect(box.aliesce(undefined, '-l', '-e', '2', '###x#sh').stdout).toMatch(/^Updated .* 2 .*'###x#sh'\n$/);
  expect(box.read('src.txt')).toBe('top\n\n### sh sh\n\necho a\n\n###x#sh\n\necho a\n');
  expect(box.aliesce(undefined, '-p', 'sh', 'none').status).toBe(1);
  expect(box.aliesce(undefined, '-v').stdout).toMatch(/^aliesce v1\.23\.4/);
  expect(box.aliesce(undefined, '--help').stdout).toContain('--push LINE FILE');
});

test('a cached run starts no Node, with or without a named source', ({ box }) => {
  const options = { stdio: ['ignore', 'pipe', 'pipe'] };
  box.write('src.txt', '#!/usr/bin/env -S aliesce -d out\n### sh sh\necho "$0"\n');
  for (const [words, output] of [
    [['aliesce'], 'scripts'],
    [['aliesce', '-d', 'x'], 'x'],
    [['aliesce', 'src.txt'], 'scripts'],
    [['./src.txt'], 'out'],
  ]) {
    box.out(words, options);
    expect(box.cached(words, options)).toBe(`${output}/src.sh`);
  }
  expect(box.out(['aliesce'], { input: box.write('a', 'x') })).toMatch(/^Appended/);
  expect(box.aliesce('### sh echo new\n').stdout).toBe('new scripts/src.sh\n');
});

describe("aliesce's bugs", () => {
  test('1: only three # in column 0 start a script', ({ box }) => {
    const body = ' ### sh a\nx ### y\n#### rb\n########';
    expect(box.aliesce(`### md cat\n${body}\n###`)).toMatchObject({ status: 0, stdout: body });
  });
  test('2: a failure is the exit status', ({ box }) => {
    expect(box.aliesce('### sh sh\nexit 7\n### sh sh\necho on\n')).toMatchObject({ status: 7, stdout: 'on\n' });
  });
  test("3: the stem is that of the file's name", ({ box }) => {
    for (const name of ['./a.txt', 'sub/a.txt', box.path('a.txt'), '.a']) {
      box.write(name, '### sh ls\n');
      expect(box.aliesce(undefined, name).stdout).toBe('scripts/a.sh\n');
    }
  });
  test('4: piped data never changes the source', ({ box }) => {
    const text = '#!/usr/bin/env aliesce\n### sh sh\ncat\n';
    box.write('src.txt', text);
    expect(box.sh('echo src.txt | ./src.txt; echo src.txt | polyrun src.txt')).toBe('src.txt\nsrc.txt');
    box.write('real', 'x');
    box.fails(1, ['aliesce'], { input: 'real data\n' });
    expect(box.read('src.txt')).toBe(text);
  });
  test('5: a # in a command is no label', ({ box }) => {
    expect(box.aliesce('### sh echo a#b\n### sh script # sh echo c#d\n').stdout).toBe(
      'a#b scripts/src.sh\nc#d scripts/src.sh\n',
    );
  });
  test('6: references work forwards, with --only and past 127', ({ box }) => {
    const text = `### sh echo "é>130<" 'a>b<c'; cat >130<\n${'### !\n'.repeat(128)}### txt\ndata\n`;
    expect(box.aliesce(text, '-o', '1')).toMatchObject({ status: 0, stdout: 'éscripts/src.txt a>b<c\ndata' });
  });
  test('7: every placeholder is replaced, as one word', ({ box }) => {
    const { stdout } = box.aliesce(`### a.x\n### b.x printf [%s] >1<,>2< "a  ><" '><'\n`, '-d', 'my $dir');
    expect(stdout).toBe('[my $dir/a.x,my $dir/b.x][a  my $dir/b.x][my $dir/b.x]');
  });
  test('8: flags may follow the source, and bad ones are errors', ({ box }) => {
    expect(box.aliesce('### sh ls\n', 'src.txt', '-l').stdout).toBe('1: sh ls\n');
    expect(box.aliesce(undefined, '-d', '-l').stdout).toBe('./-l/src.sh\n');
    expect(box.aliesce(undefined, '--lsit').stderr).toContain("did you mean '--list'?");
    expect(box.aliesce(undefined, '-o').stderr).toContain('-o needs SET');
  });
  test('9: prose sets no option, and the preface never edits', ({ box }) => {
    const text = 'use -l to see\n--push sh src.txt\n--init\n### sh echo\n';
    expect([box.aliesce(text).stdout, box.read('src.txt')]).toEqual(['scripts/src.sh\n', text]);
  });
  test('10: --edit changes one line', ({ box }) => {
    box.write('plain', '#!/x\r\n###a.x\r\n###  b.x\r\n');
    box.write('.aliesce_tmp/keep', '');
    box.aliesce(undefined, '-e', '1', 'c.x', 'plain');
    expect([box.read('plain'), box.list('.aliesce_tmp')]).toEqual(['#!/x\r\n### c.x\r\n###  b.x\r\n', ['keep']]);
    expect(box.aliesce(undefined, '-e', '3', 'c.x', 'plain').status).toBe(1);
  });
  test("11: under polyrun's rules the last line is whole, and a pushed tag line is refused", ({ box }) => {
    box.write('own', `${SHEBANG}### txt while read -r line; do echo "$line"; done < ><\na\nb`);
    expect(box.out(['./own'])).toBe('a\nb');
    box.write('notes', 'a\n### Title\n');
    expect(box.aliesce('', '-p', 'md', 'notes').stderr).toContain('notes:2:1: this line would start a section');
  });
  test('12: a source may start with any character', ({ box }) => {
    for (const start of ['\ufeff', '日本\n'])
      expect(box.aliesce(`${start}### sh echo\n`).stdout).toBe('scripts/src.sh\n');
  });
  test('13: the notes of a starter file are never tags, and are saved as they are', ({ box }) => {
    const notes = "a tag head ('###') and more\n###[ label #] <OUTPUT changed";
    expect(box.aliesce(`${notes}\n### txt cat\n${notes}\n`).stdout).toBe(notes);
  });
  test('14: the source is never overwritten', ({ box }) => {
    expect(box.aliesce('### txt\nx\n', '-d', '.')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('over its own source'),
    });
    expect(box.read('src.txt')).toBe('### txt\nx\n');
  });
});
