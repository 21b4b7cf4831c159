// Class-data archives, from which a JVM maps classes that it would otherwise load and verify.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, runQuietly } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { readText, realPathOf } from '../../util/files.js';
import { splitWords } from './words.js';

const ARCHIVE = 'classes.jsa';
/** Earlier ones archive no application classes, or lack the flags below. */
const FIRST_JDK = 11;
/** Every JVM reads these. */
export const JVM_VARIABLES: string[] = ['JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', '_JAVA_OPTIONS'];
/** A JVM that refuses an archive also does without the JDK's own, so only options that are known to agree are allowed. */
const AGREES = /^-(D(?!java\.system\.class\.loader|jdk\.module|java\.class\.path)|[de]s?a\b|Xss)/;

export interface Jdk {
  home: string;
  /** They change when it is upgraded in place. */
  files: string[];
}

export function optionsIn(env: NodeJS.ProcessEnv): string[] {
  return JVM_VARIABLES.flatMap((name) => splitWords(env[name] ?? ''));
}

export function agreeWithArchive(options: string[]): boolean {
  return options.every((option) => AGREES.test(option));
}

/** The words with which a JVM uses the archive in `folder`, or in silence does not. */
export function archiveWords(folder: string): string[] {
  return [`-XX:SharedArchiveFile=${folder}/${ARCHIVE}`, '-Xshare:auto', '-Xlog:cds*=off,class+path=off'];
}

/** Undefined unless the build's `java` is a HotSpot that can make archives. */
export function archivingJdk({ places, store }: JobContext): Jdk | undefined {
  const java = realPathOf(places[Place.tool('java')] ?? '') ?? '';
  const home = path.resolve(java, '../..');
  const version = Number(/^JAVA_VERSION="(\d+)/m.exec(readText(path.join(home, 'release')) ?? '')?.[1]);
  // The option takes a list of paths.
  if (!(version >= FIRST_JDK) || store.includes(':') || !fs.existsSync(classListOf({ home }))) return undefined;
  return { home, files: [java, path.join(home, 'lib/modules')] };
}

/** The classes that the JDK's own archive has. */
export function classListOf({ home }: Pick<Jdk, 'home'>): string {
  return path.join(home, 'lib/classlist');
}

/** Loads the classes that `list` names and runs none of their code. Says whether there is an archive now. */
export async function dumpArchive(
  list: string,
  options: string[],
  folder: string,
  context: JobContext,
): Promise<boolean> {
  fs.writeFileSync(path.join(folder, 'list'), list);
  const java = context.places[Place.tool('java')] as string;
  const words = [java, '-Xshare:dump', '-XX:SharedClassListFile=list', '-XX:SharedArchiveFile=new', ...options];
  const unset = Object.fromEntries(JVM_VARIABLES.map((name) => [name, undefined]));
  if ((await runQuietly(context, words, folder, unset)) === undefined) return false;
  fs.rmSync(path.join(folder, 'list'));
  // A JVM that is starting must never map half of it.
  fs.renameSync(path.join(folder, 'new'), path.join(folder, ARCHIVE));
  return true;
}
