// In any sequence of changes, a run gives what a build in an empty cache gives, and builds only what it has not built.
// MODEL_STEPS and MODEL_SEED make it a long run.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { test } from '../../support/sandbox';
import { PROJECTS } from './projects';

const STEPS = Number(process.env.MODEL_STEPS ?? (process.env.SLOW_TESTS ? 420 : 210)) / Object.keys(PROJECTS).length;
const SEED = Number(process.env.MODEL_SEED ?? 14);
const HOURS = 60 * 60 * 1000;

function stepsOf({ neighbours, unrelated }) {
  const neighbour = fc.constantFrom(...Object.keys(neighbours));
  const version = fc.constantFrom(0, 1);
  const step = fc.oneof(
    { weight: 1, arbitrary: fc.tuple(fc.constant('edit'), version) },
    { weight: 3, arbitrary: fc.tuple(fc.constant('write'), neighbour, version) },
    { weight: 2, arbitrary: fc.tuple(fc.constant('remove'), neighbour) },
    { weight: 1, arbitrary: fc.tuple(fc.constant('touch'), neighbour) },
    { weight: 1, arbitrary: fc.tuple(fc.constant('swap')) },
    { weight: 2, arbitrary: fc.tuple(fc.constant('toggle'), fc.constantFrom(...unrelated)) },
    { weight: 5, arbitrary: fc.tuple(fc.constant('run')) },
  );
  return fc.sample(step, { seed: SEED, numRuns: STEPS });
}

class Model {
  /** What a build in an empty cache gave, for each state of the neighbours. */
  oracle = new Map();
  /** Those states, in as much as a build depends on them, that have been built. */
  built = new Set();

  constructor(box, project) {
    Object.assign(this, { box, project });
    const [first] = Object.keys(project.neighbours);
    for (const version of [1, 0]) {
      for (const [name, text] of Object.entries(project.fixed ?? {})) box.write(name, text);
      this.write(first, version);
      if (version === 1) fs.renameSync(box.path('lib'), box.path('../spare'));
    }
    this.edit(0);
  }

  /** With the same size and time as the last version, so that only content tells them apart. */
  save(name, text) {
    fs.utimesSync(this.box.write(name, text), 1000, 1000);
  }

  has = (name) => fs.existsSync(this.box.path(name));

  edit(version) {
    this.save(this.project.name, this.project.script(version));
  }

  write(name, version) {
    this.save(name, this.project.neighbours[name](version));
  }

  remove(name) {
    fs.rmSync(this.box.path(name), { force: true });
  }

  touch(name) {
    if (this.has(name)) fs.utimesSync(this.box.path(name), new Date(), new Date());
  }

  swap() {
    const [lib, spare, aside] = ['lib', '../spare', '../aside'].map((name) => this.box.path(name));
    fs.renameSync(lib, aside);
    fs.renameSync(spare, lib);
    fs.renameSync(aside, spare);
  }

  toggle(name) {
    if (this.has(name)) this.remove(name);
    else this.box.write(name, '');
  }

  stateOf(names) {
    const files = [this.project.name, ...names].filter((name) => name && this.has(name));
    const contentOf = (name) => (fs.statSync(this.box.path(name)).isFile() ? this.box.read(name) : null);
    return JSON.stringify(files.map((name) => [name, contentOf(name)]));
  }

  outcome(cache) {
    const { stdout, status } = this.box.run([`./${this.project.name}`], { env: { POLYRUN_CACHE_DIR: cache } });
    return { stdout, status };
  }

  expected() {
    const state = this.stateOf(Object.keys(this.project.neighbours));
    if (!this.oracle.has(state)) {
      const empty = fs.mkdtempSync(path.join(this.box.root, 'empty-'));
      this.oracle.set(state, this.outcome(empty));
      fs.rmSync(empty, { recursive: true });
    }
    return this.oracle.get(state);
  }

  countBuilds() {
    const builds = path.join(this.box.cache, 'polyrun-v1/builds');
    const keys = fs.existsSync(builds) ? fs.readdirSync(builds) : [];
    return keys.flatMap((key) => fs.readdirSync(path.join(builds, key))).length;
  }

  run() {
    const before = this.countBuilds();
    const outcome = this.outcome(this.box.cache);
    expect(outcome).toEqual(this.expected());
    const state = this.stateOf(this.project.reads(this.has));
    if (this.built.has(state)) expect(this.countBuilds(), 'a needless build').toBe(before);
    if (outcome.status === 0) this.built.add(state);
  }
}

test.for(Object.keys(PROJECTS))('%s', { timeout: 2 * HOURS }, (name, { box }) => {
  const project = PROJECTS[name];
  box.need(project.tool);
  box.context.skip(Boolean(project.needsObserver) && process.platform !== 'linux', 'needs Linux');
  const model = new Model(box, project);
  const steps = [['run'], ...stepsOf(project)];
  for (const [index, [action, ...values]] of steps.entries()) {
    try {
      model[action](...values);
    } catch (error) {
      error.message += `\nat step ${index} of seed ${SEED}, after ${JSON.stringify(steps.slice(Math.max(0, index - 12), index))}`;
      throw error;
    }
  }
  expect(model.built.size, 'the run must reach several builds').toBeGreaterThan(1);
});
