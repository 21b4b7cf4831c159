// Install scripts, and packages from git or a URL, which npm 12 blocks unless it is told otherwise.
import fs from 'node:fs';
import { expect } from 'vitest';
import { settle, withBlock } from '../../support/sandbox';
import { BUILDS, test, writeScript } from './registry';
import { useNpm } from './versions';

/** One package with an install script for each way in which npm knows a package. */
function withInstallScripts(registry) {
  for (const name of ['addon', 'real']) registry.publish(name, '1.0.0', BUILDS);
  return [
    'addon',
    'alias@npm:real',
    `fetched@${registry.serve('fetched.tgz', fs.readFileSync(registry.tarball('fetched', '1.0.0', BUILDS)))}`,
    `linked@file:${registry.folder('linked', '1.0.0', BUILDS)}`,
    `local@file:${registry.tarball('local', '1.0.0', BUILDS)}`,
  ];
}
const UNBUILT = ['addon', 'real', 'fetched', 'linked', 'local'].map((name) => `${name}@1.0.0`);
const BUILT = UNBUILT.map((each) => `${each}(built)`).join(' ');

function withIndirectAddresses(registry) {
  const fetched = registry.serve('far.tgz', fs.readFileSync(registry.tarball('far', '1.0.0', BUILDS)));
  registry.publish('outer', '1.0.0', {
    dependencies: { cloned: registry.repository('cloned', '1.0.0'), far: fetched },
  });
  return 'outer@1.0.0(cloned@1.0.0,far@1.0.0(built))';
}

test.for(['10', '11'])('npm %s runs and fetches all, trusted or not', (version, { box, registry }) => {
  useNpm(box, version);
  const outer = withIndirectAddresses(registry);
  writeScript(box, [...withInstallScripts(registry), 'outer'], ['addon']);
  expect(box.polyrun('a.js')).toBe(`${BUILT} ${outer}`);
});

test('npm 12 blocks install scripts: each build says which, and the hint lets them run', async ({ box, registry }) => {
  useNpm(box, '12');
  const deps = withInstallScripts(registry);
  writeScript(box, deps);
  await settle();
  const { status, stdout, stderr } = box.run(['./a.js']);
  expect([status, stdout.trim()]).toEqual([0, UNBUILT.join(' ')]);
  expect(stderr).toContain('npm blocked the install scripts of addon, alias, fetched, linked, local,');
  expect(box.cached(['./a.js'])).toBe(UNBUILT.join(' '));

  box.write('b.js', withBlock('// ', JSON.stringify({ deps }), "require('addon/built')"));
  expect(box.run(['polyrun', 'build', 'b.js']).stderr).toBe(stderr);
  expect(box.fails(1, ['./b.js'])).toContain(stderr);

  writeScript(box, deps, JSON.parse(/\[.*\]/.exec(stderr)[0]));
  expect(box.polyrun('a.js')).toBe(BUILT);
});

test("a blocked set is made again when npm or the user's settings change", ({ box, registry }) => {
  useNpm(box, '12');
  for (const name of ['mine', 'named', 'other']) registry.publish(name, '1.0.0', BUILDS);
  writeScript(box, ['mine', 'named', 'other'], ['named']);
  expect(box.run(['./a.js']).stdout).toBe('mine@1.0.0 named@1.0.0(built) other@1.0.0\n');
  fs.appendFileSync(`${box.env.HOME}/.npmrc`, 'allow-scripts=mine\n');
  expect(box.run(['./a.js']).stdout).toBe('mine@1.0.0(built) named@1.0.0(built) other@1.0.0\n');
  fs.rmSync(`${box.bin}/npm`);
  useNpm(box, '11');
  expect(box.polyrun('a.js')).toBe('mine@1.0.0(built) named@1.0.0(built) other@1.0.0(built)');
});

test('npm 12 fetches what another package takes from git or a URL only if it is trusted', ({ box, registry }) => {
  useNpm(box, '12');
  const output = withIndirectAddresses(registry);
  writeScript(box, ['outer'], ['cloned']);
  expect(box.fails(125, ['./a.js'])).toMatch(/npm blocks far, which comes from http.*\n.*\["cloned", "far"\]/);
  writeScript(box, ['outer'], ['cloned', 'far']);
  box.polyrun('lock', 'a.js');
  expect(box.polyrun('a.js')).toBe(output);
  writeScript(box, ['outer'], ['far']);
  expect(box.fails(125, ['./a.js'])).toContain('npm blocks cloned');
});

test("trust in one package lets no other through, and the user's own ban stands", ({ box, registry }) => {
  useNpm(box, '12');
  const second = registry.serve('second.tgz', fs.readFileSync(registry.tarball('second', '1.0.0')));
  const tarball = registry.tarball('first', '1.0.0', { dependencies: { second } });
  const first = registry.serve('first.tgz', fs.readFileSync(tarball));
  registry.publish('outer', '1.0.0', { dependencies: { first } });
  writeScript(box, ['outer'], ['first']);
  expect(box.fails(125, ['./a.js'])).toContain('npm blocks second');
  writeScript(box, [`second@${second}`]);
  expect(box.fails(125, ['./a.js'], { env: { npm_config_allow_remote: 'none' } })).toContain("change 'allow-remote'");
});

test('an ejected project keeps the trust and the pins under npm 12', ({ box, registry }) => {
  useNpm(box, '12');
  const far = registry.serve('far.tgz', fs.readFileSync(registry.tarball('far', '1.0.0', BUILDS)));
  registry.publish('outer', '1.0.0', { dependencies: { far } });
  registry.publish('inner', '1.0.0');
  const packed = `packed@file:${registry.tarball('packed', '1.0.0', { dependencies: { inner: 'latest' } })}`;
  const trusted = ['addon', 'alias', 'fetched', 'linked', 'local', 'far'];
  writeScript(box, [...withInstallScripts(registry), 'outer', packed], trusted);
  box.polyrun('lock', 'a.js');
  for (const name of ['addon', 'real', 'inner']) registry.publish(name, '2.0.0');
  const output = box.polyrun('a.js');
  expect(output).toContain(BUILT);
  fs.rmSync(box.path('sources/linked-1.0.0/package/built.js'));
  box.polyrun('eject', 'a.js', '../project');
  fs.rmSync(box.path('sources'), { recursive: true });
  const { stdout, stderr } = box.run(['sh', '-c', 'npm install >&2 && npm start --silent'], { cwd: '../project' });
  expect(stdout.trim(), stderr).toBe(output);
});

test("'trusted-deps' is refused for other languages", ({ box }) => {
  box.write('a.py', withBlock('# ', 'trusted-deps: [six]'));
  expect(box.fails(125, ['./a.py'])).toMatch(/a\.py:3:.*'trusted-deps' does not apply to a python script/);
});
