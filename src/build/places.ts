// Fills the stand-ins of a Plan with real paths.
import path from 'node:path';
import { type Entry, entryFile } from '../cache/entry.js';
import { Place, type Plan } from '../model/plan.js';
import type { Script } from '../model/script.js';

export type Places = Record<string, string>;

/** `stages` gives the folder of each stage that is ready. */
export function placesFor(script: Script, plan: Plan, entry: Entry, stages: Record<string, Entry>): Places {
  return {
    [Place.build]: entryFile.work(entry),
    [Place.script]: script.path,
    [Place.invoked]: script.invoked,
    [Place.base]: plan.base,
    [Place.mirror]: path.join(entryFile.mirror(entry), plan.base),
    ...Object.fromEntries(Object.entries(stages).map(([name, stage]) => [Place.stage(name), entryFile.work(stage)])),
  };
}

export function fill(text: string, places: Places): string {
  return text.replace(/\0[^\0]+\0/g, (place) => {
    const value = places[place];
    if (value === undefined) throw new Error(`no value for the place ${JSON.stringify(place)}`);
    return value;
  });
}

export function fillAll<T>(value: T, places: Places): T {
  if (typeof value === 'string') return fill(value, places) as T;
  if (Array.isArray(value)) return value.map((item) => fillAll(item, places)) as T;
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [fill(key, places), fillAll(item, places)]),
  ) as T;
}

/** What both builds and runs are given. Undefined removes a value inherited from a calling script. */
export function polyrunVariables(places: Places): Record<string, string | undefined> {
  const script = places[Place.script] as string;
  return {
    POLYRUN_SCRIPT: script,
    POLYRUN_SCRIPT_DIR: path.dirname(script),
    POLYRUN_BUILD_DIR: places[Place.build],
    POLYRUN_SETUP_DIR: places[Place.stage('setup')],
    POLYRUN_OUTPUT_DIR: undefined,
  };
}
