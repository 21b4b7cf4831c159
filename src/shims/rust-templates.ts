// The templates of cargo-script and cargo-eval.
import fs from 'node:fs';
import path from 'node:path';
import { builtInTemplate, findUserTemplate, requireUserTemplate, type UserTemplate } from '../actions/eval.js';
import { cargoEvalTemplates, cargoScriptTemplates, templateFolder } from '../actions/templates/folders.js';
import { PolyrunError, usageError } from '../model/errors.js';
import type { Runner } from '../model/runner.js';
import type { Snippet } from '../model/snippet.js';
import { findOnPath, namesIn, statOf } from '../util/files.js';
import { writeOut } from '../util/terminal.js';

const BUILT_IN: string[] = ['expr', 'loop', 'loop-count', 'file'];

function folderOf(runner: Runner): string {
  if (runner === 'rust-script') return templateFolder();
  return runner === 'cargo-eval' ? cargoEvalTemplates() : cargoScriptTemplates();
}

/** A file with a built-in template's name replaces it, except under rust-script, which has none of its own. */
export function templateOf(runner: Runner, chosen: string | undefined, usual: string): UserTemplate {
  if (chosen === undefined && runner === 'rust-script') return { conditions: [] };
  const name = chosen ?? usual;
  const candidates = [path.join(folderOf(runner), `${name}.rs`)];
  return BUILT_IN.includes(name) ? findUserTemplate(candidates) : requireUserTemplate(name, candidates);
}

export async function runTemplatesCommand(runner: Runner, [command, word, extra]: string[]): Promise<number> {
  const folder = folderOf(runner);
  if (command === 'list' && word === undefined) {
    if (!statOf(folder))
      throw new PolyrunError(`the template folder ${folder} does not exist`, { hint: "'templates show' makes it" });
    const names = namesIn(folder).filter((name) => name.endsWith('.rs'));
    writeOut(names.map((name) => `${path.basename(name, '.rs')}\n`).join(''));
  } else if (command === 'dump' && word !== undefined && extra === undefined) {
    const snippet: Snippet = { kind: word as Snippet['kind'], code: '', deps: [], runner };
    writeOut(
      templateOf(runner, word, word).text ?? (word === 'file' ? '#{script}' : await builtInTemplate('rust', snippet)),
    );
  } else if (command === 'show' && (word ?? '--path') === '--path' && extra === undefined) {
    if (word === undefined) fs.mkdirSync(folder, { recursive: true });
    const opener = word === undefined && findOnPath(process.platform === 'darwin' ? 'open' : 'xdg-open');
    const opened =
      opener && !(await (await import('execa')).execa(opener, [folder], { stdio: 'ignore', reject: false })).failed;
    if (!opened) writeOut(`${folder}\n`);
  } else throw usageError('usage: templates list, templates dump NAME or templates show [--path]');
  return 0;
}
