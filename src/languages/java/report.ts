import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { noteInput } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { beside } from '../../util/files.js';

/** javac lists nothing, but each source that it pulled in leaves a class file of the same name. */
export function readJavaClasses(folder: string, context: JobContext): void {
  const own = new Set(context.job.files.map((file) => path.basename(file.path)));
  for (const name of fs.readdirSync(beside(context.work, folder), { recursive: true }) as string[]) {
    const source = beside(context.places[Place.base] as string, name.replace(/\.class$/, '.java'));
    if (name.endsWith('.class') && !own.has(path.basename(source)) && fs.existsSync(source)) noteInput(source, context);
  }
}
