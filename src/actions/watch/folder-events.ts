// Hears that something has happened in a set of folders.
import fs from 'node:fs';
import { attempt } from '../../util/files.js';

export class FolderEvents {
  private watchers: fs.FSWatcher[] = [];
  private hasHeard = false;
  private wake?: () => void;

  /**
   * Listens to these from now on, and forgets what was heard. Each is opened anew, since a watch stays with a folder
   * that has been replaced. One that the system will not watch is passed over.
   */
  listenTo(folders: Iterable<string>): void {
    const hear = (): void => {
      this.hasHeard = true;
      this.wake?.();
    };
    const opened = [...folders].flatMap((folder) => attempt(() => fs.watch(folder, hear).on('error', hear)) ?? []);
    this.close();
    this.watchers = opened;
    this.hasHeard = false;
  }

  /** Waits for an event, for `limitMs` at most, and says whether one came. */
  async next(limitMs: number): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    if (!this.hasHeard)
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        timer = setTimeout(resolve, limitMs);
      });
    clearTimeout(timer);
    return this.hasHeard;
  }

  close(): void {
    for (const watcher of this.watchers) watcher.close();
  }
}
