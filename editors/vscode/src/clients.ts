// One `polyrun lsp` for each language, started when its first script is opened.
import { workspace } from 'vscode';
import { type DidOpenTextDocumentParams, LanguageClient, type Middleware } from 'vscode-languageclient/node';
import type { Language } from './detect.js';

export function idOf(language: Language): string {
  return `polyrun-${language}`;
}

/** A file that polyrun passes through goes to a server that knows only the usual id. */
function withUsualId(language: Language): Middleware {
  return {
    sendNotification: (type, next, params) => {
      if ((typeof type === 'string' ? type : type.method) !== 'textDocument/didOpen') return next(type, params);
      const { textDocument } = params as DidOpenTextDocumentParams;
      return next(type, { textDocument: { ...textDocument, languageId: language } } as typeof params);
    },
  };
}

export class Clients {
  private readonly started = new Map<Language, LanguageClient>();

  start(language: Language): void {
    if (this.started.has(language)) return;
    const command = workspace.getConfiguration('polyrun').get<string>('path') || 'polyrun';
    const client = new LanguageClient(
      idOf(language),
      `polyrun (${language})`,
      { command, args: ['lsp', language] },
      { documentSelector: [{ scheme: 'file', language: idOf(language) }], middleware: withUsualId(language) },
    );
    this.started.set(language, client);
    // The client shows its own failure.
    client.start().catch(() => {});
  }

  async stopAll(): Promise<void> {
    const clients = [...this.started.values()];
    this.started.clear();
    // One that never started refuses to stop.
    await Promise.allSettled(clients.map((client) => client.dispose()));
  }
}
