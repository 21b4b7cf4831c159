// Answers the editor's requests: about the header from polyrun itself, and about the code from the right server.
import { type CancellationToken, ErrorCodes, ResponseError } from 'vscode-jsonrpc';
import type { Position, Range, TextEdit } from 'vscode-languageserver-protocol';
import { formattedText } from '../actions/fmt.js';
import { Exit, PolyrunError } from '../model/errors.js';
import { isTable, type Table } from '../util/table.js';
import { decode } from '../util/text.js';
import type { Backend } from './backend.js';
import { FOLLOWS } from './capabilities.js';
import { commandName } from './commands.js';
import type { Documents } from './documents.js';
import { describeError, type Editor } from './editor.js';
import { editsBetween } from './edits.js';
import { withLibraryFiles } from './library-files.js';
import { completeKey, hoverKey } from './manifest-keys.js';
import type { ScriptDocument } from './script-document.js';
import type { ScriptPart } from './script-part.js';
import { translated } from './translate.js';

const REQUEST_CANCELLED = -32800;
const REQUEST_FAILED = -32803;
const LEADS_TO_FILE = /^textDocument\/(definition|declaration|typeDefinition|implementation)$/;
const REACHES_OTHERS = /^textDocument\/(rename|references)$/;

export class Requests {
  /** By method. */
  private readonly lastAsked = new Map<string, Backend>();

  constructor(
    private readonly editor: Editor,
    private readonly documents: Documents,
  ) {}

  async answer(method: string, params: Table, token: CancellationToken): Promise<unknown> {
    try {
      // An install or a server may take no notice of it.
      const cancelled = new Promise((_, reject) => {
        token.onCancellationRequested(() => reject(new ResponseError(REQUEST_CANCELLED, 'cancelled')));
      });
      return await Promise.race([this.route(method, params, token), cancelled]);
    } catch (error) {
      throw error instanceof PolyrunError ? new ResponseError(REQUEST_FAILED, describeError(error)) : error;
    }
  }

  private async route(method: string, params: Table, token: CancellationToken): Promise<unknown> {
    const { documents } = this;
    if (method === 'workspace/executeCommand') return this.execute(params);
    const earlier = FOLLOWS[method];
    if (earlier) return this.followUp(method, params, this.lastAsked.get(earlier), token);
    if (method === 'workspace/symbol') {
      const asked = documents.backends.filter((backend) => backend.documents.size > 0);
      return (await Promise.all(asked.map((backend) => backend.request(method, params, token)))).flatMap(
        (each) => each ?? [],
      );
    }
    const uri = isTable(params.textDocument) ? String(params.textDocument.uri) : undefined;
    if (uri === undefined) throw new ResponseError(ErrorCodes.MethodNotFound, `polyrun does not offer ${method}`);
    const script = documents.scriptAt(uri);
    if (script) return this.aboutScript(script, method, params, token);
    const part = documents.partFor(uri);
    if (part) return this.askPart(part, method, params, token);
    this.lastAsked.set(method, documents.ordinary);
    if (REACHES_OTHERS.test(method)) documents.shareScripts(undefined);
    return documents.ordinary.request(method, params, token);
  }

  private async followUp(
    method: string,
    params: Table,
    backend: Backend | undefined,
    token: CancellationToken,
  ): Promise<unknown> {
    const isOwn = isTable(params.command) && /^polyrun\.\w+\.(add|install)$/.test(String(params.command.command));
    if (isOwn || !backend) return method.endsWith('/resolve') ? params : null;
    return backend.request(method, params, token);
  }

  private async askPart(part: ScriptPart, method: string, params: Table, token: CancellationToken): Promise<unknown> {
    this.lastAsked.set(method, part.backend);
    if (REACHES_OTHERS.test(method)) this.documents.shareScripts(part);
    const answer = await part.backend.request(method, params, token);
    if (!LEADS_TO_FILE.test(method)) return answer;
    const note = (uri: string): string => {
      this.documents.noteReached(uri, part);
      return uri;
    };
    return translated(await withLibraryFiles(answer, part), { uri: note });
  }

  private async aboutScript(
    script: ScriptDocument,
    method: string,
    params: Table,
    token: CancellationToken,
  ): Promise<unknown> {
    // An editor may format on each save, and would stand still meanwhile.
    await script.readyOrInstalling();
    const position = params.position as Position | undefined;
    const range = params.range as Range | undefined;
    const isAboutAll = method === 'textDocument/inlayHint' || method === 'textDocument/formatting';
    const part = script.partAt(isAboutAll ? undefined : (position ?? range?.start)?.line);
    if (method === 'textDocument/formatting') {
      const edits = await this.format(script, part !== undefined && !part.part.script.section);
      if (edits) return edits;
    }
    if (part && position && part.header.lines.includes(position.line - part.firstLine))
      return this.aboutHeader(part, method, position);
    await script.ready;
    if (!part?.snapshot || !script.parts.includes(part)) return null;
    if (method === 'textDocument/codeAction' && range) {
      const own = script.actionsFor(range);
      const theirs = await this.askPart(part, method, params, token).catch((error) =>
        own.length > 0 ? [] : Promise.reject(error),
      );
      const only = (params.context as { only?: string[] } | undefined)?.only;
      return [...(only && !only.includes('quickfix') ? [] : own), ...((theirs as unknown[] | null) ?? [])];
    }
    const answer = await this.askPart(part, method, params, token);
    if (method !== 'textDocument/inlayHint' || !Array.isArray(answer)) return answer;
    return answer.filter((hint) => !part.guard?.isHidden(hint.position.line));
  }

  private aboutHeader({ part, header, firstLine }: ScriptPart, method: string, position: Position): unknown {
    const text = '\n'.repeat(firstLine) + part.script.text;
    const moved = header.manifests.map((each) => ({
      ...each,
      last: each.last + firstLine,
      position: { ...each.position, line: each.position.line + firstLine },
    }));
    if (method === 'textDocument/hover') return hoverKey(text, moved, position);
    if (method !== 'textDocument/completion') return null;
    this.lastAsked.delete(method);
    return completeKey(text, moved, position);
  }

  /** As `polyrun fmt` does. Undefined where that has no formatter, and the server may have one. */
  private async format({ script, options }: ScriptDocument, hasServer: boolean): Promise<TextEdit[] | undefined> {
    try {
      return editsBetween(decode(script.bytes).text, await formattedText(script, options));
    } catch (error) {
      if (hasServer && error instanceof PolyrunError && error.details.exit === Exit.notFound) return undefined;
      throw error;
    }
  }

  private async execute({ command, arguments: args }: Table): Promise<unknown> {
    const [target, value] = Array.isArray(args) ? args : [];
    const { language } = this.editor;
    const script = this.documents.scriptAt(String(target));
    if (command === commandName('add', language)) return (await script?.add(String(value))) ?? null;
    if (command === commandName('install', language)) return (await script?.install()) ?? null;
    const backend = this.documents.backends.find(({ id }) => id === target);
    if (command !== commandName('forward', language) || !backend)
      throw new ResponseError(ErrorCodes.InvalidParams, `polyrun cannot run ${command}`);
    return backend.request('workspace/executeCommand', { command: value.command, arguments: value.arguments });
  }
}
