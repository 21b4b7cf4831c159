// Sorts the options of every source into those for javac and those for the JVM.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { beside, readText } from '../../util/files.js';
import { isVersion } from './shebang.js';
import { argumentFileOf, expandArgumentFiles, type Option, parseOptions, splitWords } from './words.js';

/** Links in the build folder: to the caller's working folder, and to the script's. */
export const CALLER = '.caller';
export const BESIDE = '.beside';
export const OPTION_VARIABLES = ['CLASSPATH', 'JDK_JAVA_OPTIONS', 'JDK_JAVAC_OPTIONS'];

const MODULE_PATHS = ['--module-path', '--upgrade-module-path', '--patch-module'];
/** What `java FILE` also gives to javac, beside the class path. */
const FOR_BOTH = [...MODULE_PATHS, '--add-modules', '--add-exports', '--limit-modules', '--enable-preview'];
/** A manifest's flags are for javac, except these. */
const FOR_JVM = [
  /^-(D|X(m[sxn]|ss|X:|share|int$|comp$|batch$|rs$|log\b|check:|runjdwp:)|verbose:|server$)/,
  /^-((ea|da|esa|dsa)\b|(enable|disable)(system)?assertions|(javaagent|agentlib|agentpath):)/,
  /^--(add-opens|enable-native-access|illegal-(native-)?access|sun-misc-unsafe-memory-access|finalization)$/,
];

/** javac reports nothing of what it reads on these paths. */
const LIBRARY_PATHS = [
  ...[...MODULE_PATHS, '--processor-module-path', '--system'],
  ...['--boot-class-path', '-bootclasspath', '-extdirs', '-endorseddirs'],
];
/** A patch may be made of sources, and a processor may read its module's resources. */
const LIBRARY_GLOBS: Record<string, string> = {
  '--patch-module': '**',
  '--processor-module-path': '**',
  '--system': 'release',
};

export interface Library {
  entry: string;
  /** What counts in it, if it is a folder. */
  glob: string;
}

export interface JavaOptions {
  forJavac: string[];
  /** For the JVM that javac runs in. */
  forJavacJvm: string[];
  forJvm: string[];
  /** Undefined if nothing sets one. */
  classPath?: string[];
  /** The value of `--source`. */
  release?: string;
  /** A relative one starts at the working folder. */
  argumentFiles: string[];
  /** The entries of module paths and the like, as the build folder reaches them. */
  libraries: Library[];
}

export function javaOptions({ manifest, settings, env, base }: ParsedScript): JavaOptions {
  const shebang = settings.interpreter?.flags ?? [];
  const launcherWords = [...splitWords(env.JDK_JAVA_OPTIONS ?? ''), ...shebang];
  const ofLauncher = parseOptions(expandArgumentFiles(launcherWords));
  const inputs = launcherWords.flatMap((word) => argumentFileOf(word) ?? []);

  // javac's argument files are found from the build folder.
  const readForJavac = (file: string): string | undefined => {
    const own = manifest.files[path.normalize(file)];
    if (own !== undefined) return own;
    inputs.push(beside(base, file.replace(`${BESIDE}/`, '')));
    return readText(inputs.at(-1) as string);
  };
  const ofJavac = expandArgumentFiles(splitWords(env.JDK_JAVAC_OPTIONS ?? ''), readForJavac);
  const ofManifest = parseOptions(expandArgumentFiles(manifest.flags, readForJavac));
  const isForJvm = ({ name }: Option): boolean => FOR_JVM.some((pattern) => pattern.test(name));
  const isShared = ({ name }: Option): boolean => FOR_BOTH.includes(name);
  const isClassPath = ({ name }: Option): boolean => name === '--class-path';
  const all = [...ofLauncher, ...ofManifest];

  const javacOnly = ofManifest.filter((each) => !isForJvm(each) && !isShared(each) && !isClassPath(each));
  const javacWords = [...ofJavac, ...javacOnly.flatMap(({ words }) => words)];
  const isDebugged = settings.debug || all.some(({ name }) => /^-(agentlib:jdwp=|Xrunjdwp:)/.test(name));
  // The JVM reads JDK_JAVA_OPTIONS itself.
  const forJvm = [
    ...parseOptions(expandArgumentFiles(shebang)).filter((each) => each.name !== '--source' && !isClassPath(each)),
    ...ofManifest.filter((each) => isForJvm(each) || isShared(each)),
  ];
  const given = all.findLast(isClassPath)?.value ?? (env.CLASSPATH || undefined);
  const { jbang } = manifest;
  const jars = jbang?.jars.map((jar) => path.resolve(base, jar.path));
  // JBang never searches the working folder.
  const classPath = given === undefined ? jars : [...(jars ?? []), ...given.split(':').map((entry) => entry || '.')];
  const properties = Object.entries(jbang?.properties ?? {}).map(([name, value]) => `-D${name}=${value}`);
  const forJavac = [
    ...(jbang ? ['-g', '-parameters'] : isDebugged ? ['-g'] : []),
    ...all.filter(isShared).flatMap(forCompiling),
    ...javacWords.filter((word) => !word.startsWith('-J')),
  ];
  return {
    forJavac,
    forJavacJvm: javacWords.filter((word) => word.startsWith('-J')).map((word) => word.slice(2)),
    forJvm: [...forJvm.flatMap(({ words }) => words), ...(jbang?.runtimeOptions ?? []), ...properties],
    classPath,
    release: ofLauncher.findLast(({ name, value }) => name === '--source' && isVersion(value))?.value,
    argumentFiles: inputs,
    libraries: parseOptions(forJavac).flatMap(librariesOf),
  };
}

/** A path of the caller's, as the build folder reaches it. */
export function fromBuild(entry: string): string {
  return beside(CALLER, entry);
}

function pathsOf({ name, value }: Option): { prefix: string; entries: string[] } {
  if (value === undefined || !LIBRARY_PATHS.includes(name)) return { prefix: '', entries: [] };
  const start = name === '--patch-module' ? value.indexOf('=') + 1 : 0;
  return { prefix: value.slice(0, start), entries: value.slice(start).split(':').filter(Boolean) };
}

function librariesOf(option: Option): Library[] {
  const glob = LIBRARY_GLOBS[option.name] ?? '{*.jar,*.jmod,**/*.class}';
  return pathsOf(option).entries.map((entry) => ({ entry, glob }));
}

function forCompiling(option: Option): string[] {
  const { name, value } = option;
  if (value === undefined) return [name];
  if (MODULE_PATHS.includes(name)) {
    const { prefix, entries } = pathsOf(option);
    return [name, prefix + entries.map(fromBuild).join(':')];
  }
  if (name !== '--add-modules') return [name, value];
  // These mean something only to the JVM.
  const modules = value.split(',').filter((module) => module !== 'ALL-DEFAULT' && module !== 'ALL-SYSTEM');
  return modules.length > 0 ? [name, modules.join(',')] : [];
}
