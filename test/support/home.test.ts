import fs from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { borrowFrom } from './home';
import { cPrinting, Sandbox, SHEBANG, test } from './sandbox';

test("a person's settings do not reach a sandbox, but their mirrors and download caches do", ({ box }) => {
  box.need('cc', 'cargo', 'go', 'git');
  const mirror = 'http://127.0.0.1:9/';
  const home = box.path('person');
  const startUp = box.write(`${home}/.bashrc`, 'echo from the start-up file');
  box.write(`${home}/.gitconfig`, `[user]\nname = person\n[http]\nproxy = ${mirror}`);
  box.write(`${home}/.npmrc`, `registry=${mirror}\nglobal=true`);
  box.write(`${home}/.cargo/config.toml`, `build.rustflags = ["--bad"]\nregistries.own.index = "sparse+${mirror}"`);
  box.write(`${home}/.config/go/env`, `GOFLAGS=-tags=person\nGOPROXY=${mirror}`);
  box.write(`${home}/.config/polyrun/templates/own.sh`, 'echo own');
  const env = {
    PATH: process.env.PATH,
    RUSTUP_HOME: box.env.RUSTUP_HOME,
    RUSTUP_TOOLCHAIN: box.env.RUSTUP_TOOLCHAIN,
    HOME: home,
    SHLVL: '0',
    BASH_ENV: startUp,
    CFLAGS: '--bad',
    RUSTFLAGS: '--bad',
    POLYRUN_VERBOSE: '1',
  };
  onTestFinished(() => vi.unstubAllEnvs());
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  expect(box.run(['bash', '-c', ':'], { env }).stdout).toBe('from the start-up file\n');

  const inner = new Sandbox(box.context, borrowFrom(env));
  inner.write('a.c', cPrinting('"c"'));
  inner.write('a.rs', `${SHEBANG}fn main() { println!("rust"); }`);
  expect(inner.sh('./a.c; ./a.rs')).toBe('c\nrust');
  expect(inner.json('template', 'ls', '--json').map(({ name }) => name)).not.toContain('own');
  expect(inner.sh('go env GOFLAGS GOPROXY GOMODCACHE')).toBe(`\n${mirror}\n${home}/go/pkg/mod`);
  expect(inner.sh('git config --global --list')).toBe(`http.proxy=${mirror}`);
  expect(inner.sh('for key in global registry cache; do npm config get $key; done')).toBe(
    `false\n${mirror}\n${home}/.npm`,
  );
  expect(inner.read(`${inner.env.HOME}/.cargo/config.toml`)).toContain(mirror);
  expect(fs.realpathSync(`${inner.env.HOME}/.cargo/registry`)).toBe(`${home}/.cargo/registry`);
});
