// Gets a compiled launcher in place when the `sh` script finds none.
import fs from 'node:fs';
import path from 'node:path';
import { loadHasher } from '../cache/hash.js';
import { withLock } from '../cache/lock.js';
import { openStore } from '../cache/open.js';
import { makeFolder } from '../cache/store.js';
import { compiling, findLauncherCompiler } from '../launcher/compile.js';
import { canReplaceCommand, placeLauncher, type Supplier } from '../launcher/install.js';
import { prebuilt } from '../launcher/prebuilt.js';
import { PolyrunError } from '../model/errors.js';
import { BUILD_ID, COMMAND_PATH, isShellCommand } from '../model/package.js';
import { errorCode } from '../util/errno.js';
import { readText, statOf, writeAtomically } from '../util/files.js';
import { stampAt } from '../util/stamp.js';

const RETRY_FAILURE_MS = 24 * 60 * 60 * 1000;

/** The launcher's path, or undefined where the `sh` script has to do. */
export async function provideLauncher(): Promise<string | undefined> {
  const compiler = findLauncherCompiler();
  const suppliers = [prebuilt(), compiler === undefined ? undefined : compiling(compiler)].filter(
    (each) => each !== undefined,
  );
  if (suppliers.length === 0) return undefined;
  try {
    await loadHasher();
    return await (canReplaceCommand() ? replaceCommand(suppliers) : placeInCache(suppliers));
  } catch (error) {
    // The launcher is only a speed-up; a cache that cannot be used is reported by whatever needs it.
    if (errorCode(error) || error instanceof PolyrunError) return undefined;
    throw error;
  }
}

function replaceCommand(suppliers: Supplier[]): Promise<string | undefined> {
  return provide(suppliers, COMMAND_PATH, () => !isShellCommand());
}

async function placeInCache(suppliers: Supplier[]): Promise<string | undefined> {
  const target = path.join(makeFolder(await openStore(), 'launchers'), BUILD_ID);
  const checked = `${target}.checked`;
  const isReady = (): boolean => {
    const [program, mark] = [statOf(target), statOf(checked)];
    return Boolean(program && mark && program.mode & 0o100n && program.mtimeNs <= mark.mtimeNs);
  };
  return provide(suppliers, target, isReady, () => {
    // Long ago, so that any later write shows as newer than the mark, even to a shell that counts in seconds.
    fs.utimesSync(target, 1, 1);
    fs.writeFileSync(checked, '');
    fs.utimesSync(checked, new Date(), new Date(Date.now() - 2000));
  });
}

function provide(
  suppliers: Supplier[],
  target: string,
  isReady: () => boolean,
  finish?: () => void,
): Promise<string | undefined> {
  const failure = `${target}.failed`;
  return withLock(
    target,
    () => {},
    async () => {
      if (isReady()) return target;
      const attempted = suppliers.map(({ file }) => `${file} ${stampAt(file)}`).join('\n');
      if (readText(failure) === attempted && Date.now() - Number(statOf(failure)?.mtimeMs) < RETRY_FAILURE_MS)
        return undefined;
      if (!suppliers.some((each) => placeLauncher(each, target)))
        return void writeAtomically(failure, attempted, 0o644);
      finish?.();
      return target;
    },
  );
}
