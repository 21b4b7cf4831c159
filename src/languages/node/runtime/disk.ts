// Every look that the hooks take at the user's files, so that the build can note each as an input.
import fs from 'node:fs';
import path from 'node:path';

export class Disk {
  /** `given` is a file that has been read already. */
  constructor(
    private readonly onLook: (file: string, isRead: boolean) => void = () => {},
    private readonly given?: { file: string; text: string },
  ) {}

  kindOf(file: string): 'file' | 'folder' | undefined {
    this.onLook(file, false);
    // Asking first is cheaper than the error for a missing file.
    if (!fs.existsSync(file)) return undefined;
    return fs.statSync(file).isDirectory() ? 'folder' : 'file';
  }

  read(file: string): string {
    if (file === this.given?.file) return this.given.text;
    this.onLook(file, true);
    return fs.readFileSync(file, 'utf8');
  }

  readIfThere(file: string): string | null {
    this.onLook(file, true);
    try {
      return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : null;
    } catch {
      return null;
    }
  }
}

/** Finds the nearest file of one name at or above a folder. As for Node, the search ends at a `node_modules`. */
export class Nearest<T> {
  private readonly known = new Map<string, T | undefined>();

  constructor(
    private readonly disk: Disk,
    private readonly name: string,
    private readonly parse: (file: string, text: string) => T,
  ) {}

  from(folder: string): T | undefined {
    if (!this.known.has(folder)) this.known.set(folder, this.search(folder));
    return this.known.get(folder);
  }

  private search(folder: string): T | undefined {
    if (folder.endsWith('/node_modules')) return undefined;
    const file = `${folder === '/' ? '' : folder}/${this.name}`;
    const text = this.disk.readIfThere(file);
    if (text !== null) return this.parse(file, text);
    return folder === '/' ? undefined : this.from(path.dirname(folder));
  }
}

export function isInPackage(file: string): boolean {
  return file.includes('/node_modules/');
}
