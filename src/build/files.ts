// Writes the files of a Plan.
import fs from 'node:fs';
import path from 'node:path';
import type { PlanFile } from '../model/plan.js';
import { statOf, writeAtomically } from '../util/files.js';
import { encode } from '../util/text.js';
import { fill, fillAll, type Places } from './places.js';

async function contentOf(file: Exclude<PlanFile, { link: string }>, places: Places): Promise<Buffer | string> {
  if ('text' in file) return encode(file.text);
  if ('copy' in file) return fs.readFileSync(fill(file.copy, places));
  if ('json' in file) return `${JSON.stringify(fillAll(file.json, places), null, 2)}\n`;
  if ('toml' in file)
    return (await import('smol-toml')).stringify(fillAll(file.toml, places), { numbersAsFloat: true });
  const { XMLBuilder } = await import('fast-xml-parser');
  return new XMLBuilder({ format: true, ignoreAttributes: false }).build(fillAll(file.xml, places));
}

export async function writeFiles(files: PlanFile[], work: string, places: Places): Promise<void> {
  const folders = new Set([work]);
  fs.mkdirSync(work, { recursive: true });
  for (const file of files) {
    const target = path.join(work, file.path);
    if (!folders.has(path.dirname(target))) fs.mkdirSync(path.dirname(target), { recursive: true });
    folders.add(path.dirname(target));
    if ('link' in file) {
      fs.symlinkSync(fill(file.link, places), target);
      continue;
    }
    const content = await contentOf(file, places);
    // In a lasting folder the file may be there already, and a program may be reading it.
    const old = statOf(target);
    if (old) writeAtomically(target, content, Number(old.mode & 0o777n));
    else fs.writeFileSync(target, content, { mode: 'executable' in file && file.executable ? 0o755 : 0o644 });
  }
}
