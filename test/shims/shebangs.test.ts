// A replaced tool's options in a shebang count under `polyrun FILE` as they do through its shim.
import fs from 'node:fs';
import { expect } from 'vitest';
import { scriptisto, test } from '../support/sandbox';

const DEBUG = 'fn main() { print!("{}", cfg!(debug_assertions)); }\n#[test] fn passes() {}';

test.for([
  ['rust-script --debug', 'true'],
  ['rust-script --test', '1 passed'],
  ['cargo-script --debug', 'true'],
  ['run-cargo-script --debug', 'true'],
  ['cargo-eval --debug --', 'true'],
  ['cargo eval --debug --', 'true'],
  ['cargo script --debug', 'true'],
])('%s means the same by both roads', ([command, output], { box }) => {
  box.need('cargo');
  box.shims('rust-script', 'cargo-script', 'run-cargo-script', 'cargo-eval');
  box.write('a', `#!/usr/bin/env -S ${command}\n${DEBUG}`);
  expect(box.polyrun('./a')).toContain(output);
  expect(box.out(['./a'])).toContain(output);
  // rustup gives Cargo's subcommands a RUSTUP_TOOLCHAIN, which is a build's input.
  if (!command.startsWith('cargo ')) expect(box.entries()).toHaveLength(1);
});

test("a shim that is called by hand does not read the shebang's options", ({ box }) => {
  box.need('rustc');
  box.shims('rust-script');
  box.write('a.rs', `#!/usr/bin/env -S rust-script --debug\n${DEBUG}`);
  expect(box.out(['rust-script', 'a.rs'])).toBe('false');
});

test('aliesce', ({ box }) => {
  box.write('a', '#!/usr/bin/env -S aliesce -o 2 --dest out\n### sh sh\necho one\n### sh sh\necho two\n');
  expect(box.polyrun('./a')).toBe('two');
  expect(box.list()).toEqual(['a', 'out']);
  expect(box.polyrun('--only', '1', './a')).toBe('one');
});

test.for([
  [`#!/usr/bin/env -S rust-script --novel --debug -f\n${DEBUG}`, ['--novel', '--force']],
  [`#!/usr/bin/env -S rust-script --debug -t 1.2.3\n${DEBUG}`, ['--toolchain 1.2.3']],
  [`#!/usr/bin/env -S cargo +1.2.3 -q -Zscript -Zgc --locked\n${DEBUG}`, ['+1.2.3', '--locked', '-Zgc']],
  [
    scriptisto('# ', 'script_src: a.sh\ntarget_bin: a.sh\ntarget_interpreter: sh', 'printf true').replace(
      'env scriptisto',
      'env -S scriptisto -x',
    ),
    ['-x'],
  ],
])('what cannot be honoured is named at the build (%#)', ([text, words], { box }) => {
  box.need('rustc');
  box.write('a', text);
  const stderr = words.map((word) => `polyrun: ./a:1: '${word}' in the shebang is ignored\n`).join('');
  expect(box.run(['polyrun', './a'])).toMatchObject({ stdout: 'true', stderr, status: 0 });
  expect(box.polyrun('./a')).toBe('true');
});

test('+TOOLCHAIN counts from the moment that it is installed', ({ box }) => {
  box.need('rustup');
  const real = box.sh('rustc --print sysroot');
  Object.assign(box.env, { RUSTUP_HOME: box.path('rustup'), RUSTUP_TOOLCHAIN: 'usual' });
  const install = (name) => {
    box.write(`${name}/bin/rustc`, `#!/bin/sh\nWHICH=${name} exec '${real}/bin/rustc' "$@"`);
    fs.mkdirSync(box.path(`${name}/lib`));
    box.sh(`rustup toolchain link ${name} ${name} 2>&1`);
  };
  box.write('a.rs', '#!/usr/bin/env -S cargo +other -Zscript\nfn main() { print!(env!("WHICH")); }');
  install('usual');
  for (const _ of [1, 2]) expect(box.run(['polyrun', 'a.rs']).stdout).toBe('usual');
  install('other');
  expect(box.polyrun('a.rs')).toBe('other');
});

test("a relative folder in a shebang follows the caller's", ({ box }) => {
  box.need('rustc');
  const file = box.write('a.rs', '#!/usr/bin/env -S rust-script -b .\nprint!(env!("RUST_SCRIPT_BASE_PATH"));');
  box.write('d/keep', '');
  for (const cwd of ['.', '.', 'd']) expect(box.out(['polyrun', file], { cwd })).toBe(box.path(cwd));
});
