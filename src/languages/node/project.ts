import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { PlanFile } from '../../model/plan.js';
import { readText } from '../../util/files.js';
import { quoteAll } from '../../util/shell.js';
import type { Project, ProjectInput } from '../recipe.js';
import { PINS, packagesOf } from './packages.js';
import { extensionFor } from './plan.js';
import { FORMAT_FILE, HOME } from './runtime/program.js';

const TSCONFIG = {
  compilerOptions: {
    target: 'ES2022',
    module: 'preserve',
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    types: ['node'],
  },
};

export function nodeProject(
  parsed: ParsedScript,
  { name, code, pins, built }: ProjectInput,
  isTyped: boolean,
): Project {
  const main = `main${extensionFor(parsed, isTyped).replace(/[cm]/, '')}`;
  const isModule = readText(path.join(built, HOME, FORMAT_FILE))?.trim() === 'module';
  const manifest = {
    name,
    version: '0.1.0',
    private: true,
    type: isModule ? 'module' : 'commonjs',
    scripts: { start: quoteAll([isTyped ? 'tsx' : 'node', ...parsed.manifest.flags, main]) },
    dependencies: packagesOf(parsed),
    ...(isTyped && { devDependencies: { '@types/node': '^20', tsx: '^4', typescript: '>=5.4' } }),
  };
  const files: PlanFile[] = [
    { path: 'package.json', json: manifest },
    { path: main, text: code },
    ...(isTyped ? [{ path: 'tsconfig.json', json: TSCONFIG }] : []),
    ...(pins ? [{ path: PINS, text: pins[PINS] as string }] : []),
  ];
  return { files, sources: '.', command: 'npm install && npm start' };
}
