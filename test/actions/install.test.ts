import fs from 'node:fs';
import { expect } from 'vitest';
import { installed, SHEBANG, test } from '../support/sandbox';

const printing = (word) =>
  `${SHEBANG}#include <stdio.h>\nint main(int n, char **v) { printf("${word}"); while (*v) printf("[%s]", *v++); return n; }\n`;

test('a command is the script where it is, with its own name and arguments, and starts nothing else', ({ box }) => {
  box.need('cc');
  const command = `${box.env.HOME}/.local/bin/tool`;
  box.write('my "dir"/tool.c', printing('one'));
  expect(box.polyrun('install', 'my "dir"/tool.c')).toBe(
    `installed ${command}, but its folder is not on PATH: add it in your shell's start-up file`,
  );
  for (const word of ['one', 'one', 'two', 'two']) {
    if (box.read('my "dir"/tool.c') !== printing(word)) box.write('my "dir"/tool.c', printing(word));
    const result = box.run(['bash', '-c', String.raw`"$0" '' --help $'\xff'`, command], {
      cwd: '/',
      encoding: 'latin1',
    });
    expect(result).toMatchObject({ status: 4, stdout: `${word}[${command}][][--help][\xff]` });
  }
  box.write('my "dir"/tool.c', `${SHEBANG}int main(void) {}`);
  box.polyrun('build', command);
  expect(box.traced([command]).programs).toEqual(['tool', 'script']);
});

test('an interpreted script sees its own path, and follows a link that is moved', ({ box }) => {
  for (const name of ['v1', 'v2']) box.write(`${name}/a.sh`, 'echo "$0 $POLYRUN_SCRIPT_DIR $1"');
  box.sh('ln -s v1/a.sh now.sh');
  box.polyrun('install', 'now.sh', '--name', 'test', '--dir', box.bin);
  const run = ['env', 'test', 'x'];
  expect([box.out(run), box.cached(run)]).toEqual(Array(2).fill(`${box.path('now.sh')} ${box.path('v1')} x`));
  box.sh('ln -sf v2/a.sh now.sh');
  expect(box.out(['sh', `${box.bin}/test`, 'y'])).toBe(`${box.path('now.sh')} ${box.path('v2')} y`);
  expect(box.out(run)).toContain('v2');
});

test('commands are listed and removed in any folder, and no other file is touched', ({ box }) => {
  for (const name of ['a.sh', 'b.sh', 'other/a.sh', 'd/mine']) box.write(name, 'echo hi');
  fs.symlinkSync('nowhere', box.path('d/link'));
  for (const name of ['mine', 'link']) {
    expect(box.fails(125, ['polyrun', 'install', 'a.sh', '--dir', 'd', '--name', name])).toContain('did not install');
    box.fails(125, ['polyrun', 'uninstall', '--dir', 'd', name]);
  }
  for (const name of ['', '../a', 'polyrun']) box.fails(2, ['polyrun', 'install', 'a.sh', '--name', name]);
  box.write('python3.py', '');
  expect(box.fails(2, ['polyrun', 'install', 'python3.py'])).toContain('a program of that name');
  box.fails(2, ['polyrun', 'install', 'a.sh'], { env: { HOME: '' } });
  box.fails(127, ['polyrun', 'install', 'none.sh']);
  box.polyrun('install', 'other/a.sh', '--dir', 'd');
  expect(box.polyrun('install', 'a.sh', '--dir', 'd')).toContain(`in place of the one for ${box.path('other/a.sh')}`);
  box.polyrun('install', 'b.sh');
  fs.rmSync(box.path('a.sh'));
  expect(box.fails(127, ['d/a'])).toContain('polyrun uninstall a');
  expect(box.json('install', '--list', '--json')).toEqual([
    { name: 'a', path: box.path('d/a'), script: box.path('a.sh'), exists: false },
    { name: 'b', path: `${box.env.HOME}/.local/bin/b`, script: box.path('b.sh'), exists: true },
  ]);
  box.fails(125, ['polyrun', 'uninstall', 'a', 'c']);
  expect(box.fails(125, ['polyrun', 'uninstall', 'b.sh'])).toContain("did you mean 'b'?");
  box.polyrun('uninstall', 'a', 'b');
  expect([box.list('d'), box.read('d/mine'), box.json('install', '--list', '--json')]).toEqual([
    ['link', 'mine'],
    'echo hi',
    [],
  ]);
});

test("an edit that is given a command's path goes to its script", ({ box }) => {
  box.write('a.js', '// --- polyrun\n// deps: [is-number]\n// ---\n');
  box.write('jobs', '### one # sh sh\necho 1\n### two # sh sh\necho 2\n');
  for (const name of ['a.js', 'jobs']) box.polyrun('install', name, '--dir', 'd');
  box.polyrun('remove', 'd/a', 'is-number');
  box.polyrun('section', 'rm', 'd/jobs', 'one');
  expect(box.read('a.js') + box.read('jobs')).not.toMatch(/is-number|one/);
});

test.for(['npm', 'pnpm'])('commands and shims survive an upgrade by %s', (manager, { box }) => {
  const bin = box.path('the prefix/bin');
  fs.mkdirSync(bin, { recursive: true });
  box.env.PATH = `${bin}:${process.cwd()}/node_modules/.bin:${process.env.PATH}`;
  const install = (version) => {
    box.sh(`tar xf '${installed.tarball}' && cd package && npm pkg delete scripts && npm pkg set version=${version}`);
    box.sh(`sed -i 's/"0\\.1\\.0"/"${version}"/' package/dist/chunks/main.cjs && tar czf ${version}.tgz package`);
    const place = manager === 'npm' ? ['--prefix', box.path('the prefix')] : [];
    const result = box.run([manager, 'add', '--global', ...place, '--prefer-offline', box.path(`${version}.tgz`)], {
      env: { PNPM_HOME: bin },
    });
    expect(result.status, result.stdout + result.stderr).toBe(0);
    expect(result.stdout + result.stderr).not.toMatch(/warn/i);
  };
  install('7.0.0');
  box.write('a.ts', 'console.log(process.argv[2] as string)');
  box.polyrun('install', 'a.ts', '--dir', box.bin);
  box.shims('aliesce');
  expect(box.out([`${box.bin}/aliesce`, '--version'])).toContain('7.0.0');
  install('8.0.0');
  box.sh(`rm -rf 'the prefix'/bin/global/*/.pnpm/*7.0.0*`);
  expect(box.out([`${box.bin}/aliesce`, '--version'])).toMatch(/aliesce.*8\.0\.0/);
  expect([box.out([`${box.bin}/a`, 'one']), box.cached([`${box.bin}/a`, 'two'])]).toEqual(['one', 'two']);
  box.polyrun('shim', 'remove', '--dir', box.bin);
  expect(box.list(box.bin)).toEqual(['a']);
});
