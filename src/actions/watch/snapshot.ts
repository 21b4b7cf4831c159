// The content of the watched files at one moment.
import path from 'node:path';
import { captureFile, type FileState } from '../../cache/file-state.js';
import { listFiles, type Pattern } from '../../cache/listing.js';
import { hashNames } from '../../cache/lookups.js';
import type { Store } from '../../cache/store.js';
import { foldersUpFrom, realPathOf, statOf } from '../../util/files.js';
import { stampAt } from '../../util/stamp.js';

export interface Watched {
  /** They need not exist. */
  files: Set<string>;
  /** Folders that count by their names. */
  listings: Set<string>;
  patterns: Pattern[];
}

export interface Snapshot {
  files: Map<string, FileState>;
  /** Where a change would show. Folders are watched and not files, since a save by rename leaves a new file. */
  folders: Set<string>;
}

/** `earlier` spares hashing what has been still since. */
export async function snapshotOf(
  store: Store,
  { files, listings, patterns }: Watched,
  earlier?: Snapshot,
): Promise<Snapshot> {
  const listing = await listFiles(patterns, path.dirname(store));
  const all = [...files, ...listing.files];
  const stateOf = (file: string): FileState => {
    const known = earlier?.files.get(file);
    return known?.stamp !== undefined && known.stamp === stampAt(file) ? known : captureFile(file);
  };
  const namesOf = (folder: string): FileState => ({ path: folder, hash: hashNames(folder) });
  const places = [
    ...listings,
    ...listing.folders,
    ...all.flatMap((file) => [file, realPathOf(file) ?? file]).map(path.dirname),
  ];
  const nearest = (place: string): string => foldersUpFrom(place).find((each) => statOf(each)?.isDirectory()) ?? '/';
  return {
    files: new Map([...all.map(stateOf), ...[...listings].map(namesOf)].map((state) => [state.path, state])),
    folders: new Set([...new Set(places)].map(nearest).map((folder) => realPathOf(folder) ?? folder)),
  };
}

export function hashIn({ files }: Snapshot, file: string): string | null {
  return files.get(file)?.hash ?? null;
}
