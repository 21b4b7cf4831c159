// An editor, as far as the tests need one.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { PassThrough } from 'node:stream';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';

const PATIENCE = { timeout: 200_000, interval: 25 };
const CAPABILITIES = {
  workspace: { applyEdit: true, configuration: true, workspaceEdit: { documentChanges: true } },
  textDocument: {
    publishDiagnostics: {},
    completion: { completionItem: { resolveSupport: { properties: ['additionalTextEdits'] } } },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix', 'source'] } } },
  },
};

export function applyEdits(text, edits) {
  const lines = text.split(/(?<=\n)/);
  const offsetOf = ({ line, character }) => lines.slice(0, line).join('').length + character;
  const lastFirst = edits.toSorted((a, b) => offsetOf(a.range.start) - offsetOf(b.range.start)).toReversed();
  return lastFirst.reduce(
    (result, { range, newText }) =>
      result.slice(0, offsetOf(range.start)) + newText + result.slice(offsetOf(range.end)),
    text,
  );
}

export class Client {
  texts = new Map();
  diagnostics = new Map();
  /** Every diagnostic that was ever published. */
  seen = [];
  messages = [];
  questions = [];
  version = 0;
  /** Picks the title of a button. */
  answer = () => 'Install';

  static async start(box, language, { env, initializationOptions, settings = {} } = {}) {
    const client = new Client(box, language, env, settings);
    const params = {
      processId: process.pid,
      rootUri: client.uri('.'),
      workspaceFolders: [{ uri: client.uri('.'), name: 'project' }],
      capabilities: CAPABILITIES,
      initializationOptions,
    };
    client.capabilities = (await client.connection.sendRequest('initialize', params)).capabilities;
    await client.connection.sendNotification('initialized', {});
    return client;
  }

  constructor(box, language, env, settings) {
    Object.assign(this, { box, language });
    this.child = spawn('polyrun', ['lsp', language], { ...box.options({ env }), detached: true });
    box.children.push(this.child);
    this.exited = new Promise((resolve) => this.child.on('exit', resolve));
    this.child.stderr.on('data', (data) => this.messages.push(`stderr: ${data}`));
    // The end of a test kills the server, perhaps while a message to it is being written.
    const toServer = new PassThrough();
    toServer.pipe(this.child.stdin).on('error', () => {});
    const connection = createMessageConnection(
      new StreamMessageReader(this.child.stdout),
      new StreamMessageWriter(toServer),
    );
    this.connection = connection;
    connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) => {
      const serious = diagnostics.filter(({ severity = 1, source }) => severity <= 2 || source === 'polyrun');
      this.diagnostics.set(uri, serious);
      this.seen.push(...serious.map(({ message }) => message));
    });
    connection.onNotification('window/showMessage', ({ type, message }) => type === 1 && this.messages.push(message));
    connection.onRequest(async (method, params) => {
      if (method === 'workspace/configuration') return params.items.map(({ section }) => settings[section] ?? null);
      if (method === 'workspace/applyEdit') return { applied: Boolean(this.apply(params.edit)) };
      if (method !== 'window/showMessageRequest') return null;
      this.questions.push(params.message);
      return { title: await this.answer() };
    });
    connection.listen();
  }

  uri(name) {
    return pathToFileURL(this.box.path(name)).href;
  }

  open(name) {
    const text = this.box.read(name);
    this.texts.set(this.uri(name), text);
    const textDocument = { uri: this.uri(name), languageId: this.language, version: ++this.version, text };
    this.connection.sendNotification('textDocument/didOpen', { textDocument });
  }

  close(name) {
    this.texts.delete(this.uri(name));
    this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri(name) } });
  }

  text(name) {
    return this.texts.get(this.uri(name));
  }

  change(name, text) {
    this.texts.set(this.uri(name), text);
    const textDocument = { uri: this.uri(name), version: ++this.version };
    this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] });
  }

  replace(name, old, text) {
    expect(this.text(name)).toContain(old);
    this.change(name, this.text(name).replace(old, text));
  }

  save(name) {
    fs.writeFileSync(this.box.path(name), this.text(name));
    this.connection.sendNotification('textDocument/didSave', { textDocument: { uri: this.uri(name) } });
  }

  /** Changes open files as an editor does, and others on disk. Returns their names. */
  apply({ changes = {}, documentChanges = [] }) {
    const all = [...Object.entries(changes), ...documentChanges.map((each) => [each.textDocument.uri, each.edits])];
    return all.map(([uri, edits]) => {
      const file = fileURLToPath(uri);
      if (this.texts.has(uri)) this.change(file, applyEdits(this.text(file), edits));
      else fs.writeFileSync(file, applyEdits(this.box.read(file), edits));
      return file;
    });
  }

  /** The last place of `word`, or with `after` its end. */
  positionOf(name, word, after = false) {
    const at = this.text(name).lastIndexOf(word);
    expect(at, word).toBeGreaterThanOrEqual(0);
    const lines = this.text(name)
      .slice(0, at + (after ? word.length : 0))
      .split('\n');
    return { line: lines.length - 1, character: lines.at(-1).length };
  }

  ask(method, name, params = {}) {
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: this.uri(name) }, ...params });
  }

  askAt(method, name, word, params = {}) {
    return this.ask(method, name, { position: this.positionOf(name, word), ...params });
  }

  /** A server may answer with nothing until it has read the workspace. */
  async until(question) {
    let answer = null;
    const attempt = async () => {
      answer = await question().catch(() => undefined);
      return Boolean(answer) || this.messages.length > 0;
    };
    await expect.poll(attempt, PATIENCE).toBe(true);
    expect(this.messages).toEqual([]);
    return answer;
  }

  definition(name, word) {
    return this.until(async () => {
      const [found] = [(await this.askAt('definition', name, word)) ?? []].flat();
      const uri = found?.uri ?? found?.targetUri;
      return uri && uri !== this.uri(name) && fileURLToPath(uri);
    });
  }

  /** Waits until `pick` of the file's diagnostics matches. */
  sees(name, pick = (all) => all?.map(({ range }) => range.start.line)) {
    return expect.poll(() => pick(this.diagnostics.get(this.uri(name))), PATIENCE);
  }

  async actionsAt(name, word) {
    const range = { start: this.positionOf(name, word), end: this.positionOf(name, word, true) };
    return this.ask('codeAction', name, {
      range,
      context: { diagnostics: this.diagnostics.get(this.uri(name)) ?? [] },
    });
  }

  execute({ command }) {
    return this.connection.sendRequest('workspace/executeCommand', command);
  }

  async format(name) {
    this.change(
      name,
      applyEdits(this.text(name), await this.ask('formatting', name, { options: { tabSize: 4, insertSpaces: true } })),
    );
    return this.text(name);
  }

  async end() {
    await this.connection.sendRequest('shutdown');
    await this.connection.sendNotification('exit');
    return this.exited;
  }
}
