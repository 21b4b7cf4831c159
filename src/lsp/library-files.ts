// A server may name a library's source by a URI that only its own plug-in can open. Each gets a file instead.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeAtomically } from '../util/files.js';
import type { ScriptPart } from './script-part.js';
import { translated } from './translate.js';

export async function withLibraryFiles(result: unknown, { snapshot, backend }: ScriptPart): Promise<unknown> {
  const kind = snapshot?.language.tooling.server?.libraryFiles;
  if (!snapshot || !kind) return result;
  const files = new Map<string, string>();
  const note = (uri: string): string => {
    if (uri.startsWith(`${kind.scheme}:`)) files.set(uri, uri);
    return uri;
  };
  translated(result, { uri: note });
  for (const uri of files.keys()) {
    const text = await backend.request(kind.method, { uri });
    if (typeof text !== 'string' || text === '') continue;
    const { dir, name } = path.parse(path.normalize(new URL(uri).pathname));
    const file = path.join(snapshot.workspace.input.folder, '.libraries', dir, name + kind.extension);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    writeAtomically(file, text, 0o444);
    files.set(uri, pathToFileURL(file).href);
  }
  return translated(result, { uri: (uri) => files.get(uri) ?? uri });
}
