// A Maven project. The program runs in a JVM of its own, so that it has its flags, its input and its exit code.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { beside, isInside, namesIn, statOf } from '../../util/files.js';
import { quoteAll } from '../../util/shell.js';
import type { Table } from '../../util/table.js';
import { hasDependencies } from '../dependencies.js';
import { Layout } from '../layout.js';
import { cannotEject, filesUnder } from '../own-files.js';
import type { Project, ProjectInput } from '../recipe.js';
import { requireNoShell } from './jbang.js';
import { wantedJdk } from './jdk.js';
import { pomOf } from './maven.js';
import { type JavaOptions, javaOptions } from './options.js';
import { readReport } from './report.js';

const SOURCES = 'src/main/java';
const RESOURCES = 'src/main/resources';
const PLUGINS: Table[] = [
  { artifactId: 'maven-resources-plugin', version: '3.3.1' },
  { artifactId: 'maven-dependency-plugin', version: '3.6.1' },
  { groupId: 'org.codehaus.mojo', artifactId: 'exec-maven-plugin', version: '3.5.0' },
];

export async function javaProject(parsed: ParsedScript, input: ProjectInput): Promise<Project> {
  requireNoShell(parsed, 'ejected');
  const { name, code, built, pins, base } = input;
  const options = javaOptions(parsed);
  requireOnlyClassPath(options);
  const valuesOf = readReport(built);
  const mainClass = valuesOf('main')[0] as string;
  const folders = valuesOf('package').flatMap((each) => each.split('.').filter(Boolean));
  const liesInPackage = folders.length > 0 && base.endsWith(`/${folders.join('/')}`);
  const packageRoot = liesInPackage ? path.resolve(base, ...folders.map(() => '..')) : base;

  const isCompiled = (file: string): boolean => /\.(jar|class)$/i.test(file);
  const resources = (parsed.manifest.jbang?.resources ?? []).map((each) => ({
    path: path.join(RESOURCES, each.target as string),
    copy: path.resolve(base, each.path),
  }));
  const neighbours = input.read.filter(
    (file) => !isCompiled(file) && !resources.some(({ copy }) => copy === path.resolve(file)),
  );
  const sources = new Layout(input, { paths: [packageRoot, ...neighbours], usual: SOURCES, nested: SOURCES });
  const entries = classPathOf(options, input);
  const wanted = entries.flatMap((entry) => filesOfEntry(entry, input));
  const paths = [...wanted, ...input.read.filter(isCompiled)];
  const libraries = new Layout({ ...input, files: [] }, { paths, usual: 'lib', nested: 'lib', words: entries });
  const placed = entries
    .filter((entry) => !input.isOwn(entry) || paths.some((file) => isInside(path.resolve(file), entry)))
    .map((entry) => ({ place: libraries.reach(entry) ?? entry, isJar: statOf(entry)?.isFile() }));

  const { levels, words } = compilerSettings(options);
  const compiler = {
    artifactId: 'maven-compiler-plugin',
    version: '3.13.0',
    configuration: { compilerArgs: { arg: words } },
  };
  const classFolders = placed.filter(({ isJar }) => !isJar).map(({ place }) => place);
  const resource = [parsed.manifest.jbang ? RESOURCES : sources.placeOf(packageRoot), ...classFolders].map(
    (directory) => ({
      directory,
      excludes: { exclude: '**/*.java' },
    }),
  );
  const pom = pomOf(parsed, name, pins, {
    properties: { 'project.build.sourceEncoding': 'UTF-8', ...levels, 'exec.mainClass': mainClass },
    build: { resources: { resource }, plugins: { plugin: [compiler, ...PLUGINS] } },
  });
  const jars = placed.filter(({ isJar }) => isJar).map(({ place }) => place);
  (pom as { project: { dependencies: { dependency: Table[] } } }).project.dependencies.dependency.push(
    ...jars.map(systemJar),
  );

  const hasJars = hasDependencies(parsed);
  const goals = ['compile', ...(hasJars ? ['dependency:copy-dependencies', '-DincludeScope=runtime'] : [])];
  const classPath = ['target/classes', ...(hasJars ? ['target/dependency/*'] : []), ...jars];
  const main = path.join(sources.placeOf(packageRoot), ...folders, `${valuesOf('file-class')[0]}.java`);
  const home = await wantedJdk(parsed);
  const run = [home ? path.join(home, 'bin/java') : 'java', ...options.forJvm, '-cp', classPath.join(':'), mainClass];
  return {
    files: [
      { path: 'pom.xml', xml: pom },
      { path: main, text: code },
      ...sources.files,
      ...resources,
      ...libraries.files,
    ],
    places: { script: main, base: sources.home },
    command: `${quoteAll([...(home ? ['env', `JAVA_HOME=${home}`] : []), 'mvn', '-q', '-B', ...goals, ...(hasJars ? ['-Dmdep.prependGroupId'] : [])])} && ${quoteAll(run)}`,
  };
}

function requireOnlyClassPath({ libraries, forJvm, forJavac }: JavaOptions): void {
  const agent = forJvm.find((word) => /^-(javaagent|agentpath):/.test(word));
  const processors = forJavac.find((word) => /^--?(processor-?path|source-?path)/.test(word));
  const obstacle = libraries[0] ? `the module path ${path.basename(libraries[0].entry)}` : (agent ?? processors);
  if (obstacle)
    throw cannotEject(`a Maven project has no place for ${obstacle}`, "put it on the class path or in 'deps'");
}

/** Absolute, with each `*` spelt out. The JVM reads a relative entry from the working folder. */
function classPathOf({ classPath = ['.'] }: JavaOptions, { base }: ProjectInput): string[] {
  return classPath.flatMap((written) => {
    const isAll = path.basename(written) === '*';
    const name = isAll ? path.dirname(written) : written;
    const entry = [process.cwd(), base].map((from) => path.resolve(beside(from, name))).find((each) => statOf(each));
    if (entry === undefined) return [];
    const jars = namesIn(entry).filter((each) => /\.jar$/i.test(each));
    return isAll ? jars.map((jar) => path.join(entry, jar)) : [entry];
  });
}

/** A folder that has the script or the caller in it holds much else, so there only classes count, if any is used. */
function filesOfEntry(entry: string, { base, read, isOwn }: ProjectInput): string[] {
  if (!isOwn(entry)) return [];
  if (![base, process.cwd()].some((folder) => isInside(folder, entry))) return filesUnder(entry);
  const isClass = (file: string): boolean => file.endsWith('.class') && isInside(path.resolve(file), entry);
  return read.some(isClass) ? filesUnder(entry).filter(isClass) : [];
}

function systemJar(jar: string, index: number): Table {
  const systemPath = path.isAbsolute(jar) ? jar : `\${project.basedir}/${jar}`;
  return { groupId: 'local', artifactId: `jar${index + 1}`, version: '0', scope: 'system', systemPath };
}

/** Maven gives javac the language's level itself, so those flags become properties. */
function compilerSettings({ forJavac, release }: JavaOptions): { levels: Table; words: string[] } {
  const given: Record<string, string | undefined> = { release };
  const words: string[] = [];
  for (let index = 0; index < forJavac.length; index++) {
    const [, name, value] = /^--?(release|source|target)(?:=(.*))?$/.exec(forJavac[index] as string) ?? [];
    if (name) given[name] = value ?? forJavac[++index];
    else words.push(forJavac[index] as string);
  }
  if (given.release) return { levels: { 'maven.compiler.release': given.release }, words };
  // Unlike `release`, these leave the JDK's internal packages within reach.
  const current = '${java.specification.version}';
  return {
    levels: { 'maven.compiler.source': given.source ?? current, 'maven.compiler.target': given.target ?? current },
    words,
  };
}
