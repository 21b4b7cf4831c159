// `polyrun lsp`: a language server on the standard streams, in front of the language's own.
import {
  createMessageConnection,
  ErrorCodes,
  ResponseError,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-jsonrpc/node';
import type { DidChangeTextDocumentParams, FileEvent, InitializeParams } from 'vscode-languageserver-protocol';
import type { Invocation } from '../actions/invocation.js';
import { serverNamed } from '../actions/workspace/open.js';
import { VERSION } from '../model/package.js';
import { errorCode } from '../util/errno.js';
import type { Table } from '../util/table.js';
import { offered } from './capabilities.js';
import { commandNames } from './commands.js';
import { Documents } from './documents.js';
import { Editor, type TextDocument } from './editor.js';
import { Requests } from './requests.js';

const EDITOR_CHECK_MS = 1000;

interface Session {
  editor: Editor;
  documents: Documents;
  requests: Requests;
}

/** Resolves with the exit status when the editor is done or gone. */
export async function serve(name: string, invocation: Invocation): Promise<number> {
  const { language, server } = await serverNamed(name);
  // The editor's signals have to reach this process.
  if (invocation.launcher !== 'none') return invocation.replaceLauncher();
  const connection = createMessageConnection(
    new StreamMessageReader(process.stdin),
    new StreamMessageWriter(process.stdout),
  );
  let session: Session | undefined;
  let isShutDown = false;

  return new Promise((resolve) => {
    const end = (): void => resolve(isShutDown ? 0 : 1);
    connection.onRequest(async (method, params, token) => {
      if (method === 'initialize') {
        const editor = new Editor(connection, params as InitializeParams, language);
        const documents = new Documents(editor, server.tool);
        session = { editor, documents, requests: new Requests(editor, documents) };
        endWithProcess(editor.params.processId, end);
        return { capabilities: offered(commandNames(language)), serverInfo: { name: 'polyrun', version: VERSION } };
      }
      if (!session) throw new ResponseError(ErrorCodes.ServerNotInitialized, 'initialize has to come first');
      if (method !== 'shutdown') return session.requests.answer(method, (params ?? {}) as Table, token);
      isShutDown = true;
      await session.documents.closeAll();
      return null;
    });
    connection.onNotification((method, params) => {
      if (method === 'exit') return end();
      try {
        if (session && !isShutDown) onNotification(method, params as Table, session);
      } catch (error) {
        session?.editor.showError(error);
      }
    });
    connection.onClose(end);
    process.stdout.on('error', end);
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, end);
    connection.listen();
  });
}

function onNotification(method: string, params: Table, { documents }: Session): void {
  const document = params?.textDocument as TextDocument;
  if (method === 'textDocument/didOpen') documents.change(document);
  else if (method === 'textDocument/didChange') {
    const text = (params as unknown as DidChangeTextDocumentParams).contentChanges.at(-1)?.text;
    if (text !== undefined) documents.changeText(document.uri, document.version, text);
  } else if (method === 'textDocument/didSave') documents.save(document.uri);
  else if (method === 'textDocument/didClose') documents.close(document.uri);
  else if (method === 'workspace/didChangeWatchedFiles') documents.filesChanged(params.changes as FileEvent[]);
  else if (method === 'workspace/didChangeConfiguration') {
    documents.ordinary.notify(method, params);
    // With no settings in it, a script's server asks for them, and so gets polyrun's as well.
    for (const { backend } of documents.parts) backend.notify(method, { settings: null });
  }
}

/** Another process may keep the editor's end of the pipe open. An id that is not there at the start is another machine's. */
function endWithProcess(id: number | null, end: () => void): void {
  const isGone = (): boolean => {
    try {
      return !process.kill(id as number, 0);
    } catch (error) {
      return errorCode(error) === 'ESRCH';
    }
  };
  if (id && id > 0 && !isGone()) setInterval(() => isGone() && end(), EDITOR_CHECK_MS);
}
