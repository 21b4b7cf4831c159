// The build of a script that may need the hooks: it looks the program over, and writes what `node --require` loads.
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { noteInput, noteLookup } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { addCommandFor, shownName } from '../../model/script.js';
import { statOf } from '../../util/files.js';
import { Disk } from './runtime/disk.js';
import type { Program } from './runtime/program.js';
import { ENTRY_FILE, FORMAT_FILE, HELPERS, LOADER_FILE, PRELOAD_FILE } from './runtime/program.js';
import { Sources } from './runtime/sources.js';
import { isCommonJs } from './runtime/syntax.js';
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
  /** Nothing in the manifest needs the hooks, so only the code may. */
  mayBePlain: boolean;
  /** Node is given hooks of the user's, which may find what the survey cannot. */
  hasOtherHooks: boolean;
}

/** On a Node that tells a module by its syntax, the program is left entirely to it. */
const PLAIN_START =
  'if (process.features.require_module) { const at = process.execArgv.indexOf(`--require=${__filename}`); if (at >= 0) process.execArgv.splice(at, 1); return; }';

export function writeHooks(step: HooksStep, context: JobContext): void {
  const { polyrun, mayBePlain, hasOtherHooks, ...known } = step;
  const program: Program = {
    ...known,
    files: step.files && fs.realpathSync(step.files),
    usesImport: false,
    addCommand: addCommandFor({ ...context.script, invoked: context.script.path }),
    translations: path.join(context.entry, 'translations'),
    translator: path.join(polyrun.root, 'dist/node/translator.cjs'),
  };
  let found = lookOver(program, context);
  if (program.prefersCommonJs && found.needsModules) {
    program.prefersCommonJs = false;
    found = lookOver(program, context);
  }
  const errors = found.errors.filter(
    (error) => !(hasOtherHooks && /: error: (the package|there is no file) /.test(error)),
  );
  if (errors.length > 0) {
    const output = errors.map(
      (error) => `${error.replaceAll(`${program.script}:`, () => `${shownName(context.script)}:`)}\n`,
    );
    throw new PolyrunError(`${context.label} failed`, { output: output.join('') });
  }
  program.usesImport = found.usesImport;
  const runtime = fs.readFileSync(path.join(polyrun.root, 'dist/node/preload.cjs'), 'utf8');
  const write = (name: string, lines: string[]): void =>
    fs.writeFileSync(path.join(step.home, name), `${lines.join('\n')}\n`);
  fs.mkdirSync(step.home);
  const hooks = [`const PROGRAM = ${JSON.stringify(program)};`, runtime];
  if (mayBePlain && found.isPlain) {
    write('hooks.cjs', hooks);
    write(PRELOAD_FILE, [PLAIN_START, "module.exports = require('./hooks.cjs');"]);
  } else write(PRELOAD_FILE, hooks);
  write(ENTRY_FILE, [`globalThis[Symbol.for('${HELPERS}')].runMain();`]);
  write(LOADER_FILE, [
    "import { createRequire } from 'node:module';",
    `export const { initialize, resolve, load } = createRequire(import.meta.url)('./${PRELOAD_FILE}');`,
  ]);
  write(FORMAT_FILE, [found.format]);
  // So that Node looks no further for the type of these files.
  write('package.json', ['{}']);
}

/** All that the survey looks at is an input, since its findings rest on it. */
function lookOver(program: Program, context: JobContext): Survey {
  const disk = new Disk((file, isRead) => {
    // The script is in the key.
    if (file === program.script) return;
    if (isRead && statOf(file)?.isFile()) noteInput(file, context);
    else noteLookup(file, context);
  });
  const sources = new Sources(program, disk, () => translator);
  const { code, goal } = context;
  // Nothing about CommonJS JavaScript has to be known before it runs.
  const isSettled =
    !sources.isTyped(program.script) && sources.declaredFormat(program.script) !== 'module' && isCommonJs(code);
  if (isSettled && goal !== 'find-neighbours')
    return {
      format: 'commonjs',
      isPlain: false,
      needsModules: false,
      usesImport: /\bimport\s*\(/.test(code),
      errors: [],
    };
  return survey(sources);
}
