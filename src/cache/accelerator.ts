// An accelerator is an entry that only saves time, such as a precompiled header. Nothing waits for one or fails without it.
import fs from 'node:fs';
import path from 'node:path';
import { attempt, namesIn, removeTree } from '../util/files.js';
import { type Stamps, stampsHold, stampsOf } from '../util/stamp.js';
import { createEntry, type Entry, entryFile, noteUse, readChecked, writeChecked } from './entry.js';
import { hashText } from './hash.js';
import { LASTING_ID } from './lasting.js';
import { type Release, tryLock } from './lock.js';
import { makeFolder, type Store } from './store.js';

const VERSION = 1;
/** How long one that did not work is left untried. */
const REJECTED_MS = 24 * 60 * 60 * 1000;

interface Description {
  version: number;
  madeWith: string;
  rejectedAt?: number;
  /** Of each file in its folder. */
  own: Stamps;
  /** Of the files that it was made from. */
  sources: Stamps;
}

function filesUnder(folder: string): string[] {
  return (attempt(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []).flatMap((each) => {
    const file = path.join(folder, each.name);
    return each.isDirectory() ? filesUnder(file) : [file];
  });
}

export class Accelerator {
  readonly entry: Entry;
  readonly folder: string;
  private readonly key: string;

  /** There is one for each `name`. It serves only builds with the same `madeWith`, and another such text replaces it. */
  constructor(
    private readonly store: Store,
    name: string,
    private readonly madeWith: string,
    private readonly script: string,
  ) {
    this.key = hashText(name);
    this.entry = path.join(store, 'accelerators', this.key, LASTING_ID) as Entry;
    this.folder = entryFile.work(this.entry);
  }

  private read(): Description | undefined {
    const found = readChecked<Description>(entryFile.description(this.entry));
    return found?.version === VERSION && found.madeWith === this.madeWith ? found : undefined;
  }

  private write(parts: Partial<Description>): void {
    const description: Description = { version: VERSION, madeWith: this.madeWith, own: {}, sources: {}, ...parts };
    attempt(() => writeChecked(entryFile.description(this.entry), description));
  }

  /** Undefined unless it can be used: it is whole, and what it was made from has not changed. */
  find(): Pick<Description, 'own' | 'sources'> | undefined {
    const found = this.read();
    if (!found || found.rejectedAt !== undefined) return undefined;
    const hasOthers = filesUnder(this.folder).some((file) => !(file in found.own));
    if (hasOthers || !stampsHold(found.own) || !stampsHold(found.sources)) return undefined;
    noteUse(this.entry, this.script);
    return found;
  }

  isRejected(): boolean {
    return Math.abs(Date.now() - (this.read()?.rejectedAt ?? 0)) < REJECTED_MS;
  }

  /** Undefined if someone else has it. The methods below are for the holder. */
  async tryLock(): Promise<Release | undefined> {
    const bucket = attempt(() => makeFolder(this.store, 'accelerators'));
    return bucket === undefined ? undefined : tryLock(path.join(bucket, this.key));
  }

  /** Leaves an empty folder, and says whether it could. */
  clear(): boolean {
    const empty = (): boolean => {
      removeTree(this.entry);
      createEntry(this.store, 'accelerators', this.key, LASTING_ID);
      fs.mkdirSync(this.folder);
      noteUse(this.entry, this.script);
      return true;
    };
    return attempt(empty) ?? false;
  }

  /** Makes it count, as it is now. */
  seal(sources: Stamps = {}): void {
    if (namesIn(this.folder).length > 0) this.write({ own: stampsOf(filesUnder(this.folder)), sources });
  }

  reject(): void {
    if (this.clear()) this.write({ rejectedAt: Date.now() });
  }
}
