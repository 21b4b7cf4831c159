// What a launcher is told of the machine that it is made for.
import os from 'node:os';
import { COMMAND_PATH } from '../model/package.js';

const NO_USER = 0xffffffff;

/** Under the names that launcher.c uses. */
export function launcherSettings(): Record<string, string | number> {
  const home = accountHome();
  return {
    NODE_PROGRAM: process.execPath,
    OWN_PATH: COMMAND_PATH,
    INSTALLER_UID: (home ? process.geteuid?.() : undefined) ?? NO_USER,
    INSTALLER_HOME: home ?? '',
  };
}

/** Lets the launcher find the cache when HOME is unset, with no libc to read the user database. */
function accountHome(): string | undefined {
  try {
    return os.userInfo().homedir;
  } catch {
    return undefined;
  }
}
