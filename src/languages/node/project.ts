// A package.json. A program that needs more than Node runs through tsx.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { PlanFile } from '../../model/plan.js';
import { foldersUpFrom, readText, realPathOf, statOf } from '../../util/files.js';
import { quote, quoteAll } from '../../util/shell.js';
import { Layout } from '../layout.js';
import { cannotEject } from '../own-files.js';
import type { Project, ProjectInput } from '../recipe.js';
import { interpreterFlags } from '../source.js';
import type { Findings } from './findings.js';
import { nodeFiles } from './own-packages.js';
import { PINS, packagesOf } from './packages.js';
import { extensionFor } from './plan.js';
import { installationOf, plainLinks } from './project-packages.js';
import { reachedFiles } from './reached-files.js';
import { FINDINGS_FILE, HOME } from './runtime/program.js';
import { readTsconfig } from './tsconfig.js';

const TSCONFIG = {
  compilerOptions: {
    target: 'ES2022',
    module: 'preserve',
    // Otherwise tsx runs CommonJS in strict mode, which it does not without a tsconfig.json.
    strict: false,
    noEmit: true,
    allowImportingTsExtensions: true,
    types: ['node'],
  },
};
/** npm obeys or builds these, and removes from its own `node_modules` what it did not install. */
const RESERVED: string[] = [
  'package.json',
  PINS,
  'npm-shrinkwrap.json',
  '.npmrc',
  'binding.gyp',
  'tsconfig.json',
  'node_modules',
];

export async function nodeProject(parsed: ParsedScript, input: ProjectInput, isTyped: boolean): Promise<Project> {
  const { name, code, built, base } = input;
  const findings: Findings = JSON.parse(readText(path.join(built, HOME, FINDINGS_FILE)) as string);
  const flags = interpreterFlags(parsed);
  requireEjectable(findings, flags);
  const packages = Object.entries(packagesOf(parsed));
  const linked = packages.flatMap(([, wanted]) => (wanted.startsWith('file:') ? [wanted.slice(5)] : []));
  const usual = plainLinks(parsed, input).length > 0 ? 'src' : '.';
  const searched = (parsed.env.NODE_PATH ?? '').split(':').flatMap((folder) => (folder ? [path.resolve(folder)] : []));
  const known = new Set(input.read.map(realPathOf));
  const late = (await reachedFiles(input, searched)).filter((file) => !known.has(file));
  const paths = nodeFiles({ ...input, read: [...input.read, ...late] }, linked);
  const layout = new Layout(input, { paths, words: searched, usual, reserved: RESERVED });
  const installation = installationOf(parsed, input, layout);
  const nearest = (file: string): string | undefined =>
    foldersUpFrom(base)
      .map((folder) => path.join(folder, file))
      .find((each) => layout.originals.includes(each));

  // Without a `type`, each file's syntax decides.
  const isMixed = findings.openFormats.length > 1 || late.some((file) => /\.[jt]sx?$/.test(file));
  const type = isMixed ? undefined : (findings.openFormats[0] ?? findings.format);
  const isTypeKnown = type !== undefined && nearest('package.json') === undefined;
  const extension = extensionFor(parsed, isTyped);
  const isMarked = findings.format === 'module' && !isTypeKnown;
  const main = layout.mainFile(isMarked ? extension.replace(/^\.(?=[jt]s$)/, '.m') : extension);
  const needsTsx = isTyped || !findings.isPlain;
  const typing = isTyped && { '@types/node': '^20', typescript: '>=5.4' };
  const tools = Object.entries({ ...typing, ...(needsTsx && { tsx: '^4' }) });
  const devDependencies = tools.filter(([tool]) => !packages.some(([other]) => other === tool));
  const manifest = {
    name,
    version: '0.1.0',
    private: true,
    type,
    scripts: { start: quoteAll([needsTsx ? 'tsx' : 'node', ...flags, main]) },
    ...installation.fields,
    ...(needsTsx && { devDependencies: Object.fromEntries(devDependencies) }),
  };
  const own = nearest('tsconfig.json');
  const tsconfig = own ? tsconfigLike(own, layout) : TSCONFIG;
  const files: PlanFile[] = [
    { path: 'package.json', json: manifest },
    { path: main, text: code },
    ...(isTyped || (needsTsx && own) ? [{ path: 'tsconfig.json', json: tsconfig }] : []),
    ...installation.files,
    ...layout.files,
  ];
  const command = `npm install && ${searchPathOf(searched, layout)}npm start`;
  return { files, command, places: { script: main, base: layout.home } };
}

/** An assignment to NODE_PATH, if copied files were found through it. */
function searchPathOf(folders: string[], layout: Layout): string {
  const placed = folders.map((folder) => layout.reach(folder));
  if (placed.every((place) => place === undefined)) return '';
  const words = folders.map((folder, index) => (placed[index] ? `"$PWD"/${quote(placed[index])}` : quote(folder)));
  return `NODE_PATH=${words.join(':')} `;
}

/** tsx reads the tsconfig.json of the working folder, and applies it only to the files that it includes. */
function tsconfigLike(file: string, layout: Layout): object {
  const { compilerOptions, paths, baseUrl } = readTsconfig(file);
  const from = baseUrl === undefined ? '.' : layout.placeOf(baseUrl);
  const placed = (target: string): string => `./${path.relative(from, layout.placeOf(target))}`;
  const aliases = Object.entries(paths).map(([pattern, targets]) => [pattern, targets.map(placed)]);
  return {
    compilerOptions: { ...compilerOptions, baseUrl: baseUrl && from, paths: Object.fromEntries(aliases) },
    include: [layout.top],
  };
}

function requireEjectable({ freeNames: [free], oddFile }: Findings, flags: string[]): void {
  if (free)
    throw cannotEject(
      `${free.file} is an ES module and uses ${free.name}, which only polyrun gives it`,
      "use import.meta.dirname, import.meta.filename or createRequire of 'node:module'",
    );
  if (oddFile)
    throw cannotEject(
      `${oddFile} has another tsconfig.json than the script, and tsx reads only one`,
      'give both the same settings',
    );
  // A module's path may leave its extension off.
  const isFile = (value: string): boolean => /^\.\.?\//.test(value) || Boolean(statOf(value)?.isFile());
  const named = flags.find((flag) => isFile(flag.replace(/^--[\w-]+=/, '')));
  if (named) throw cannotEject(`the flag ${named} names a file`, 'have the script itself load it');
}
