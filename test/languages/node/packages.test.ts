// What a set of npm packages is made from.
import fs from 'node:fs';
import { expect } from 'vitest';
import { test, withBlock } from '../../support/sandbox';

const SET = "require('fs').realpathSync(process.env.POLYRUN_BUILD_DIR + '/node_modules')";

function writeManifest(box, folder, fields = {}) {
  box.write(`${folder}/package.json`, JSON.stringify({ name: folder, version: '1.0.0', ...fields }));
}

function pack(box, folder) {
  box.out(['tar', '-czf', `${folder}.tgz`, folder]);
}

test("a linked folder's package.json is an input, and its code is not", ({ box }) => {
  box.need('npm');
  writeManifest(box, 'lib');
  box.write('lib/index.js', 'module.exports = 1');
  const code = `console.log(require('lib'), require('fs').existsSync(${SET} + '/.bin/tool'), ${SET})`;
  const run = () => box.polyrun('a.js').split(' ');
  // The manifest's own run gets a link to the set.
  box.write(
    'a.js',
    withBlock(
      '// ',
      `deps: ["lib@file:lib"]\nrun: [sh, -c, 'cd "$POLYRUN_BUILD_DIR"; node < "$POLYRUN_SCRIPT"']`,
      code,
    ),
  );
  const [, , set] = run();
  box.write('lib/index.js', 'module.exports = 2');
  box.write('lib/other.js', 'module.exports = 3');
  expect(run()).toEqual(['2', 'false', set]);
  writeManifest(box, 'lib', { main: 'other.js', bin: { tool: 'tool.js' } });
  expect(run().slice(0, 2)).toEqual(['3', 'false']);
  box.write('lib/tool.js', '#!/usr/bin/env node\n');
  expect(run().slice(0, 2)).toEqual(['3', 'true']);
});

test('a tarball that another tarball names is an input', ({ box }) => {
  box.need('npm');
  writeManifest(box, 'inner');
  writeManifest(box, 'outer', { dependencies: { inner: `file:${box.path('inner.tgz')}` } });
  box.write('outer/index.js', "module.exports = require('inner')");
  pack(box, 'outer');
  box.write('a.js', withBlock('// ', 'deps: ["outer@file:outer.tgz"]', "console.log(require('outer'))"));
  for (const word of ['old', 'new']) {
    box.write('inner/index.js', `module.exports = '${word}'`);
    pack(box, 'inner');
    expect(box.polyrun('a.js')).toBe(word);
  }
});

test('packages follow the Node that PATH selects, from the next build', ({ box }) => {
  box.need('npm');
  box.env.npm_config_dangerously_allow_all_scripts = 'true';
  writeManifest(box, 'addon', { scripts: { install: 'echo "$WHICH" > made-for' } });
  box.write('addon/index.js', "module.exports = require('fs').readFileSync(__dirname + '/made-for', 'utf8').trim()");
  pack(box, 'addon');
  const writeNode = (folder, word) =>
    box.write(`${folder}/node`, `#!/bin/sh\nWHICH=${word} exec '${process.execPath}' "$@"\n`);
  const edit = (mark) =>
    box.write('a.js', withBlock('// ', 'deps: ["addon@file:addon.tgz"]', `console.log(require('addon')) // ${mark}`));
  const runWith = (folder) => box.out(['polyrun', 'a.js'], { env: { PATH: `${box.path(folder)}:${box.env.PATH}` } });
  for (const name of ['one', 'two']) writeNode(name, name);
  edit(1);
  expect([runWith('one'), runWith('two')]).toEqual(['one', 'one']);
  edit(2);
  expect(runWith('two')).toBe('two');
  writeNode('two', 'replaced');
  expect(runWith('two')).toBe('replaced');
  fs.rmSync(box.path('two/node'));
  expect(runWith('one')).toBe('one');
});
