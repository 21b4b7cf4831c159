// Toolchains behind mise and Volta. mise is the real one. Volta is a stand-in with its layout and its `which`.
import fs from 'node:fs';
import { expect } from 'vitest';
import { cPrinting, test, which } from '../support/sandbox';

/** A toolchain whose `cc` counts its calls and defines WORD. */
function writeCompiler(box, folder, word) {
  const call = `exec '${which('cc')}' -DWORD='"${word}"' "$@"`;
  box.write(`${folder}/bin/cc`, `#!/bin/sh\necho >> '${box.root}/compiles'\n${call}\n`);
}

function withMise(box) {
  box.need('cc', 'mise');
  const data = `${box.root}/mise`;
  const config = `${box.root}/mise-config`;
  Object.assign(box.env, { MISE_DATA_DIR: data, MISE_CONFIG_DIR: config, MISE_OFFLINE: '1' });
  box.env.PATH = `${data}/shims:${box.env.PATH}`;
  box.write('a.c', cPrinting('WORD', '#ifndef WORD\n#define WORD "system"\n#endif'));
  // mise links only the tools that it knows, and makes a shim for each program that they have.
  const link = (version) => {
    writeCompiler(box, `../toolchains/${version}`, version);
    for (const words of [['link', `go@${version}`, box.path(`../toolchains/${version}`)], ['reshim']])
      expect(box.run(['mise', ...words]).status).toBe(0);
  };
  return {
    link,
    use: (version, file = 'config.toml') => box.write(`${config}/${file}`, `[tools]\ngo = "${version}"\n`),
  };
}

test("mise's settings, variables and installs choose the compiler", ({ box }) => {
  const { link, use } = withMise(box);
  link('1.1.0');
  link('2.1.0');
  expect(box.polyrun('a.c')).toBe('system');
  use('1');
  expect(box.polyrun('a.c')).toBe('1.1.0');
  const { compiles } = box;
  use('1');
  expect([box.polyrun('a.c'), box.compiles]).toEqual(['1.1.0', compiles]);
  expect(box.out(['polyrun', 'a.c'], { env: { MISE_GO_VERSION: '2.1.0' } })).toBe('2.1.0');
  link('1.2.0');
  expect(box.polyrun('a.c')).toBe('1.2.0');
  use('2', 'config.local.toml');
  expect(box.polyrun('a.c')).toBe('2.1.0');
  writeCompiler(box, '../toolchains/2.1.0', 'replaced');
  expect(box.polyrun('a.c')).toBe('replaced');
});

test("Volta's default chooses the Node that packages are installed for", ({ box }) => {
  box.need('npm');
  const home = `${box.root}/volta`;
  const defaults = `${home}/tools/user/platform.json`;
  const image = `${home}/tools/image/node/$(cut -d '"' -f 6 '${defaults}')/bin`;
  box.write(`${home}/bin/volta`, `#!/bin/sh\necho "${image}/$2"\n`);
  box.write(`${home}/bin/volta-shim`, `#!/bin/sh\nexec "${image}/\${0##*/}" "$@"\n`);
  fs.symlinkSync('volta-shim', `${home}/bin/node`);
  for (const version of ['1.0.0', '2.0.0']) {
    const node = `#!/bin/sh\nWHICH=${version} exec '${process.execPath}' "$@"\n`;
    box.write(`${home}/tools/image/node/${version}/bin/node`, node);
  }
  Object.assign(box.env, { VOLTA_HOME: home, PATH: `${home}/bin:${box.env.PATH}` });
  box.write('lib/package.json', '{"name": "lib", "version": "1.0.0"}');
  box.write('a.js', "console.log(process.env.WHICH, require('lib/package.json').name)");
  for (const [index, version] of ['1.0.0', '2.0.0'].entries()) {
    box.write(defaults, JSON.stringify({ node: { runtime: version } }));
    expect(box.polyrun('-d', 'lib@file:lib', 'a.js')).toBe(`${version} lib`);
    expect(
      box.list(`${box.cache}/polyrun-v1/stages`).flatMap((key) => box.list(`${box.cache}/polyrun-v1/stages/${key}`)),
    ).toHaveLength(index + 1);
  }
});
