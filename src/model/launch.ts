// An exec, and the ways of carrying out its changes to the environment without the launcher.
import { quote, quoteAll } from '../util/shell.js';

/** Every place is filled in but `Place.invoked`. */
export interface Launch {
  program: string;
  words: string[];
  /** The words name an accelerator. */
  isAccelerated?: boolean;
  /** Undefined unsets. */
  env: Record<string, string | undefined>;
  /** A folder to put at the front of the caller's PATH. */
  pathFirst?: string;
  /** The file whose modification time says when the build was last used. */
  lastUse?: string;
}

/** The wrapper is given the program and its arguments. */
export function wrapped(launch: Launch, wrapper: readonly string[]): Launch {
  const [program] = wrapper;
  if (program === undefined) return launch;
  return { ...launch, program, words: [...wrapper, launch.program, ...launch.words.slice(1)] };
}

/** As commands of `sh`. */
export function shellChanges({ env, pathFirst }: Launch): string[] {
  const changes = Object.entries(env);
  const unset = changes.flatMap(([name, value]) => (value === undefined ? [name] : []));
  const set = changes.flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`]));
  return [
    ...(unset.length > 0 ? [`unset ${quoteAll(unset)}`] : []),
    ...(set.length > 0 ? [`export ${quoteAll(set)}`] : []),
    ...(pathFirst === undefined ? [] : [`export PATH=${quote(pathFirst)}"\${PATH:+:$PATH}"`]),
  ];
}

/** The whole environment, for a child of this process. */
export function environmentOf({ env, pathFirst }: Launch): NodeJS.ProcessEnv {
  const whole = { ...process.env, ...env };
  if (pathFirst !== undefined) whole.PATH = whole.PATH ? `${pathFirst}:${whole.PATH}` : pathFirst;
  return whole;
}
