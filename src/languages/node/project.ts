import type { ParsedScript } from '../../model/parsed-script.js';
import type { PlanFile } from '../../model/plan.js';
import { quoteAll } from '../../util/shell.js';
import type { Project, ProjectInput } from '../recipe.js';
import { PINS, packagesOf } from './packages.js';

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
  { name, code, pins }: ProjectInput,
  loader: string,
  isModule: boolean,
): Project {
  const isTyped = loader !== 'js';
  const main = `main.${loader}`;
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
