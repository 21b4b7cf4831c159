// Makes a tool's messages name the user's files and lines, and not those of polyrun's copies.
import path from 'node:path';
import { entryFile } from '../cache/entry.js';
import { Place } from '../model/plan.js';
import { shownName } from '../model/script.js';
import type { JobContext } from './context.js';

/** Stands for the script while lines are counted. */
const SCRIPT = '\0';
const PLACE = /\0(:|\(|["'`’]?,? (?:at )?line |,)(\d+)/g;
const OTHER_PLACE = /^\s*(--> |::: )?[^\s|]+\.\w+[:(]\d/;
/** The margin beside quoted code, with the line's number or without. */
const GUTTER = /^( *)(\d*)( \|)/;

function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

function withLinesMoved(text: string, by: number, lastLine: number): string {
  let isInScript = false;
  const moved = (line: string): string => {
    isInScript = line.includes(SCRIPT) || (isInScript && !OTHER_PLACE.test(line));
    const placed = line.replace(PLACE, (_, separator, number) => `${SCRIPT}${separator}${Number(number) + by}`);
    if (!isInScript) return placed;
    return placed.replace(GUTTER, (_, blanks, number, bar) => {
      const width = Math.max(blanks.length + number.length, String(lastLine).length);
      return (number && String(Number(number) + by)).padStart(width) + bar;
    });
  };
  return text.split('\n').map(moved).join('\n');
}

export function rewriteDiagnostics(output: string, { job, script, plan, entry, work, places }: JobContext): string {
  let text = output.replaceAll(SCRIPT, '');
  if (job.source !== undefined) {
    const name = `(?:${[job.source, job.alsoCalled ?? job.source].map(literally).join('|')})`;
    const folders = [work, path.join(work, path.dirname(job.source)), places[Place.mirror] as string]
      .map(literally)
      .join('|');
    // A relative name counts only where it is used as a place, so that quoted code stays as it is.
    const relative = `(?<![\\w./-])(?:\\./)?${name}(?=[:(]|["'\`’]?,? (?:at )?line|,\\d|' at | uses )`;
    text = text.replace(new RegExp(`(?:${folders})/(?:\\./)?${name}(?![\\w.-])|${relative}`, 'g'), SCRIPT);
    const { linesBefore } = script;
    if (linesBefore && !job.hasFileLines)
      text = withLinesMoved(text, linesBefore, linesBefore + script.text.split('\n').length);
    text = text.replaceAll(SCRIPT, () => shownName(script));
  }
  return text.replaceAll(entryFile.mirror(entry), '').replaceAll(`${work}/.beside/`, () => `${plan.base}/`);
}
