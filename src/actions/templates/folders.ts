// Where polyrun and the tools that it replaces keep a user's templates.
import os from 'node:os';
import path from 'node:path';
import envPaths from 'env-paths';

/** All that the functions below read. */
export const FOLDER_VARIABLES: string[] = [
  'HOME',
  'XDG_CONFIG_HOME',
  'XDG_DATA_HOME',
  'CARGO_HOME',
  'CARGO_EVAL_TEMPLATE_DIR',
];

export function templateFolder(): string {
  return path.resolve(envPaths('polyrun', { suffix: '' }).config, 'templates');
}

export function cargoScriptTemplates(): string {
  return path.resolve(process.env.CARGO_HOME || path.join(os.homedir(), '.cargo'), 'script-templates');
}

export function cargoEvalTemplates(): string {
  return path.resolve(
    process.env.CARGO_EVAL_TEMPLATE_DIR || path.join(envPaths('cargo-eval', { suffix: '' }).data, 'templates'),
  );
}

export function scriptistoTemplates(): string {
  return path.resolve(
    process.env.XDG_CONFIG_HOME ||
      path.join(os.homedir(), process.platform === 'darwin' ? 'Library/Application Support' : '.config'),
    'scriptisto/templates',
  );
}
