// Runs one program under polyrun and under its language's own tool, and compares what they print and their status.
import fs from 'node:fs';
import { expect } from 'vitest';

/**
 * `files` maps a path to its text, or to `{ link }`. `own` is the tool's command line and `ours` polyrun's.
 * Both run in one folder, so paths may be compared too. `options` are those of `box.run`.
 */
export function expectSame(box, { files, own, ours, status = 0, ...options }) {
  for (const [name, content] of Object.entries(files)) {
    const isText = typeof content === 'string';
    box.write(name, isText ? content : '');
    if (isText) continue;
    fs.rmSync(box.path(name));
    fs.symlinkSync(content.link, box.path(name));
  }
  const outcome = (words) => {
    const { stdout, stderr, status, signal } = box.run(words, options);
    return { result: { stdout, status, signal }, stderr };
  };
  // polyrun goes first, so that it finds nothing that the tool left behind.
  const runs = [outcome(ours), outcome(ours)];
  const expected = outcome(own);
  // Two programs that both fail to start would agree too.
  expect(expected.result.status, expected.stderr).toBe(status);
  expect(expected.result.stdout, 'the program must print something').not.toBe('');
  for (const { result, stderr } of runs) expect(result, stderr).toEqual(expected.result);
  return runs[0];
}
