// Makes a tool's messages name the user's files and not polyrun's copies.

import path from 'node:path';
import { entryFile } from '../cache/entry.js';
import { Place } from '../shared/plan.js';
import { shownName } from '../shared/script.js';
import type { JobContext } from './context.js';

function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function rewriteDiagnostics(output: string, { job, script, plan, entry, work, places }: JobContext): string {
  let text = output;
  if (job.source !== undefined) {
    const name = `(?:${[job.source, job.alsoCalled ?? job.source].map(literally).join('|')})`;
    const folders = [work, path.join(work, path.dirname(job.source)), places[Place.mirror] as string]
      .map(literally)
      .join('|');
    // A relative name counts only where it is used as a place, so that quoted code stays as it is.
    const relative = `(?<![\\w./-])(?:\\./)?${name}(?=[:(]|["'\`’]?,? (?:at )?line|,\\d|' at )`;
    text = text.replace(new RegExp(`(?:${folders})/(?:\\./)?${name}(?![\\w.-])|${relative}`, 'g'), () =>
      shownName(script),
    );
  }
  return text.replaceAll(entryFile.mirror(entry), '').replaceAll(`${work}/.beside/`, () => `${plan.base}/`);
}
