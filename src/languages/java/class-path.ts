// The jars of a finished stage.
import path from 'node:path';
import { namesIn } from '../../util/files.js';

export function jarsIn(stage: string): string[] {
  const folder = path.join(stage, 'lib');
  return namesIn(folder)
    .filter((name) => name.endsWith('.jar'))
    .map((name) => path.join(folder, name));
}
