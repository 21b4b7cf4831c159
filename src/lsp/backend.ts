// One language server and the documents that it has. It is started when it is needed, and stopped when it is idle.
import { pathToFileURL } from 'node:url';
import { type CancellationToken, ErrorCodes, ResponseError } from 'vscode-jsonrpc';
import type {
  Diagnostic,
  InitializeParams,
  InitializeResult,
  PublishDiagnosticsParams,
  SemanticTokens,
  ServerCapabilities,
  TextEdit,
} from 'vscode-languageserver-protocol';
import type { Table } from '../util/table.js';
import { accepts, forServer } from './capabilities.js';
import { forwardedCommand, unwrapped } from './commands.js';
import type { Editor, TextDocument } from './editor.js';
import { renumbered } from './semantic-tokens.js';
import { answerServer, merged, tellEditor } from './server-messages.js';
import { type ServerCommand, ServerProcess } from './server-process.js';
import { type Translation, translated } from './translate.js';

const PULL_DELAY_MS = 100;
const START_SECONDS = 120;

export interface Launch extends ServerCommand {
  /** Undefined for the editor's own. */
  root?: string;
  initializationOptions?: Table;
  settings?: Table;
}

/** What differs between the server of a script and that of ordinary files. */
export interface Owner {
  launch(): Promise<Launch>;
  toServer(uri: string): string;
  toEditor: Translation;
  /** `uri` is the editor's. */
  onDiagnostics(uri: string, diagnostics: Diagnostic[]): void;
  isHidden?(uri: string, line: number): boolean;
}

interface Running {
  process: ServerProcess;
  capabilities: ServerCapabilities;
  /** The documents that it has been sent, by the editor's URIs. */
  opened: Set<string>;
}

let count = 0;

export class Backend {
  readonly id: number = ++count;
  /** By the editor's URIs, as the server is to see them. */
  readonly documents = new Map<string, TextDocument>();
  private readonly found = new Map<string, { pushed?: Diagnostic[]; pulled?: Diagnostic[] }>();
  private starting?: Promise<Running | undefined>;
  private process?: ServerProcess;
  private running?: Running;
  private stopping: Promise<void> = Promise.resolve();
  /** It is not started again until a file is saved. */
  private hasFailed = false;
  private pending = 0;
  private idleTimer?: NodeJS.Timeout;
  private pullTimer?: NodeJS.Timeout;

  constructor(
    private readonly editor: Editor,
    private readonly owner: Owner,
  ) {}

  /** Does not start the server. */
  sync(uri: string, document: TextDocument): void {
    this.documents.set(uri, document);
    if (this.running) this.send(this.running, uri, document);
  }

  close(uri: string): void {
    const document = this.documents.get(uri);
    this.documents.delete(uri);
    this.found.delete(uri);
    if (document && this.running?.opened.delete(uri))
      this.notify('textDocument/didClose', { textDocument: { uri: document.uri } });
  }

  saved(uri: string): void {
    this.hasFailed = false;
    const document = this.documents.get(uri);
    if (document) this.notify('textDocument/didSave', { textDocument: { uri: document.uri } });
  }

  /** `params` are the server's already. A server that is not running misses nothing by it. */
  notify(method: string, params: unknown): void {
    this.running?.process.notify(method, params);
    this.pullSoon();
  }

  start(): Promise<Running | undefined> {
    this.stayAwake();
    if (this.hasFailed) return Promise.resolve(undefined);
    if (this.starting) return this.starting;
    const starting: Promise<Running | undefined> = this.stopping.then(() =>
      this.initialize(() => this.starting === starting),
    );
    this.starting = starting;
    return starting;
  }

  stop(): Promise<void> {
    const { process, stopping } = this;
    this.starting = this.process = this.running = undefined;
    clearTimeout(this.idleTimer);
    this.stopping = Promise.all([stopping, process?.stop()]).then(() => {});
    return this.stopping;
  }

  /** Forgets what the last server said. */
  async reset(): Promise<void> {
    this.found.clear();
    this.hasFailed = false;
    await this.stop();
  }

  async request(method: string, params: Table, token?: CancellationToken): Promise<unknown> {
    const running = await this.awaitRunning();
    const isResolve = method.endsWith('/resolve');
    if (!running || !accepts(running.capabilities, method, params)) return isResolve ? params : null;
    const { workDoneToken: _, partialResultToken: __, ...rest } = params;
    const own = translated(rest, { uri: (uri) => this.owner.toServer(uri), command: unwrapped });
    const result = await this.ask(running, method, own, token);
    const uri = (params.textDocument as { uri?: string } | undefined)?.uri ?? '';
    const legend = running.capabilities.semanticTokensProvider?.legend;
    if (result && legend && method === 'textDocument/semanticTokens/full')
      return renumbered(result as SemanticTokens, legend, (line) => !this.owner.isHidden?.(uri, line));
    if (result && /[fF]ormatting$/.test(method))
      return this.owner.toEditor.edits?.(result as TextEdit[], uri) ?? result;
    return this.forEditor(result, running.capabilities);
  }

  /** A request that comes while the server is being replaced goes to the new one. */
  private async awaitRunning(): Promise<Running | undefined> {
    for (;;) {
      const starting = this.start();
      const running = await starting;
      if (this.hasFailed || this.starting === starting || this.documents.size === 0) return running;
    }
  }

  private async ask(
    { process }: Running,
    method: string,
    params: unknown,
    token?: CancellationToken,
  ): Promise<unknown> {
    this.pending++;
    try {
      return await (token
        ? process.connection.sendRequest(method, params, token)
        : process.connection.sendRequest(method, params));
    } catch (error) {
      // That the server has gone is said once, and not for each request.
      if (isRefusal(error) && this.process === process) throw error;
      return null;
    } finally {
      this.pending--;
    }
  }

  private forEditor<T>(value: T, capabilities?: ServerCapabilities): T {
    const commands = capabilities?.executeCommandProvider?.commands ?? [];
    const command = (each: Table): Table =>
      commands.includes(String(each.command)) ? forwardedCommand(each, this.id, this.editor.language) : each;
    return translated(value, { ...this.owner.toEditor, command });
  }

  private async initialize(isWanted: () => boolean): Promise<Running | undefined> {
    try {
      const launch = await this.owner.launch();
      if (!isWanted()) return undefined;
      const process = new ServerProcess(launch);
      this.process = process;
      void process.ended.then((failure) => failure && this.process === process && this.fail(failure));
      this.listen(process, launch);
      const timer = setTimeout(() => process.giveUp(`did not answer in ${START_SECONDS} s`), START_SECONDS * 1000);
      const { capabilities } = await process.connection
        .sendRequest<InitializeResult>('initialize', this.paramsFor(launch))
        .catch(async (error) => Promise.reject(isRefusal(error) ? error : await process.ended))
        .finally(() => clearTimeout(timer));
      if (!isWanted()) return undefined;
      const running: Running = { process, capabilities, opened: new Set() };
      this.running = running;
      process.notify('initialized', {});
      // Some servers ask for their settings only after this.
      process.notify('workspace/didChangeConfiguration', { settings: launch.settings ?? {} });
      for (const [uri, document] of this.documents) this.send(running, uri, document);
      return running;
    } catch (error) {
      if (isWanted()) this.fail(error);
      return undefined;
    }
  }

  private fail(error: unknown): void {
    void this.stop();
    this.hasFailed = true;
    for (const uri of this.found.keys()) this.owner.onDiagnostics(uri, []);
    this.found.clear();
    this.editor.showError(error);
  }

  private paramsFor({ root, initializationOptions }: Launch): InitializeParams {
    const { params } = this.editor;
    const { polyrun: _, ...given } = params.initializationOptions ?? {};
    const rootUri = root && pathToFileURL(root).href;
    return {
      ...params,
      ...(rootUri && { rootPath: root, rootUri, workspaceFolders: [{ uri: rootUri, name: 'script' }] }),
      processId: process.pid,
      workDoneToken: undefined,
      capabilities: forServer(params.capabilities ?? {}),
      initializationOptions: merged(given, initializationOptions),
    };
  }

  private listen({ connection }: ServerProcess, launch: Launch): void {
    const from = {
      editor: this.editor,
      id: `${this.id}.${++count}`,
      settings: launch.settings,
      folders: this.paramsFor(launch).workspaceFolders,
    };
    connection.onRequest((method, params) => {
      if (method === 'workspace/diagnostic/refresh') return this.pullSoon() ?? null;
      return answerServer(method, this.forEditor(params as Table), from);
    });
    connection.onNotification((method, params) => {
      if (this.process?.connection !== connection) return;
      if (method !== 'textDocument/publishDiagnostics') return tellEditor(method, params as Table, from);
      const { uri, diagnostics } = this.forEditor(params as PublishDiagnosticsParams);
      this.report(uri, { pushed: diagnostics });
    });
    connection.listen();
  }

  private send({ process, opened }: Running, uri: string, document: TextDocument): void {
    const { text, version } = document;
    if (opened.has(uri))
      process.notify('textDocument/didChange', {
        textDocument: { uri: document.uri, version },
        contentChanges: [{ text }],
      });
    else process.notify('textDocument/didOpen', { textDocument: document });
    opened.add(uri);
    this.pullSoon();
  }

  /** Some servers only answer, and the editor is always told. */
  private pullSoon(): undefined {
    const { running } = this;
    if (!running?.capabilities.diagnosticProvider) return;
    clearTimeout(this.pullTimer);
    this.pullTimer = setTimeout(async () => {
      for (const [uri, document] of this.documents) {
        const params = { textDocument: { uri: document.uri } };
        const answer = (await this.ask(running, 'textDocument/diagnostic', params).catch(() => null)) as {
          items?: Diagnostic[];
        } | null;
        const isCurrent = this.running === running && this.documents.get(uri) === document;
        if (isCurrent && answer?.items) this.report(uri, { pulled: this.forEditor(answer.items) });
      }
    }, PULL_DELAY_MS);
  }

  private report(uri: string, news: { pushed?: Diagnostic[]; pulled?: Diagnostic[] }): void {
    const both = { ...this.found.get(uri), ...news };
    this.found.set(uri, both);
    const all = [...(both.pushed ?? []), ...(both.pulled ?? [])];
    this.owner.onDiagnostics(uri, [
      ...new Map(all.map((each) => [JSON.stringify([each.range, each.message]), each])).values(),
    ]);
  }

  private stayAwake(): void {
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(
      () => (this.pending > 0 || !this.running ? this.stayAwake() : this.stop()),
      this.editor.idleMs,
    );
  }
}

/** The server's own answer, and not the end of the connection. */
function isRefusal(error: unknown): boolean {
  return (
    error instanceof ResponseError &&
    ![ErrorCodes.PendingResponseRejected, ErrorCodes.MessageWriteError].includes(error.code as never)
  );
}
