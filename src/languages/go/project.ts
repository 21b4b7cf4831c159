// A Go module: a new one, or a copy of what the script uses of the one around it.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { PlanFile } from '../../model/plan.js';
import { isInside, readText, statOf } from '../../util/files.js';
import { endOf } from '../../util/go-tokens.js';
import { quote, quoteAll } from '../../util/shell.js';
import { askTool } from '../ask-tool.js';
import { Layout } from '../layout.js';
import type { Project, ProjectInput } from '../recipe.js';
import { gorunEnv } from './gorun.js';
import { goImports } from './imports.js';
import { goModules, MODULE_NAME } from './modules.js';

const MODULE_FILE = /(^|\/)go\.(mod|sum|work|work\.sum)$/;
/** Go reads these as patterns or keeps them for itself. */
const RESERVED_MODULE = /^(all|cmd|go|main|std|tool|toolchain|work)$/;
/** With `go build .`, such a file would become part of the program. */
const PACKAGE_FILE = /\.(go|c|cc|cpp|cxx|m|f|s|S|syso)$/;

export function goProject(parsed: ParsedScript, input: ProjectInput): Project {
  const { code, base } = input;
  const answer = askTool(['go', 'env', 'GOROOT', 'GOVERSION', 'GOENV'], { cwd: input.built, env: parsed.env });
  const [goRoot = '', release = '', settings] = answer.split('\n');
  const isStandard = (name: string): boolean =>
    !name.startsWith('.') && Boolean(statOf(path.join(goRoot, 'src', name)));
  const read = input.read.filter((file) => file !== settings);
  const around = read.find((file) => path.basename(file) === 'go.mod' && isInside(base, path.dirname(file)));
  const imports = [code, ...input.files.map(goTextOf)].flatMap(goImports).map((each) => each.path);
  const usesAround = around !== undefined && imports.some((name) => name !== 'C' && !isStandard(name));
  const hasModule =
    usesAround || parsed.manifest.gorun?.['go.mod'] !== undefined || input.files.some((file) => file.path === 'go.mod');

  const paths = hasModule ? read : read.filter((file) => !MODULE_FILE.test(file));
  const layout = new Layout(input, { paths, nested: '.' });
  const main = layout.mainFile('.go');
  const sources = [{ path: main, text: code }, ...layout.files];
  const command = commandOf(parsed, layout, main, input);
  const places = { script: main, base: layout.home };
  if (parsed.manifest.gorun?.['go.mod'] !== undefined) {
    const own = Object.entries(goModules.pinsIn(input.built)).map(([file, text]) => ({
      path: path.join(layout.home, file),
      text: withLocalPaths(text, layout.home, layout),
    }));
    return { files: [...own, ...sources.map((file) => withLocalModules(file, layout))], command, places };
  }
  if (hasModule) return { files: sources.map((file) => withLocalModules(file, layout)), command, places };

  const name = isStandard(input.name) || RESERVED_MODULE.test(input.name) ? `${input.name}-script` : input.name;
  const { 'go.mod': module, 'go.sum': sums } = goModules.pinsIn(input.built);
  // The version decides what the language means, so it is the one that the script was built with.
  const version = /^go\s+(\S+)/m.exec((around && readText(around)) ?? '')?.[1] ?? /\d+\.\d+/.exec(release)?.[0];
  return {
    files: [
      { path: 'go.mod', text: module?.replace(MODULE_NAME, name) || `module ${name}\n\ngo ${version}\n` },
      ...(sums ? [{ path: 'go.sum', text: sums }] : []),
      ...sources.map((file) => withModuleImports(file, name, layout.home)),
    ],
    command,
    places,
  };
}

function commandOf(parsed: ParsedScript, layout: Layout, main: string, { code, name }: ProjectInput): string {
  const { manifest } = parsed;
  const variables = Object.entries(gorunEnv(parsed)).map(([key, value]) => `${key}=${value}`);
  const { home } = layout;
  const own = Object.keys(manifest.files).filter((file) => /^[^/]+\.go$/.test(file) && !file.endsWith('_test.go'));
  const hasOthers = layout.files.some(
    (file) =>
      path.dirname(file.path) === home && PACKAGE_FILE.test(file.path) && !own.includes(path.basename(file.path)),
  );
  // A file that is named is built whatever its constraints say.
  const isNamed = hasOthers || /^\/\/(go:build| \+build) /m.test(code) || /^[._]|_/.test(path.basename(main));
  const flags = manifest.flags.map((flag) => layout.relocate(flag, home));
  // Go would take a `vendor` for its folder of modules.
  let program = name === 'vendor' ? 'vendor-program' : name;
  while (layout.files.some((file) => isInside(file.path.toLowerCase(), path.join(home, program).toLowerCase())))
    program += '-program';
  // `go run` would turn every exit code into 1.
  const build = ['go', 'build', '-o', program, ...flags, ...(isNamed ? [path.basename(main), ...own] : ['.'])];
  const run = `${quoteAll(variables.length > 0 ? ['env', ...variables, ...build] : build)} && ./${program}`;
  return home === '.' ? run : `cd ${quote(home)} && ${run}`;
}

function goTextOf(file: PlanFile): string {
  if (!file.path.endsWith('.go')) return '';
  return ('copy' in file ? readText(file.copy) : 'text' in file && file.text) || '';
}

/** Modules have no relative imports, and the project's has a name of its own. */
function withModuleImports(file: PlanFile, module: string, home: string): PlanFile {
  const code = goTextOf(file);
  let text = '';
  let copied = 0;
  for (const { path: name, literal } of goImports(code)) {
    let folder: string;
    if (/^\.\.?(\/|$)/.test(name)) folder = path.join(path.dirname(file.path), name);
    else if (name.startsWith(`${MODULE_NAME}/`)) folder = path.join(home, name.slice(MODULE_NAME.length));
    else continue;
    text += code.slice(copied, literal.start) + JSON.stringify(path.join(module, folder));
    copied = endOf(literal);
  }
  return copied === 0 ? file : { path: file.path, text: text + code.slice(copied) };
}

/** `replace` and `use` may name a folder by its absolute path. */
function withLocalModules(file: PlanFile, layout: Layout): PlanFile {
  if (!('copy' in file) || !/(^|\/)go\.(mod|work)$/.test(file.path)) return file;
  const written = readText(file.copy) ?? '';
  const text = withLocalPaths(written, path.dirname(file.path), layout);
  return text === written ? file : { path: file.path, text };
}

function withLocalPaths(text: string, folder: string, layout: Layout): string {
  return text.replace(/(?<=\s)(?:"(\/[^"\n]+)"|(\/[^/\s]\S*))/g, (word, quoted?: string, bare?: string) => {
    const reached = layout.reach(quoted ?? bare ?? '', folder);
    return reached === undefined ? word : JSON.stringify(reached.startsWith('..') ? reached : `./${reached}`);
  });
}
