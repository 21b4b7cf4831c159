import net from 'node:net';
import { expect } from 'vitest';
import { cPrinting, test, withBlock } from '../support/sandbox';

async function freePort() {
  const server = net.createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return String(port);
}

test('with sccache, a second and empty cache gets every dependency as a hit', async ({ box }) => {
  box.need('cargo', 'sccache');
  const env = { RUSTC_WRAPPER: 'sccache', SCCACHE_DIR: box.path('../sccache'), SCCACHE_SERVER_PORT: await freePort() };
  const count = (kind) =>
    Number(new RegExp(`^Cache ${kind} +(\\d+)`, 'm').exec(box.out(['sccache', '-s'], { env }))[1]);
  const code = 'fn main() { println!("{}", itoa::Buffer::new().format(semver::Version::new(1, 2, 3).minor)); }';
  box.write('a.rs', withBlock('// ', 'deps: [itoa=1, semver=1]', code));
  box.run(['sccache', '--start-server'], { env, stdio: 'ignore' });
  try {
    expect(box.out(['./a.rs'], { env })).toBe('2');
    expect([count('hits'), count('misses')]).toEqual([0, 2]);
    expect(box.out(['./a.rs'], { env: { ...env, POLYRUN_CACHE_DIR: box.path('../second') } })).toBe('2');
    expect([count('hits'), count('misses')]).toEqual([2, 2]);
  } finally {
    box.run(['sccache', '--stop-server'], { env });
  }
});

test('with CC="ccache cc", a second and empty cache gets a hit, and still sees a header change', ({ box }) => {
  box.need('cc', 'ccache');
  const env = { CC: 'ccache cc', CCACHE_DIR: box.path('../ccache') };
  const second = { env: { ...env, POLYRUN_CACHE_DIR: box.path('../second') } };
  box.write('a.h', '#define WORD "old"');
  box.write('a.c', cPrinting('WORD', '#include "a.h"'));
  expect([box.out(['./a.c'], { env }), box.out(['./a.c'], second)]).toEqual(['old', 'old']);
  expect(box.out(['ccache', '--print-stats'], { env })).toMatch(/^(direct|preprocessed)_cache_hit\t1$/m);
  box.write('a.h', '#define WORD "new"');
  expect(box.out(['./a.c'], second)).toBe('new');
});
