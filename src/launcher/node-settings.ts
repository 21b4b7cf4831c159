// The caller's NODE_* variables are for builds and the script, so both launchers rename them for polyrun's own Node.
const HELD = 'POLYRUN_HELD_';

export function giveBackNodeSettings(): void {
  for (const name of Object.keys(process.env).filter((each) => each.startsWith(HELD))) {
    process.env[name.slice(HELD.length)] = process.env[name];
    delete process.env[name];
  }
}

/** The changes to the environment that hold them back again. */
export function holdingNodeSettings(): Record<string, string | undefined> {
  const names = Object.keys(process.env).filter((name) => name.startsWith('NODE_'));
  return Object.fromEntries(
    names.flatMap((name) => [
      [name, undefined],
      [HELD + name, process.env[name]],
    ]),
  );
}
