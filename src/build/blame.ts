import { PolyrunError } from '../model/errors.js';
import type { Stage } from '../model/plan.js';

const COMPLAINT = /error|not found|no matching|searched|cannot|could not|fail|unsatisfiable|because|invalid/i;

/** Points a failed install at the dependency that the package manager complains of. */
export function withBlame(error: unknown, { blame = [] }: Stage): unknown {
  if (!(error instanceof PolyrunError) || error.details.key) return error;
  const lines = (error.details.output ?? '').split('\n');
  // Where no known word marks the complaint, it is the last line that names one.
  for (const line of [...lines.filter((each) => COMPLAINT.test(each)), ...lines.toReversed()]) {
    const words = ` ${line.toLowerCase().replace(/[^\w./-]|[./](?!\w)/g, ' ')} `;
    const culprit = blame.find(({ name }) =>
      words.includes(
        ` ${name
          .toLowerCase()
          .replace(/[^\w./-]/g, ' ')
          .trim()} `,
      ),
    );
    if (culprit) return new PolyrunError(error.message, { ...error.details, key: culprit.key, onName: true });
  }
  return error;
}
