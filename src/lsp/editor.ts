// The editor's side of the conversation.
import type { MessageConnection } from 'vscode-jsonrpc';
import type { Diagnostic, InitializeParams } from 'vscode-languageserver-protocol';
import { PolyrunError } from '../model/errors.js';
import { placedMessage } from '../model/locate.js';

const ERROR = 1;
const INFO = 3;
const LOG = 4;
const IDLE_SECONDS = 600;
/** Of a tool's output in a message. */
const SHOWN_LINES = 6;

export interface TextDocument {
  uri: string;
  languageId: string;
  version: number;
  text: string;
}

export function describeError(error: unknown, isPlaced = true): string {
  if (!(error instanceof PolyrunError)) return `polyrun: ${error instanceof Error ? error.message : error}`;
  const { hint, output } = error.details;
  const told = output?.trim().split('\n').slice(-SHOWN_LINES).join('\n');
  return [(isPlaced ? `polyrun: ${placedMessage(error)}` : error.message) + (hint ? `; ${hint}` : ''), told]
    .filter(Boolean)
    .join('\n');
}

export class Editor {
  private readonly shown = new Set<string>();

  /** `language` is the one that `polyrun lsp` was given. */
  constructor(
    readonly connection: MessageConnection,
    readonly params: InitializeParams,
    readonly language: string,
  ) {}

  get idleMs(): number {
    const seconds: unknown = this.params.initializationOptions?.polyrun?.idleSeconds;
    return 1000 * (typeof seconds === 'number' && seconds > 0 ? Math.min(seconds, 1e6) : IDLE_SECONDS);
  }

  /** An editor that has gone ends this process anyway. */
  notify(method: string, params: unknown): void {
    this.connection.sendNotification(method, params).catch(() => {});
  }

  /** The same words are shown only once. */
  showError(error: unknown): void {
    const message = describeError(error);
    if (!this.shown.has(message)) this.notify('window/showMessage', { type: ERROR, message });
    this.shown.add(message);
  }

  inform(message: string): void {
    this.notify('window/showMessage', { type: INFO, message: `polyrun: ${message}` });
  }

  log(message: string): void {
    this.notify('window/logMessage', { type: LOG, message });
  }

  /** Whether the user picks `yes`. */
  async ask(question: string, yes: string, no: string): Promise<boolean> {
    const params = { type: INFO, message: `polyrun: ${question}`, actions: [{ title: yes }, { title: no }] };
    const answer = await this.connection
      .sendRequest<{ title: string } | null>('window/showMessageRequest', params)
      .catch(() => null);
    return answer?.title === yes;
  }

  publish(uri: string, diagnostics: Diagnostic[]): void {
    this.notify('textDocument/publishDiagnostics', { uri, diagnostics });
  }
}
