// A file whose sections are scripts of their own: each takes the road, and the file's driver is told how to run them.
import os from 'node:os';
import type { Entry } from '../cache/entry.js';
import type { Launch } from '../model/launch.js';
import { shellChanges } from '../model/launch.js';
import { type Job, Place, type PlanFile } from '../model/plan.js';
import { quote } from '../util/shell.js';
import type { BuildRequest } from './context.js';
import { fill, type Places } from './places.js';

/** At most one at a time for each core. After a failure no more are started, and the first in order is thrown. */
export async function inParallel<T, U>(items: T[], action: (item: T) => Promise<U>): Promise<U[]> {
  const results: U[] = [];
  const failures: [number, unknown][] = [];
  const queue = items.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (failures.length > 0) return;
      await action(item).then(
        (result) => (results[index] = result),
        (error) => failures.push([index, error]),
      );
    }
  };
  await Promise.all(Array.from({ length: os.availableParallelism() }, work));
  if (failures.length > 0) throw failures.sort(([a], [b]) => a - b)[0]?.[1];
  return results;
}

/** The request's build with its sections' launches written in, and the entries that it then needs. */
export function withSectionLaunches(
  { plan, sections }: BuildRequest,
  ready: { entry: Entry; launch: Launch }[],
): { job: Job; needs: Record<string, Entry> } {
  const places: Places = {};
  const needs: Record<string, Entry> = {};
  for (const [index, { entry, launch }] of ready.entries()) {
    const number = sections[index]?.script.section?.number as number;
    // A section keeps the driver's output folder.
    const { POLYRUN_OUTPUT_DIR: _, ...env } = launch.env;
    const words = [launch.program, ...launch.words.slice(1)].map((word) =>
      word === Place.invoked ? '"$0"' : quote(word),
    );
    places[Place.sectionExec(number)] = [...shellChanges({ ...launch, env }), `exec ${words.join(' ')}`].join('; ');
    const body = `${places[Place.sectionExec(number)]} "$@"`.replaceAll("'", `'\\''`);
    places[Place.sectionCommand(number)] = `_polyrun() (${body}); _polyrun`;
    places[Place.sectionLastCommand(number)] = `_polyrun() { ${body}; }; _polyrun`;
    needs[`section ${number}`] = entry;
  }
  const filled = (file: PlanFile): PlanFile =>
    'text' in file && file.callsSections ? { ...file, text: fill(file.text, places) } : file;
  return { job: ready.length > 0 ? { ...plan.build, files: plan.build.files.map(filled) } : plan.build, needs };
}
