// Eclipse's jdtls, javac's lint, and google-java-format.
import path from 'node:path';
import type { Finding } from '../../model/finding.js';
import { CLANG_FORMAT } from '../c/tooling.js';
import { nameWith } from '../shadow.js';
import { formatWith, requireExplained, requireSyntax } from '../tool-output.js';
import type { FormatInput, HelperTool, Tooling, Workspace, WorkspaceInput } from '../tooling.js';
import { namedSources, requireNoShell } from './jbang.js';
import { INSTALL, jdkTools, wantedJdk } from './jdk.js';
import { BESIDE, CALLER, javaOptions } from './options.js';
import { classPathOf, javaWorkspace, SOURCES } from './workspace.js';

const FORMATTER: HelperTool = {
  commands: [['google-java-format'], ...CLANG_FORMAT.commands],
  install: 'google-java-format, or clang-format',
};
/** The others are about how a project is laid out or compiled. */
const LINT = '-Xlint:all,-serial,-processing,-path,-options,-auxiliaryclass,-classfile';
/** A message, the line of code, a caret under the place, and indented details. */
const FINDING = /^(.+\.java):(\d+): (error|warning): (.*)\n.*\n(\s*)\^((?:\n {2}.*)*)/gm;
/** `java FILE` has no such rule. */
const WRONG_FILE = /is public, should be declared in a file named|must be defined in its own file/;
const SYNTAX_ERROR =
  /expected$|^illegal (start|character)|^unclosed|^reached end of file|^not a statement|without '(if|try)'/m;

async function check({ document }: Workspace, input: WorkspaceInput): Promise<Finding[]> {
  const { tools, folder, deps, base } = input;
  const { forJavac, release } = javaOptions(input);
  const home = await wantedJdk(input);
  const names = home
    ? [path.join(home, 'bin/javac')]
    : ((await jdkTools(input)).tools.find(({ name }) => name === 'javac')?.commands ?? []);
  const javac = await tools.find({ commands: names.map((name) => [name]), install: INSTALL });
  const placed = (word: string): string =>
    word.replaceAll(`${CALLER}/`, () => `${process.cwd()}/`).replaceAll(`${BESIDE}/`, () => `${base}/`);
  const needsVersion =
    forJavac.includes('--enable-preview') && !forJavac.some((word) => /^--?(release|source)/.test(word));
  const own = /\d+/.exec(needsVersion ? (await tools.run([...javac, '-version'], { cwd: folder })).stdout : '')?.[0];
  const version = own ?? (needsVersion ? release : undefined);
  const words = [
    ...javac,
    ...['-J-Duser.language=en', '-J-XX:TieredStopAtLevel=1', '-encoding', 'UTF-8', LINT, '-XDshould-stop.ifError=FLOW'],
    ...['-d', path.join(folder, 'project'), '-implicit:none', '-sourcepath', path.join(folder, SOURCES)],
    ...['-classpath', [...classPathOf(input), SOURCES].join(':'), ...(deps ? [] : ['-proc:none'])],
    ...(version ? ['-source', version] : []),
    ...forJavac.map(placed),
    ...[document, ...namedSources(input).map((file) => path.resolve(base, file))],
  ];
  const result = await tools.run(words, { cwd: folder, env: { JDK_JAVAC_OPTIONS: undefined } });
  const findings = [...result.stderr.matchAll(FINDING)].map(
    ([, file = '', line, severity, message = '', before = '', details = '']): Finding => ({
      file: path.resolve(folder, file),
      line: Number(line),
      column: before.length + 1,
      severity: severity as Finding['severity'],
      message: message + details,
    }),
  );
  return requireExplained(findings, result).filter(({ message }) => !WRONG_FILE.test(message));
}

async function format(input: FormatInput): Promise<string> {
  requireNoShell(input, 'formatted');
  const [program = ''] = await input.tools.find(FORMATTER);
  const file = path.join(input.base, nameWith(input, ['.java']));
  if (path.basename(program) !== 'clang-format') return formatWith([program, '--assume-filename', file, '-'], input);
  await requireSyntax(input, SYNTAX_ERROR);
  return formatWith([program, '--fallback-style=Google', `--assume-filename=${file}`], input);
}

export const tooling: Tooling = {
  workspace: javaWorkspace,
  check,
  format,
  server: {
    tool: {
      commands: [['jdtls']],
      install: 'jdtls, and a JDK of 21 or later for it: https://github.com/eclipse-jdtls/eclipse.jdt.ls',
    },
    isFalse: ({ message }) => WRONG_FILE.test(message),
    libraryFiles: { scheme: 'jdt', method: 'java/classFileContents', extension: '.java' },
  },
};
