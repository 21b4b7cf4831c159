// The images and volumes that builds leave with a container engine. Each belongs to an entry and goes with it.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import type { ContainerStep } from '../model/plan.js';
import { type Entry, entryFile, readChecked, writeChecked } from './entry.js';
import { hashText } from './hash.js';
import type { Store } from './store.js';

export const CONTAINER_LABEL = 'polyrun';
const NOTE = 'engine.json';

interface Note {
  engine: string;
  image: string;
  volume: string;
}

/** `holder` names the lasting folder that stands for them. */
export function containerNames(
  store: Store,
  { name, owner }: ContainerStep,
): { holder: string; image: string; volume: string } {
  const image = `${name.replace(/-$/, '')}-${hashText(`${store}\0${owner}`)}`;
  return { holder: `container ${owner}`, image, volume: `${image}-src` };
}

export function noteEngine(folder: string, note: Note): void {
  const notes = readChecked<Note[]>(path.join(folder, NOTE)) ?? [];
  writeChecked(path.join(folder, NOTE), [...notes.filter(({ engine }) => engine !== note.engine), note]);
}

/** Best effort: the engine may be gone. */
export function removeContainerParts(entry: Entry): void {
  for (const { engine, image, volume } of readChecked<Note[]>(path.join(entryFile.work(entry), NOTE)) ?? []) {
    const call = (...words: string[]): string =>
      spawnSync(engine, words, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] }).stdout ?? '';
    const filter = `--filter=label=${CONTAINER_LABEL}=${image}`;
    const leftBehind = call('ps', '--all', '--quiet', filter).split('\n').filter(Boolean);
    if (leftBehind.length > 0) call('rm', '--force', '--volumes', ...leftBehind);
    call('volume', 'rm', '--force', volume);
    call('rmi', image);
    call('image', 'prune', '--force', filter);
  }
}
