import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { inBuild, languageStep, Place, type Run, runWith, type Step } from '../../model/plan.js';
import { isForJShell } from '../../model/runner.js';
import { realNameOf } from '../../model/script.js';
import { hasDependencies } from '../dependencies.js';
import type { RecipePlan } from '../recipe.js';
import { asArgument, jobWithSource } from '../source.js';
import { agreeWithArchive, archiveWords, JVM_VARIABLES, optionsIn } from './archive.js';
import type { JavacStep } from './compile.js';
import { CLASSES, HELPER_SOURCES, HELPERS, TOOLS_JAR } from './helpers/sources.js';
import { namedSources, resourceFiles, shellProgram } from './jbang.js';
import { jdkTools } from './jdk.js';
import { BESIDE, fromBuild, type JavaOptions, javaOptions, OPTION_VARIABLES } from './options.js';
import { promptPlan } from './prompt.js';
import type { SearchedPaths } from './report.js';

/** The helper writes the class to run into this file. */
const START = `${HELPERS}/start`;
/** javac's own JVM lives for a moment, so it is told not to optimise. */
const SHORT_LIVED = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xshare:auto'];

export async function planJava(parsed: ParsedScript): Promise<RecipePlan> {
  const maven = hasDependencies(parsed) ? await import('./maven.js') : undefined;
  const stages = maven ? [maven.jarsStage(parsed)] : [];
  const folders = maven?.jarFolders(parsed) ?? [];
  const jars = stages.flatMap(({ name }) => folders.map((folder) => `${Place.stage(name)}/${folder}/*`));
  const options = javaOptions(parsed);
  const { tools, variables } = await jdkTools(parsed);
  if (parsed.goal === 'repl')
    return { stages, ...promptPlan(options, jars, tools), reads: { variables: [...OPTION_VARIABLES, ...variables] } };
  const shell = isForJShell(parsed.script) ? shellProgram(parsed) : undefined;
  const source = parsed.manifest.source ?? 'polyrun-main.java';
  const { classPath = [], argumentFiles, libraries } = options;
  const searched: SearchedPaths = { classPath, argumentFiles, libraries };
  const build = jobWithSource(source, shell?.code ?? parsed.code, {
    files: [
      ...resourceFiles(parsed),
      ...(shell?.files ?? []),
      ...HELPER_SOURCES,
      // Through links, since a JVM in the C locale cannot name every path.
      { path: BESIDE, link: Place.base },
      { path: `${HELPERS}/script`, link: Place.script },
    ],
    tools,
    steps: [prepareStep(), compileStep(parsed, source, options, jars), languageStep('java-report', searched)],
    outputs: [START, CLASSES, ...(shell?.files.map((file) => file.path) ?? [])],
  });
  const reads = {
    variables: [
      ...new Set([...OPTION_VARIABLES, ...JVM_VARIABLES, ...variables, ...(parsed.manifest.jbang?.variables ?? [])]),
    ],
  };
  return { stages, build, run: runOf(parsed, options, jars), reads };
}

function prepareStep(): Step {
  const words = [
    Place.tool('javac'),
    ...SHORT_LIVED.map((flag) => `-J${flag}`),
    // Joining strings in the usual way costs each new JVM some 20 ms.
    ...['-XDstringConcat=inline', '-proc:none', '-classpath', TOOLS_JAR, '-d', HELPERS],
    ...HELPER_SOURCES.map((file) => file.path),
  ];
  return { ...languageStep('java-prepare', words), ejected: words };
}

function compileStep(parsed: ParsedScript, source: string, options: JavaOptions, jars: string[]): Step {
  const { manifest, script } = parsed;
  const given = options.classPath ?? [];
  // `java FILE` runs no annotation processors, but it has neither dependencies nor flags for javac.
  const isProcessed = jars.length > 0 || options.forJavac.some((word) => /^--?proc|^-A/.test(word));
  const words = [
    Place.tool('java'),
    ...SHORT_LIVED,
    ...options.forJavacJvm,
    ...(manifest.jbang
      ? [`-Dpolyrun.jbang.main=${isForJShell(parsed.script) ? '' : (manifest.jbang.main ?? '')}`]
      : []),
    ...['-cp', `${HELPERS}:${TOOLS_JAR}`, 'polyrun.Compile'],
    asArgument(source),
    manifest.source ? path.basename(manifest.source) : realNameOf(script),
    options.release ?? '',
    String(jars.length > 0 || manifest.jbang !== undefined),
    [...jars, ...given.map(fromBuild), ...given.filter((entry) => entry.startsWith(`${BESIDE}/`))].join(':'),
    defaultClassPath(options, jars).map(fromBuild).join(':'),
    ...['-Xprefer:source', ...(isProcessed ? [] : ['-proc:none'])],
    ...options.forJavac,
    ...(isForJShell(parsed.script) ? [] : namedSources(parsed).map((file) => `${BESIDE}/${file}`)),
  ];
  const step: JavacStep = {
    words,
    takesArchive: agreeWithArchive(options.forJavacJvm),
    jars,
  };
  return { ...languageStep('javac', step, words), ejected: words };
}

function defaultClassPath({ classPath }: JavaOptions, jars: string[]): string[] {
  return classPath || jars.length > 0 ? [] : ['.'];
}

function runOf({ env }: ParsedScript, options: JavaOptions, jars: string[]): Run {
  const others = [...(options.classPath ?? []), ...defaultClassPath(options, jars)];
  const wordFile = `@${inBuild(START)}`;
  const wordsFor = (classPath: string[]): string[] => [
    ...options.forJvm,
    `-Djdk.launcher.sourcefile=${Place.script}`,
    ...['-cp', [...classPath, ...others].join(':'), wordFile],
  ];
  const run = { ...runWith(Place.tool('java'), wordsFor([inBuild(CLASSES), ...jars])), wordFile };
  if (jars.length === 0 || !agreeWithArchive([...options.forJvm, ...optionsIn(env)])) return run;
  const accelerated = [run.program, ...archiveWords(Place.accelerator), ...wordsFor([...jars, inBuild(CLASSES)])];
  return { ...run, accelerated };
}
