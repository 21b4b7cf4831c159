// The build of a script that may need the hooks: it looks the program over, and writes what `node --require` loads.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { JobContext } from '../../build/step-api.js';
import { noteInput, noteLookup } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { addCommandFor, shownName } from '../../model/script.js';
import { statOf } from '../../util/files.js';
import { findingsOf } from './findings.js';
import { warnOfBlocked } from './npm/blocked.js';
import { Disk } from './runtime/disk.js';
import type { Program, Start } from './runtime/program.js';
import { ENTRY_FILE, FINDINGS_FILE, HELPERS, HOOKS_FILE, LOADER_FILE, PRELOAD_FILE } from './runtime/program.js';
import { Sources } from './runtime/sources.js';
import { isCommonJs, mayImport } from './runtime/syntax.js';
import { withScope } from './runtime/wrappers.js';
import type { Survey } from './survey.js';
import { survey } from './survey.js';
import * as translator from './translator.js';

export interface HooksStep
  extends Pick<
    Program,
    'script' | 'extension' | 'copy' | 'base' | 'files' | 'packages' | 'isTypeScript' | 'prefersCommonJs' | 'home'
  > {
  /** The polyrun whose hooks and translator the result uses. */
  polyrun: { root: string; build: string };
  /** The names of the script's `deps`. */
  deps: string[];
  /** All of the script's imports are to be followed, even where the run does not depend on them. */
  findsNeighbours: boolean;
  /** Nothing in the manifest needs the hooks, so only the code may. */
  mayBePlain: boolean;
  /** Node is given hooks of the user's, which may find what the survey cannot. */
  hasOtherHooks: boolean;
}

/** A longer script is not copied into the preloaded file. */
const LONGEST_KNOWN = 256 * 1024;

export function writeHooks(step: HooksStep, context: JobContext): void {
  const { polyrun, deps, findsNeighbours, mayBePlain, hasOtherHooks, ...known } = step;
  const program: Program = {
    ...known,
    files: step.files && fs.realpathSync(step.files),
    usesImport: false,
    addCommand: addCommandFor({ ...context.script, invoked: context.script.path }),
    blockedWarning: step.packages && warnOfBlocked(step.packages, context),
    translations: path.join(context.entry, 'translations'),
    translator: path.join(polyrun.root, 'dist/node/translator.cjs'),
  };
  const sources = new Sources(program, watchedDisk(context), () => translator);
  let found = lookOver(sources, context.code, findsNeighbours);
  if (program.prefersCommonJs && found.needsModules) {
    program.prefersCommonJs = false;
    found = lookOver(sources, context.code, findsNeighbours);
  }
  requireSound(found, step, context);
  program.usesImport = found.usesImport;
  program.named = found.files;
  const start = startOf(sources, deps, mayBePlain && found.isPlain);

  const shipped = (name: string): string => fs.readFileSync(path.join(polyrun.root, 'dist/node', name), 'utf8');
  const write = (name: string, ...lines: string[]): void =>
    fs.writeFileSync(path.join(step.home, name), `${lines.join('\n')}\n`);
  fs.mkdirSync(step.home);
  write(
    PRELOAD_FILE,
    `const PROGRAM = ${JSON.stringify(program)};`,
    `const START = ${JSON.stringify(start)};`,
    shipped(PRELOAD_FILE),
  );
  write(HOOKS_FILE, shipped(HOOKS_FILE));
  write(ENTRY_FILE, `globalThis[Symbol.for('${HELPERS}')].runMain();`);
  write(
    LOADER_FILE,
    "import { createRequire } from 'node:module';",
    `export const { initialize, resolve, load } = createRequire(import.meta.url)('./${PRELOAD_FILE}').hooks().async;`,
  );
  if (findsNeighbours) write(FINDINGS_FILE, JSON.stringify(findingsOf(found, sources)));
  // So that Node looks no further for the type of these files.
  write('package.json', '{}');
}

/** All that the build looks at is an input, since its findings rest on it. The script is read as the key has it. */
function watchedDisk(context: JobContext): Disk {
  const note = (file: string, isRead: boolean): void => {
    if (isRead && statOf(file)?.isFile()) noteInput(file, context);
    else noteLookup(file, context);
  };
  return new Disk(note, { file: context.script.path, text: context.script.bytes.toString() });
}

function lookOver(sources: Sources, code: string, findsNeighbours: boolean): Survey {
  const { script } = sources.program;
  // Nothing that CommonJS JavaScript requires has to be known before it runs.
  const isSettled = !sources.isTyped(script) && sources.declaredFormat(script) !== 'module' && isCommonJs(code);
  if (isSettled && !findsNeighbours)
    return {
      format: 'commonjs',
      isPlain: false,
      needsModules: false,
      usesImport: mayImport(code),
      files: [script],
      errors: [],
    };
  return survey(sources);
}

function requireSound({ errors }: Survey, { script, hasOtherHooks }: HooksStep, context: JobContext): void {
  const certain = errors.filter((error) => !(hasOtherHooks && /: error: (the package|there is no file) /.test(error)));
  if (certain.length === 0) return;
  const output = `${certain.join('\n')}\n`.replaceAll(`${script}:`, () => `${shownName(context.script)}:`);
  throw new PolyrunError(`${context.label} failed`, { output });
}

function startOf(sources: Sources, deps: string[], isPlain: boolean): Start {
  const { script, copy, isTypeScript } = sources.program;
  const tsconfig = isTypeScript ? sources.tsconfigOf(script) : undefined;
  const hasAliases = tsconfig?.baseUrl !== undefined || Object.keys(tsconfig?.paths ?? {}).length > 0;
  const start: Start = { isPlain, url: pathToFileURL(script).href, hasAliases, deps: hasAliases ? [] : deps };
  const text = sources.disk.read(copy ?? script);
  const source = sources.load(script, text);
  const { format, translation } = source;
  const code = format === 'module' ? withScope(source) : source.code;
  if (text.length > LONGEST_KNOWN) return start;
  const isTranslated = translation !== undefined;
  return {
    ...start,
    source: { text, code: code === text ? undefined : code, format, isTranslated, mayImport: mayImport(code) },
  };
}
