// What polyrun does itself, in front of a server that the test controls.
import fs from 'node:fs';
import { expect } from 'vitest';
import { CancellationTokenSource } from 'vscode-jsonrpc/node';
import { lineOf } from '../support/samples';
import { SHEBANG, scriptisto, test, withBlock } from '../support/sandbox';
import { applyEdits, Client } from './client';

/** It notes its process id, ignores SIGTERM and the end of its input, and rewrites whole files when asked to rename. */
const SERVER = `#!${process.execPath}
const rpc = require(${JSON.stringify(require.resolve('vscode-jsonrpc/node'))});
require('fs').appendFileSync(process.env.HOME + '/servers', process.pid + '\\n');
const peer = rpc.createMessageConnection(new rpc.StreamMessageReader(process.stdin), new rpc.StreamMessageWriter(process.stdout));
let text;
peer.onRequest('initialize', () => ({ capabilities: { hoverProvider: true, renameProvider: true } }));
peer.onRequest('shutdown', () => null);
peer.onNotification('exit', () => process.exit());
peer.onNotification('textDocument/didOpen', ({ textDocument }) => { text = textDocument.text; });
peer.onRequest('textDocument/hover', async () => {
  if (text.includes('crash')) process.stderr.write('out of cheese', () => process.exit(3));
  if (text.includes('crash')) return new Promise(() => {});
  return { contents: (await peer.sendRequest('workspace/configuration', { items: [{ section: 'python' }] }))[0].pythonPath };
});
peer.onRequest('textDocument/rename', ({ textDocument, newName }) => {
  const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
  const code = text.split('\\n').filter((line) => !line.startsWith('#')).join('\\n');
  return { changes: { [textDocument.uri]: [{ range, newText: 'import os\\n' + code.replace('old', newName) }] } };
});
process.on('SIGTERM', () => {});
setInterval(() => {}, 1000);
peer.listen();
`;

function start(box, options) {
  box.need('python3');
  box.write(`${box.bin}/pyright-langserver`, SERVER);
  return Client.start(box, 'python', options);
}

function servers(box) {
  const file = `${box.env.HOME}/servers`;
  return fs.existsSync(file) ? box.read(file).trim().split('\n') : [];
}

function living(box) {
  return servers(box).filter((id) => /^[^Z]/.test(box.run(['ps', '-o', 'stat=', '-p', id]).stdout.trim()));
}

const WAIT = { timeout: 60_000, interval: 50 };
const pythonOf = async (client, name) => (await client.askAt('hover', name, 'pass')).contents;

test('no edit touches a header, even in the middle of the file', async ({ box }) => {
  const block = '# --- polyrun\r\n# lang: python\r\n# ---\r\n';
  box.write('a', `#!/usr/bin/env polyrun\r\nfirst = 1\r\n${block}old = 2\r\n`);
  const client = await start(box);
  client.open('a');
  const { changes } = await client.askAt('rename', 'a', 'old', { newName: 'new' });
  const text = applyEdits(client.text('a'), changes[client.uri('a')]);
  expect(text.replace(block, '')).toBe('#!/usr/bin/env polyrun\r\nimport os\r\nfirst = 1\r\nnew = 2\r\n');
  expect(text).toContain(block);
});

test('the manifest has diagnostics, completion and hover of its own', async ({ box }) => {
  const text = withBlock('# ', 'dep: []\ncontainer:\n  im', 'pass');
  box.write('a.py', text);
  const client = await start(box);
  client.open('a.py');
  await client
    .sees('a.py', (all) => all?.map(({ range, message }) => [range.start, message]))
    .toEqual([[{ line: 2, character: 2 }, "unknown key 'dep'; did you mean 'deps'?"]]);
  const labelsAfter = async (name, word) =>
    (await client.ask('completion', name, { position: client.positionOf(name, word, true) })).map(({ label }) => label);
  expect(await labelsAfter('a.py', '# de')).toContain('build-env');
  expect(await labelsAfter('a.py', '  im')).toEqual(['image', 'dockerfile', 'workdir', 'args']);
  client.change('a.py', withBlock('# ', 'deps: []', 'pass'));
  expect((await client.askAt('hover', 'a.py', 'deps')).contents.value).toContain('Packages');
  await client.sees('a.py').toEqual([]);
  // The server starts without a save, now that the manifest can be read.
  await client.until(() => pythonOf(client, 'a.py'));

  box.write('b.py', '# /// script\n# requires-pithon = "3"\n# ///\npass\n');
  client.open('b.py');
  await client.sees('b.py').toEqual([lineOf(client.text('b.py'), 'pithon')]);
  expect(await labelsAfter('b.py', '# req')).toEqual(['dependencies', 'requires-python', 'tool']);
});

test('opening a script runs none of its code, and installs only what is agreed to', async ({ box }) => {
  const touch = `touch '${box.path('ran')}'`;
  box.write(
    'package/pyproject.toml',
    '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n',
  );
  box.write(
    'package/backend.py',
    `import os, time\nopen(${JSON.stringify(box.path('ran'))}, "w")\nwhile os.path.exists(${JSON.stringify(box.path('wait'))}): time.sleep(0.05)`,
  );
  box.write('python3', `#!/bin/sh\n${touch}\n`);
  box.write(
    'a.py',
    withBlock('# ', JSON.stringify({ setup: touch, deps: [`own @ file://${box.path('package')}`] }), 'pass'),
  );
  box.write('b.py', withBlock('# ', JSON.stringify({ build: touch }), 'pass'));
  box.write('c.py', scriptisto('# ', `script_src: c.py\nbuild_once_cmd: ${touch}`, 'pass'));
  box.write('d.py', `#!${box.path('python3')}\n# /// script\n# ///\npass\n`);
  const client = await start(box);
  client.answer = () => 'Not now';
  for (const name of ['a.py', 'b.py', 'c.py', 'd.py']) {
    client.open(name);
    expect(await pythonOf(client, name)).not.toContain(box.dir);
  }
  await client
    .sees('a.py', (all) => all?.map(({ message }) => message))
    .toEqual(["the script's dependencies are not installed"]);
  expect(client.questions).toEqual([expect.stringContaining('a.py (own)')]);
  expect([box.list().includes('ran'), box.entries('stage')]).toEqual([false, []]);

  // The package cannot be built, which the manifest then says.
  box.write('wait', '');
  const installed = client.execute((await client.actionsAt('a.py', 'pass'))[0]);
  await expect.poll(() => box.list(), WAIT).toContain('ran');
  // Meanwhile the manifest answers, and a request that waits can be cancelled.
  await client.askAt('hover', 'a.py', 'deps');
  const source = new CancellationTokenSource();
  const params = { textDocument: { uri: client.uri('a.py') }, position: client.positionOf('a.py', 'pass') };
  const waiting = client.connection.sendRequest('textDocument/hover', params, source.token);
  await client.askAt('hover', 'a.py', 'deps');
  source.cancel();
  await expect(waiting).rejects.toThrow('cancelled');
  fs.rmSync(box.path('wait'));
  await installed;
  await client.sees('a.py', (all) => all[0].message).toContain('installing the dependencies');
});

test('a saved change of the dependencies takes effect, and cleaning spares what is open', async ({ box }) => {
  box.write('a.py', '# /// script\n# dependencies = ["six"]\n# ///\npass\n');
  box.polyrun('a.py');
  const client = await start(box, { initializationOptions: { polyrun: { idleSeconds: 1 } } });
  client.open('a.py');
  expect(await pythonOf(client, 'a.py')).toBe(box.polyrun('cache', 'get', 'program', 'a.py'));
  expect(client.questions).toEqual([]);
  const before = await pythonOf(client, 'a.py');
  client.replace('a.py', '"six"', '"idna"');
  client.save('a.py');
  const python = await client.until(async () =>
    [await pythonOf(client, 'a.py')].find((each) => each.includes(box.cache) && each !== before),
  );
  expect(client.questions).toHaveLength(1);

  await expect.poll(() => living(box), WAIT).toEqual([]);
  box.polyrun('cache', 'prune', '--max-size', '1K');
  box.polyrun('cache', 'clean');
  expect(box.out([await pythonOf(client, 'a.py'), '-c', 'import idna; print(1)'])).toBe('1');
  expect(await client.end()).toBe(0);
  box.polyrun('cache', 'clean');
  expect(fs.existsSync(python)).toBe(false);
});

test('a server that is missing or dies gives one message', async ({ box }) => {
  box.write('a.py', `${SHEBANG}pass # crash\n`);
  const client = await start(box);
  client.open('a.py');
  for (let count = 0; count < 3; count++) expect(await client.askAt('hover', 'a.py', 'pass')).toBeNull();
  expect(client.messages).toEqual([expect.stringMatching(/pyright-langserver exited with status 3.*\nout of cheese/)]);
  client.replace('a.py', 'crash', '');
  client.save('a.py');
  expect(await pythonOf(client, 'a.py')).toContain('python3');
  expect(servers(box)).toHaveLength(2);

  box.write(`${box.bin}/pyright-langserver`, SERVER.replace('let text;', 'let text; console.log("Downloading");'));
  box.write('b.py', `${SHEBANG}pass\n`);
  client.open('b.py');
  expect(await client.askAt('hover', 'b.py', 'pass')).toBeNull();
  expect(client.messages.slice(1)).toEqual([expect.stringContaining('wrote something other than the protocol')]);

  const lacking = await Client.start(box, 'c', { env: { PATH: box.pathWith('node') } });
  for (const name of ['a.c', 'b.c']) {
    box.write(name, `${SHEBANG}int main;\n`);
    lacking.open(name);
    expect(await lacking.askAt('hover', name, 'main')).toBeNull();
  }
  expect(lacking.messages).toEqual([expect.stringMatching(/clangd was not found on PATH; install clangd/)]);
  expect(box.fails(2, ['polyrun', 'lsp', 'perl'])).toContain('no language server for perl');
});

test.for(['its input ends', 'it is killed'])('no server outlives polyrun when %s', async (how, { box }) => {
  box.write('a.py', `${SHEBANG}pass\n`);
  const client = await start(box);
  client.open('a.py');
  await pythonOf(client, 'a.py');
  expect(living(box)).toHaveLength(1);
  if (how === 'it is killed') client.child.kill('SIGKILL');
  else client.child.stdin.end();
  await client.exited;
  await expect.poll(() => living(box), WAIT).toEqual([]);
});
