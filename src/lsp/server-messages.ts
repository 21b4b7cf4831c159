// What a server asks of the editor or tells it. Several servers share one editor, so their names for things are kept apart.
import type { ConfigurationItem, Registration, WorkspaceFolder } from 'vscode-languageserver-protocol';
import { isTable, type Table } from '../util/table.js';
import type { Editor } from './editor.js';

const WATCHING = 'workspace/didChangeWatchedFiles';

export interface Sender {
  editor: Editor;
  id: string;
  /** They override the editor's. */
  settings?: Table;
  folders?: WorkspaceFolder[] | null;
}

export function merged(under: unknown, over: unknown): unknown {
  if (!isTable(under) || !isTable(over)) return over ?? under;
  const names = new Set([...Object.keys(under), ...Object.keys(over)]);
  return Object.fromEntries([...names].map((name) => [name, merged(under[name], over[name])]));
}

async function configuration(items: ConfigurationItem[], { editor, settings }: Sender): Promise<unknown[]> {
  const canAsk = editor.params.capabilities?.workspace?.configuration;
  const asked = canAsk ? editor.connection.sendRequest<unknown[]>('workspace/configuration', { items }) : undefined;
  const given = await asked?.catch(() => undefined);
  return items.map(({ section }, index) => {
    const names = section ? section.split('.') : [];
    const own = names.reduce<unknown>((value, name) => (isTable(value) ? value[name] : undefined), settings);
    return merged(given?.[index], own) ?? null;
  });
}

export async function answerServer(method: string, params: Table, from: Sender): Promise<unknown> {
  const {
    connection,
    params: { capabilities },
  } = from.editor;
  const watchers = (list: unknown): Registration[] =>
    (list as Registration[])
      .filter((each) => each.method === WATCHING && capabilities?.workspace?.didChangeWatchedFiles?.dynamicRegistration)
      .map((each) => ({ ...each, id: `${from.id}:${each.id}` }));
  switch (method) {
    case 'workspace/configuration':
      return configuration(params.items as ConfigurationItem[], from);
    case 'workspace/workspaceFolders':
      return from.folders ?? null;
    case 'window/workDoneProgress/create':
      return connection.sendRequest(method, { token: `${from.id}:${params.token}` });
    case 'client/registerCapability':
    case 'client/unregisterCapability': {
      // The protocol itself has this misspelling.
      const key = 'registrations' in params ? 'registrations' : 'unregisterations';
      const own = watchers(params[key] ?? []);
      return own.length > 0 ? connection.sendRequest(method, { [key]: own }) : null;
    }
    default:
      return params === undefined ? connection.sendRequest(method) : connection.sendRequest(method, params);
  }
}

/** Other notifications are for a plug-in that the editor has for that one server. */
export function tellEditor(method: string, params: Table, { editor, id }: Sender): void {
  if (method === '$/progress') editor.notify(method, { ...params, token: `${id}:${params.token}` });
  else if (method.startsWith('window/')) editor.notify(method, params);
}
