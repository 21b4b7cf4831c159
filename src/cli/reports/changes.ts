// Words what `add` and `remove` did.
import type { Change } from '../../actions/add.js';

function lineFor(script: string, change: Change): string {
  const [before, after] = [change.before, change.after].map((texts) => texts.join(' and ').replace(/\s*\n\s*/g, ' '));
  if (before === after) return `${script} already has ${after}`;
  if (before === '') return `added ${after} to ${script}`;
  return after === '' ? `removed ${before} from ${script}` : `changed ${before} to ${after} in ${script}`;
}

export function describeChanges(script: string, changes: Change[]): string {
  return [...new Set(changes.map((change) => `${lineFor(script, change)}\n`))].join('');
}
