// An npm lock is obeyed exactly, or the run fails and says why.
import fs from 'node:fs';
import { expect } from 'vitest';
import { test, writeScript } from './registry';
import { NPM_VERSIONS, useNpm } from './versions';

function pinsOf(box) {
  return JSON.parse(JSON.parse(box.read('a.js.lock')).sets[0].pins['package-lock.json'].join('\n')).packages;
}

test.for(NPM_VERSIONS)('npm %s installs what was locked, whatever is newer or is set', (version, { box, registry }) => {
  useNpm(box, version);
  const publishAll = (number) => {
    for (const name of ['open', 'ranged', 'real', 'inner', 'peer', 'extra', 'under']) registry.publish(name, number);
    registry.publish('tagged', number, {}, 'next');
    registry.publish('foreign', number, { os: ['aix'], dependencies: { below: '*' } });
    registry.publish('future', number, { engines: { node: '>=999' } });
    registry.publish('outer', number, {
      dependencies: { inner: 'latest' },
      optionalDependencies: { extra: '*', foreign: '*', future: '*' },
      peerDependencies: { peer: '*' },
    });
    return registry.repository('cloned', number);
  };
  registry.publish('below', '1.0.0');
  const repository = publishAll('1.0.0');
  const local = registry.tarball('local', '1.0.0', { dependencies: { under: 'latest', open: '0.1.0' } });
  registry.publish('open', '0.1.0', {}, 'old');
  const deps = {
    open: 'open@1.0.0',
    'ranged@>=1': 'ranged@1.0.0',
    'tagged@next': 'tagged@1.0.0',
    'alias@npm:real@latest': 'real@1.0.0',
    outer: 'outer@1.0.0(inner@1.0.0,extra@1.0.0,peer@1.0.0)',
    [`cloned@${repository}#main`]: 'cloned@1.0.0',
    [`fetched@${registry.publish('fetched', '1.0.0')}`]: 'fetched@1.0.0',
    [`local@file:${local}`]: 'local@1.0.0(under@1.0.0,open@0.1.0)',
    [`linked@file:${registry.folder('linked', '1.0.0')}`]: 'linked@1.0.0',
  };
  writeScript(box, Object.keys(deps));
  box.polyrun('lock', 'a.js');
  publishAll('2.0.0');
  box.polyrun('cache', 'clean');
  const settings = `omit[]=optional\nomit[]=peer\nlegacy-peer-deps=true\ninstall-strategy=linked\npackage-lock=false
package-lock-only=true\nsave=false\nlockfile-version=1\nomit-lockfile-registry-resolved=true\nbefore=2000-01-01`;
  fs.appendFileSync(`${box.env.HOME}/.npmrc`, settings);
  expect(box.out(['./a.js'], { env: { NODE_ENV: 'production' } })).toBe(Object.values(deps).join(' '));
});

test('locking again keeps the pins that still fit', ({ box, registry }) => {
  const publishAll = (number) => {
    for (const name of ['inner', 'moved', 'freed', 'raised', 'added', 'one', 'two']) registry.publish(name, number);
    registry.publish('open', number, { dependencies: { inner: 'latest' } });
  };
  publishAll('1.0.0');
  writeScript(box, ['open', 'moved', 'freed@1.0.0', 'raised@1', 'alias@npm:one']);
  box.polyrun('lock', 'a.js');
  publishAll('2.0.0');
  registry.publish('moved', '3.0.0', {}, 'next');
  writeScript(box, ['open', 'moved@next', 'freed', 'raised@latest', 'alias@npm:two', 'added']);
  box.polyrun('lock', 'a.js');
  expect(box.polyrun('a.js')).toBe(
    'open@1.0.0(inner@1.0.0) moved@3.0.0 freed@1.0.0 raised@2.0.0 two@2.0.0 added@2.0.0',
  );
  const pins = pinsOf(box);
  expect([pins[''].dependencies.open, pins['node_modules/open'].dependencies.inner]).toEqual(['latest', 'latest']);
});

test('a new package moves a pin only if it needs a newer peer', ({ box, registry }) => {
  for (const name of ['open', 'ranged', 'host']) registry.publish(name, '1.0.0');
  writeScript(box, ['open', 'ranged@1', 'host']);
  box.polyrun('lock', 'a.js');
  for (const name of ['open', 'ranged', 'host']) registry.publish(name, '1.1.0');
  registry.publish('user', '1.0.0', { dependencies: { open: '^1.1', ranged: '^1.1' } });
  writeScript(box, ['open', 'ranged@1', 'host', 'user']);
  box.polyrun('lock', 'a.js');
  expect(box.polyrun('a.js')).toBe('open@1.0.0 ranged@1.0.0 host@1.0.0 user@1.0.0(open@1.1.0,ranged@1.1.0)');
  registry.publish('plugin', '1.0.0', { peerDependencies: { host: '^1.1' } });
  box.polyrun('add', 'a.js', 'plugin');
  expect(box.polyrun('a.js')).toContain('host@1.1.0');
});

test('an edited section keeps its own pins', ({ box, registry }) => {
  for (const name of ['one', 'two', 'added']) registry.publish(name, '1.0.0');
  const section = (deps, code = '') => `### js polyrun\n// --- polyrun\n// deps: [${deps}]\n// ---\n${code}\n`;
  for (const deps of ['two', 'two, added']) {
    box.write('jobs', `#!/usr/bin/env polyrun\n${section('one')}${section(deps, 'console.log(require("two"))')}`);
    box.polyrun('lock', 'jobs');
    registry.publish('two', '2.0.0');
  }
  expect(box.polyrun('jobs')).toBe('two@1.0.0');
});

test('--check fails for pins that a run would refuse', ({ box, registry }) => {
  registry.publish('inner', '1.0.0');
  registry.publish('outer', '1.0.0', { dependencies: { inner: '1' } });
  writeScript(box, ['outer']);
  box.polyrun('lock', 'a.js');
  box.write('a.js.lock', box.read('a.js.lock').replace('node_modules/inner', 'node_modules/other'));
  expect(box.fails(1, ['polyrun', 'lock', '--check', 'a.js'])).toContain('does not match what npm installed');
});

test('a lock that was made without peers gets none, nor is it held to a release age', ({ box, registry }) => {
  useNpm(box, '11');
  for (const number of ['1.0.0', '2.0.0']) registry.publish('host', number);
  registry.publish('absent', '1.0.0');
  registry.publish('plugin', '1.0.0', { peerDependencies: { host: '1', absent: '*' } });
  writeScript(box, ['plugin', 'host']);
  box.out(['polyrun', 'lock', 'a.js'], { env: { npm_config_legacy_peer_deps: 'true' } });
  expect(box.out(['./a.js'], { env: { npm_config_min_release_age: '99999' } })).toBe(
    'plugin@1.0.0(host@2.0.0) host@2.0.0',
  );
});

test('an install that differs from the lock fails, names the package, and is not kept', ({ box, registry }) => {
  for (const name of ['extra', 'inner', 'more']) registry.publish(name, '1.0.0');
  registry.publish('inner', '2.0.0');
  const needing = (dependencies) =>
    registry.tarball('local', '1.0.0', { dependencies, optionalDependencies: { extra: '*' } });
  writeScript(box, [`local@file:${needing({ inner: '1' })}`]);
  box.polyrun('lock', 'a.js');
  for (const [dependencies, message] of [
    [{ inner: '2' }, 'inner is locked at 1.0.0, but npm installed 2.0.0'],
    [{ inner: '1', more: '1' }, 'more is not locked, but npm installed 1.0.0'],
    [{}, 'inner is locked at 1.0.0, but npm left it out'],
  ]) {
    needing(dependencies);
    expect(box.fails(125, ['./a.js'])).toMatch(new RegExp(`${message}\n.*polyrun lock ./a.js`));
  }
  needing({ inner: '1' });
  const file = registry.fileOf('extra/-/extra-1.0.0.tgz');
  fs.renameSync(file, `${file}.away`);
  const env = { npm_config_cache: box.path('empty') };
  expect(box.fails(125, ['./a.js'], { env })).toContain('extra is locked at 1.0.0, but npm could not fetch it');
  fs.renameSync(`${file}.away`, file);
  expect(box.out(['./a.js'])).toBe('local@1.0.0(inner@1.0.0,extra@1.0.0)');

  needing({ inner: '*', more: '1' });
  expect(box.fails(1, ['polyrun', 'lock', '--check', 'a.js'])).toContain('more is not locked');
  box.polyrun('lock', 'a.js');
  expect(box.out(['./a.js'])).toBe('local@1.0.0(inner@1.0.0,more@1.0.0,extra@1.0.0)');
});
