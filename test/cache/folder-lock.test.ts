// The lock of systems other than Linux, which a variable selects here.
import fs from 'node:fs';
import { expect } from 'vitest';
import { test, withBlock } from '../support/sandbox';

const WAITERS = 6;

/** A script whose build logs itself and then stops at the gate. */
function gatedScript(box) {
  box.env.POLYRUN_TEST_FOLDER_LOCK = '1';
  // Far beyond the longest path of a socket.
  box.cache = `${box.root}/${'long'.repeat(40)}/cache`;
  box.env.POLYRUN_CACHE_DIR = box.cache;
  const gate = box.gate();
  box.write('a.sh', withBlock('# ', `setup: echo >> ${box.path('builds')}; ${gate.command}`, 'echo ran'));
  return gate;
}

function startWithOwnTmpdir(box) {
  const env = { TMPDIR: fs.mkdtempSync(`${box.root}/tmp-`), POLYRUN_VERBOSE: '1' };
  return box.start(['polyrun', 'a.sh'], { env });
}

async function kill(run) {
  process.kill(-run.child.pid, 'SIGKILL');
  await run.done;
}

test('one of many waiters takes over from each killed holder, whatever TMPDIR is', async ({ box }) => {
  const gate = gatedScript(box);
  const first = startWithOwnTmpdir(box);
  await gate.reached();
  let waiters = Array.from({ length: WAITERS }, () => startWithOwnTmpdir(box));
  for (const waiter of waiters) await waiter.sees(/waiting for another run/, 'stderr');
  expect(box.read('builds')).toHaveLength(1);

  await kill(first);
  await gate.reached();
  const holders = () => waiters.filter(({ text }) => text.stderr.includes('$ echo'));
  await expect.poll(holders, { timeout: 60_000 }).toHaveLength(1);
  const [second] = holders();
  waiters = waiters.filter((waiter) => waiter !== second);
  await kill(second);
  await gate.reached();
  await gate.open();
  for (const waiter of waiters) expect(await waiter.done).toMatchObject({ status: 0, stdout: 'ran\n' });
  expect(box.read('builds')).toHaveLength(3);
  box.polyrun('cache', 'clean');
  expect(box.list(box.cache)).toEqual([]);
});

test('cleaning spares a live holder, and leaves nothing of a killed one', async ({ box }) => {
  const gate = gatedScript(box);
  const holder = startWithOwnTmpdir(box);
  await gate.reached();
  expect(box.json('cache', 'ls', '--json')).toHaveLength(1);
  expect(box.polyrun('cache', 'clean')).toContain('in use');
  const waiter = startWithOwnTmpdir(box);
  await waiter.sees(/waiting for another run/, 'stderr');
  await kill(waiter);
  await kill(holder);
  box.polyrun('cache', 'clean');
  expect(box.list(box.cache)).toEqual([]);
});
