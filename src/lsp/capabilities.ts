// What polyrun offers to the editor, and what it tells a server of the editor.
// The offer is fixed, so that the editor need not wait for a server that may never be needed.
import type { ClientCapabilities, ServerCapabilities } from 'vscode-languageserver-protocol';
import { isTable, type Table } from '../util/table.js';
import { LEGEND } from './semantic-tokens.js';

/** The requests that are passed on, each with the capability that a server needs for it. */
const PROVIDERS: Record<string, keyof ServerCapabilities> = {
  'textDocument/hover': 'hoverProvider',
  'textDocument/completion': 'completionProvider',
  'textDocument/signatureHelp': 'signatureHelpProvider',
  'textDocument/declaration': 'declarationProvider',
  'textDocument/definition': 'definitionProvider',
  'textDocument/typeDefinition': 'typeDefinitionProvider',
  'textDocument/implementation': 'implementationProvider',
  'textDocument/references': 'referencesProvider',
  'textDocument/documentHighlight': 'documentHighlightProvider',
  'textDocument/documentSymbol': 'documentSymbolProvider',
  'textDocument/codeAction': 'codeActionProvider',
  'textDocument/formatting': 'documentFormattingProvider',
  'textDocument/rangeFormatting': 'documentRangeFormattingProvider',
  'textDocument/rename': 'renameProvider',
  'textDocument/foldingRange': 'foldingRangeProvider',
  'textDocument/selectionRange': 'selectionRangeProvider',
  'textDocument/inlayHint': 'inlayHintProvider',
  'textDocument/prepareCallHierarchy': 'callHierarchyProvider',
  'textDocument/prepareTypeHierarchy': 'typeHierarchyProvider',
  'textDocument/semanticTokens/full': 'semanticTokensProvider',
  'workspace/symbol': 'workspaceSymbolProvider',
};

/** The requests about an earlier answer, which go to the server that gave it. */
export const FOLLOWS: Record<string, string> = {
  'completionItem/resolve': 'textDocument/completion',
  'codeAction/resolve': 'textDocument/codeAction',
  'callHierarchy/incomingCalls': 'textDocument/prepareCallHierarchy',
  'callHierarchy/outgoingCalls': 'textDocument/prepareCallHierarchy',
  'typeHierarchy/supertypes': 'textDocument/prepareTypeHierarchy',
  'typeHierarchy/subtypes': 'textDocument/prepareTypeHierarchy',
};

const FULL_TEXT = 1;

export function offered(commands: string[]): ServerCapabilities {
  return {
    ...Object.fromEntries(Object.values(PROVIDERS).map((name) => [name, true])),
    positionEncoding: 'utf-16',
    textDocumentSync: { openClose: true, change: FULL_TEXT, save: { includeText: false } },
    completionProvider: { resolveProvider: true, triggerCharacters: [...'.:>"\'/<@'] },
    signatureHelpProvider: { triggerCharacters: ['(', ','] },
    codeActionProvider: { resolveProvider: true },
    semanticTokensProvider: { legend: LEGEND, full: true },
    executeCommandProvider: { commands },
  };
}

/** Whether a server with these capabilities takes the request. */
export function accepts(capabilities: ServerCapabilities, method: string, params: Table): boolean {
  const provider = capabilities[PROVIDERS[FOLLOWS[method] ?? method] as keyof ServerCapabilities] as
    | Table
    | boolean
    | undefined;
  if (method.endsWith('/resolve') && method in FOLLOWS) return isTable(provider) && provider.resolveProvider === true;
  const typed =
    method === 'textDocument/completion' && isTable(params.context) ? params.context.triggerCharacter : undefined;
  if (typeof typed === 'string') return Boolean(capabilities.completionProvider?.triggerCharacters?.includes(typed));
  return !(method in PROVIDERS) || Boolean(provider);
}

function withoutRegistration(value: unknown): unknown {
  if (!isTable(value)) return value;
  const entries = Object.entries(value).filter(([key]) => key !== 'dynamicRegistration');
  return Object.fromEntries(
    entries.map(([key, each]) => [key, key === 'didChangeWatchedFiles' ? each : withoutRegistration(each)]),
  );
}

/** A server says at once what it can do, pushes its diagnostics if it can, and counts in UTF-16. */
export function forServer(editor: ClientCapabilities): ClientCapabilities {
  const { textDocument, workspace, window, general } = withoutRegistration(editor) as ClientCapabilities;
  const workspaceEdit = workspace?.workspaceEdit && { ...workspace.workspaceEdit, snippetEditSupport: undefined };
  return {
    window,
    general: { ...general, positionEncodings: ['utf-16'] },
    textDocument: { publishDiagnostics: {}, ...textDocument, diagnostic: undefined },
    workspace: { ...workspace, workspaceEdit, configuration: true, workspaceFolders: true, diagnostics: undefined },
  };
}
