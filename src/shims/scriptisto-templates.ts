// `scriptisto new` and `scriptisto template`.
import path from 'node:path';
import { Templates } from '../actions/templates/templates.js';
import { writeOut } from '../util/terminal.js';
import { say } from './say.js';

function drawn(templates: Templates): string {
  const cells = templates
    .all()
    .map(({ name, origin, file }) => [name, origin === 'built-in' ? '' : 'yes', path.extname(file)]);
  const headings = ['Template Name', 'Custom', 'Extension'];
  const widths = headings.map((heading, column) =>
    Math.max(heading.length, ...cells.map((row) => row[column]?.length ?? 0)),
  );
  const rule = (mark: string): string => `+${widths.map((width) => mark.repeat(width + 2)).join('+')}+\n`;
  const line = (row: string[]): string =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |\n`;
  return [rule('-'), line(headings), rule('='), ...cells.map(line), rule('-')].join('');
}

export async function runTemplateCommand(command: string, word: string | undefined): Promise<number> {
  const templates = new Templates('scriptisto');
  if (word === undefined)
    return say((command === 'new' ? 'Usage: scriptisto new NAME > FILE\n' : '') + drawn(templates));
  if (command === 'template import') {
    templates.import(word);
    return 0;
  }
  const template = templates.find(word);
  if (!template) return say(`No template is named '${word}'. These exist:\n${drawn(templates)}`, 1);
  if (command === 'template edit') return say((await templates.edit(word)) ? '' : 'Nothing was changed.\n');
  if (command === 'new') {
    writeOut(templates.read(word));
    return say('\n');
  }
  if (template.origin === 'built-in') return say(`'${word}' is built in, and cannot be removed.\n`, 1);
  templates.remove(word);
  return 0;
}
