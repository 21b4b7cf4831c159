/** Something that the launcher can test without Node. */
export type Condition =
  | { kind: 'stamp'; path: string; stamp: string; mayVanish?: boolean }
  /** An empty path means the script. */
  | { kind: 'bytes'; path: string; bytes: Buffer }
  | { kind: 'absent'; path: string }
  | { kind: 'present'; path: string; isFolder: boolean }
  | { kind: 'variable'; name: string; value: string | null }
  | { kind: 'working-folder'; path: string }
  /** The script's word on the command line is exactly this, or has a slash. */
  | { kind: 'spelling'; word: string }
  | { kind: 'slash' }
  /** The next word after the script is this one, and is not the script's. */
  | { kind: 'next-word'; word: string }
  | { kind: 'no-options' }
  /** Standard input is a terminal or another device, or is closed. */
  | { kind: 'no-input' }
  /** Something that it cannot test yet, so no record is stored. */
  | { kind: 'unsettled' };

export function variableAsNow(name: string): Condition {
  return { kind: 'variable', name, value: process.env[name] ?? null };
}

export function workingFolderAsNow(): Condition {
  return { kind: 'working-folder', path: process.cwd() };
}

export function withoutRepeats(conditions: Condition[]): Condition[] {
  const keyOf = (condition: Condition): string =>
    condition.kind === 'bytes' ? `${condition.path}\0${condition.bytes.toString('latin1')}` : JSON.stringify(condition);
  return [...new Map(conditions.map((condition) => [keyOf(condition), condition])).values()];
}
