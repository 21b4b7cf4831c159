// Earlier releases, installed from git's history, to compare today's package with.
import fs from 'node:fs';
import { beforeAll, describe, expect } from 'vitest';
import { install } from '../support/install';
import { test as base, installed, Sandbox, which } from '../support/sandbox';

/** Add each release here. None is ever taken out. */
const RELEASES = [{ version: '0.1.0', commit: '5e66aa330a54cce187b982f7a68bd60a3e93b893' }];

function installRelease(commit) {
  const box = new Sandbox();
  const git = (...words) => box.run(['git', '-C', process.cwd(), ...words]);
  if (!which('git') || git('cat-file', '-e', `${commit}^{commit}`).status !== 0) return undefined;
  expect(git('archive', '--output', box.path('source.tar'), commit).stderr).toBe('');
  const steps = 'tar xf source.tar && npm ci --ignore-scripts --prefer-offline && npm run build';
  const { status, stderr } = box.run(['sh', '-c', steps]);
  expect(status, stderr).toBe(0);
  return install(box.dir, box.root, box.env);
}

/**
 * Declares tests for each release. Their sandbox starts with that release as its `polyrun`,
 * and `upgrade()` puts today's in its place.
 */
export function forEachRelease(declare) {
  describe.for(RELEASES)('after release $version', ({ commit }) => {
    let release: ReturnType<typeof installRelease>;
    beforeAll(() => {
      release = installRelease(commit);
    });
    const test = base.extend({
      release: async ({ box }, use) => {
        box.context.skip(!release, `needs git and a clone with the history back to ${commit.slice(0, 7)}`);
        box.env.PATH = box.env.PATH.replace(installed.bin, release.bin);
        expect(fs.realpathSync(box.sh('command -v polyrun'))).toContain(release.home);
        await use(release);
      },
      upgrade: async ({ box, release }, use) => {
        await use(() => {
          box.env.PATH = box.env.PATH.replace(release.bin, installed.bin);
        });
      },
    });
    declare(test);
  });
}
