// Each language through its real server.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { lineOf, SAMPLES, writeSample } from '../support/samples';
import { SHEBANG, test, withBlock } from '../support/sandbox';
import { applyEdits, Client } from './client';

function needServer(box, { server, optionalServer }) {
  if (server) box.need(server);
  // rustup leaves a stub for a component that is not installed.
  const isThere = (name) =>
    box.run(['sh', '-c', name === 'jdtls' ? 'command -v "$0"' : '"$0" --version', name]).status === 0;
  if (optionalServer) box.context.skip(!isThere(optionalServer), `needs ${optionalServer}`);
}

test.for(Object.keys(SAMPLES))('%s: through a link, with no extension and with CRLF', async (language, { box }) => {
  const sample = SAMPLES[language];
  const { fromNeighbour = 'greeting' } = sample;
  needServer(box, sample);
  const header = writeSample(box, sample, 'tool', sample.script.replaceAll('\n', '\r\n'));
  const name = '../bin/linked';
  fs.symlinkSync(box.path('tool'), box.path(name));
  const client = await Client.start(box, language);
  client.open(name);

  const neighbour = box.path(Object.keys(sample.neighbours)[0]);
  await client.until(async () => (await client.definition(name, fromNeighbour)) === neighbour);
  const inPackage = await client.definition(name, sample.fromPackage);
  expect([inPackage, fs.existsSync(inPackage)]).toEqual([expect.stringMatching(sample.packageFile), true]);
  expect(JSON.stringify(await client.askAt('hover', name, fromNeighbour))).toContain(fromNeighbour);
  await client.sees(name).toEqual([]);
  expect(client.seen).toEqual([]);

  client.replace(name, sample.sound, sample.mistake);
  await client
    .sees(name, (all) => [...new Set(all.map(({ range }) => range.start.line))])
    .toEqual([lineOf(sample.script, sample.sound)]);
  client.replace(name, sample.mistake, sample.sound);
  await client.sees(name).toEqual([]);

  const formatted = await client.format(name);
  expect(formatted.slice(0, header.length)).toBe(header);
  expect(formatted).toContain(sample.formatted);
  expect(formatted).not.toMatch(/[^\r]\n/);
  expect([await client.end(), client.messages]).toEqual([0, []]);
  expect(box.list()).toEqual(['tool', ...Object.keys(sample.neighbours).map((file) => file.split('/')[0])].sort());
});

/** `typed` ends in a name that needs an import. */
const IMPORTS = {
  python: { name: 'a.py', prefix: '# ', typed: 'TypedDic', label: 'TypedDict', line: 'import TypedDict' },
  typescript: {
    name: 'a.ts',
    prefix: '// ',
    typed: 'greet',
    label: 'greeting',
    line: 'import { greeting } from "./helper',
  },
  go: {
    name: 'a.go',
    prefix: '// ',
    typed: 'package main\n\nvar _ = strings.ToU',
    label: 'ToUpper',
    line: 'import "strings"',
  },
};

test.for(Object.keys(IMPORTS))('%s: an automatic import goes below the header', async (language, { box }) => {
  const { name, prefix, typed, label, line } = IMPORTS[language];
  const header = writeSample(
    box,
    SAMPLES[language],
    name,
    withBlock(prefix, `lang: ${language}`, typed).replace('\n', '\n\n'),
  );
  const client = await Client.start(box, language);
  client.open(name);
  const edits = await client.until(async () => {
    const answer = await client.ask('completion', name, { position: client.positionOf(name, typed, true) });
    const item = (answer.items ?? answer).find((each) => each.label === label);
    return (await client.connection.sendRequest('completionItem/resolve', item)).additionalTextEdits;
  });
  const text = applyEdits(client.text(name), edits);
  expect(text.slice(0, header.length)).toBe(header);
  expect(text.slice(header.length)).toContain(line);
});

test.for(['python', 'typescript', 'go'])(
  '%s: a rename reaches the neighbour, and a missing package is added',
  async (language, { box }) => {
    const sample = SAMPLES[language];
    const { name, fromNeighbour = 'greeting' } = sample;
    const header = writeSample(box, sample);
    const client = await Client.start(box, language);
    box.write(name, SHEBANG + sample.script.slice(header.length).replace('"polyrun-script/helper"', '"m/helper"'));
    if (language === 'go') box.write('go.mod', 'module m\n\ngo 1.22\n');
    client.open(name);
    await client.definition(name, fromNeighbour);
    if (language !== 'typescript') {
      const edit = await client.until(() => client.askAt('rename', name, fromNeighbour, { newName: 'Salute' }));
      client.apply(edit);
      expect(box.read(Object.keys(sample.neighbours)[0])).toContain('Salute');
      expect(client.text(name)).toContain('Salute()');
    }

    const imported = { python: 'import tomli_w', typescript: '"chalk"', go: '"github.com/google/uuid"' }[language];
    const action = await client.until(async () =>
      (await client.actionsAt(name, imported)).find(
        ({ title }) => title.startsWith('Add ') && title.includes('dependencies'),
      ),
    );
    await client.execute(action);
    expect(client.text(name)).toMatch(/^#!.*\n(\/\/ --- polyrun|# \/\/\/ script)\n/);
    if (language === 'go') client.replace(name, '"m/helper"', '"polyrun-script/helper"');
    client.save(name);
    expect(await client.definition(name, sample.fromPackage)).toMatch(sample.packageFile);
    await client.sees(name).toEqual([]);
    expect(client.questions).toEqual([]);
    expect(box.polyrun(name)).toContain('hi');
  },
);

test('Go: scripts in one folder do not clash, and one may embed its neighbour', async ({ box }) => {
  box.need('go');
  const code =
    'package main\n\nimport _ "embed"\n\n//go:embed words.txt\nvar words string\n\nfunc main() { println(words) }\n';
  box.write('words.txt', 'hi');
  box.write('a.go', SHEBANG + code);
  box.write('b.go', withBlock('// ', 'files: {more.go: "package main"}', code));
  const client = await Client.start(box, 'go');
  for (const name of ['a.go', 'b.go']) {
    client.open(name);
    client.replace(name, 'println(words)', 'println(words, missing)');
    await client.sees(name, (all) => all?.map(({ message }) => message)).toEqual(['undefined: missing']);
  }
});

test('Rust: a script without main, and its findings on saving', async ({ box }) => {
  needServer(box, SAMPLES.rust);
  const header = '#!/usr/bin/env rust-script\n//! ```cargo\n//! [dependencies]\n//! itoa = "1"\n//! ```\n';
  box.write('a.rs', `${header}let text =   "one\n    two";\nprintln!("{text}{}", itoa::Buffer::new().format(1));\n`);
  const client = await Client.start(box, 'rust');
  client.open('a.rs');
  expect(await client.definition('a.rs', 'Buffer')).toMatch(SAMPLES.rust.packageFile);
  expect(await client.format('a.rs')).toBe(box.read('a.rs').replace('=   ', '= '));
  expect(client.seen).toEqual([]);
  client.replace('a.rs', 'itoa::Buffer', 'hex::Buffer');
  client.save('a.rs');
  await client.until(async () =>
    (await client.actionsAt('a.rs', 'hex')).find(({ title }) => title.startsWith('Add hex')),
  );
});

test('an ordinary file passes through, and a script sees its unsaved text', async ({ box }) => {
  const sample = SAMPLES.python;
  writeSample(box, sample);
  const client = await Client.start(box, 'python', {
    settings: {
      'python.analysis': { typeCheckingMode: 'strict' },
      python: { analysis: { typeCheckingMode: 'strict' } },
    },
  });
  box.write('sub/plain.py', 'def unknown(a):\n    return a\n');
  client.open('sub/plain.py');
  await client.sees('sub/plain.py', (all) => all?.map(({ code }) => code)).toContain('reportMissingParameterType');
  client.open(sample.name);
  client.open('helper.py');
  client.replace('helper.py', 'greeting()', 'greeting(name: str)');
  await client.sees(sample.name).toContain(lineOf(sample.script, sample.sound));
  expect(path.basename(await client.definition(sample.name, 'greeting'))).toBe('helper.py');
});

test('each section of a tag-line file has the server of its language', async ({ box }) => {
  box.need('python3', 'clangd');
  const text = `${SHEBANG}\n### py polyrun\nimport os\n\nprint(os.missing)\n\n### c polyrun\nint main(void) { return absent; }\n`;
  box.write('jobs', text);
  const client = await Client.start(box, 'python');
  client.open('jobs');
  await client.sees('jobs').toEqual([lineOf(text, 'os.missing'), lineOf(text, 'absent')]);
  expect(JSON.stringify(await client.askAt('hover', 'jobs', 'main'))).toContain('main');
  client.replace('jobs', 'print(', 'print(   ');
  expect(await client.format('jobs')).toBe(text);
});

test('rust: a rename does no harm in the line where polyrun opens a main', async ({ box }) => {
  needServer(box, SAMPLES.rust);
  const text = 'let old = 1;\n// --- polyrun\n// flags: []\n// ---\nprintln!("{}", old);\n';
  box.write('a.rs', text);
  const client = await Client.start(box, 'rust');
  client.open('a.rs');
  client.apply(await client.until(() => client.askAt('rename', 'a.rs', 'old', { newName: 'new' })));
  expect([text, text.replaceAll('old', 'new')]).toContain(client.text('a.rs'));
});

test('a rename fits the unsaved text of another script', async ({ box }) => {
  box.need('python3');
  box.write('helper.py', 'def old(): pass\n');
  for (const name of ['a.py', 'b.py']) box.write(name, `${SHEBANG}from helper import old\n`);
  const client = await Client.start(box, 'python');
  for (const name of ['a.py', 'b.py', 'helper.py']) client.open(name);
  client.change('a.py', withBlock('# ', 'lang: python', 'from helper import old'));
  const expected = client.text('a.py').replace('import old', 'import new');
  for (const name of ['b.py', 'helper.py']) {
    const { edits } = await client.until(async () => {
      const { documentChanges } = await client.askAt('rename', name, 'old', { newName: 'new' });
      return documentChanges.find(({ textDocument }) => textDocument.uri === client.uri('a.py'));
    });
    expect(applyEdits(client.text('a.py'), edits)).toBe(expected);
  }

  // Cleaning spares the server of ordinary files too, which reads its own files late.
  for (const name of ['a.py', 'b.py']) client.close(name);
  await expect
    .poll(() => [box.polyrun('cache', 'clean'), box.entries('lasting').length][1], { timeout: 20_000 })
    .toBeLessThan(2);
  client.change('helper.py', 'import json\njson.dumps(1)\nmistake()\n');
  await client.sees('helper.py').toEqual([2]);
});

test('c: the flags give the code its meaning, and write nothing', async ({ box }) => {
  box.need('clangd');
  const writing = ['-MJ', box.path('notes'), '-gen-cdb-fragment-path', box.path('cdb')];
  const flags = [...writing, '-fmodules', `-fmodules-cache-path=${box.path('modules')}`, '-D', 'ONE=1', '-DTWO=2'];
  box.write('notes', 'mine');
  box.write(
    'a.c',
    withBlock('// ', JSON.stringify({ flags }), '#include <stddef.h>\nint a = ONE + TWO;\nint b = THREE;'),
  );
  const client = await Client.start(box, 'c');
  client.open('a.c');
  await client.sees('a.c').toEqual([lineOf(client.text('a.c'), 'THREE')]);
  expect([box.list(), box.read('notes')]).toEqual([['a.c', 'notes'], 'mine']);
});

test('javascript: no diagnostic stays after a neighbour is made or the language changes', async ({ box }) => {
  box.write('a.js', withBlock('// ', 'lang: javascript', 'if (!require("./later.js")) return;'));
  const client = await Client.start(box, 'javascript');
  client.open('a.js');
  await client.sees('a.js', (all) => all?.map(({ code }) => code)).toEqual([2307]);
  box.write('later.js', 'module.exports = 1;\n');
  const changes = [{ uri: client.uri('later.js'), type: 1 }];
  client.connection.sendNotification('workspace/didChangeWatchedFiles', { changes });
  await client.sees('a.js').toEqual([]);
  client.replace('a.js', 'return', 'mistake');
  await client.sees('a.js').toHaveLength(1);
  client.replace('a.js', 'javascript', 'perl');
  client.save('a.js');
  await client.sees('a.js').toEqual([]);
});
