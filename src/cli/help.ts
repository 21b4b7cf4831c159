// Help pages, written from the commands' definitions.
import { table } from '../util/format.js';
import { usesColour } from '../util/terminal.js';
import type { CommandSpec } from './grammar.js';

function heading(text: string, fd: number): string {
  return usesColour(fd) ? `\x1b[1m${text}\x1b[0m` : text;
}

export function overview(commands: CommandSpec[], fd: number): string {
  // One table for all, so that the groups line up.
  const rows = table(commands.map(({ path, description }) => [`  ${path.join(' ')}`, description])).split('\n');
  const groups = [...new Set(commands.map(({ group }) => group))].map((group) => {
    const own = rows.filter((_, index) => commands[index]?.group === group);
    return [heading(`${group}:`, fd), ...own, ''].join('\n');
  });
  const isWhole = commands.some(({ path }) => path[0] === 'run');
  const introduction = [
    'Runs a single-file script in any language: it is built once, and every later run execs the result.\n',
    `${heading('Usage:', fd)} polyrun [OPTIONS] SCRIPT [ARGS]`,
    '       polyrun COMMAND ...',
    '       or start a script with #!/usr/bin/env polyrun\n',
    `${heading('Example:', fd)} polyrun new hello.py && ./hello.py\n`,
  ];
  const closing =
    "'polyrun COMMAND --help' shows a command's options and examples; 'polyrun --version' shows the version.\n";
  return [...(isWhole ? introduction : []), ...groups, closing].join('\n');
}

export function commandHelp({ path, description, options, usage, operands }: CommandSpec): string {
  const rows = options.map(({ names, takesValue, description }) => [
    `  ${names.join(', ')}${takesValue ? ' VALUE' : ''}`,
    description,
  ]);
  const examples = (usage?.examples ?? []).map(
    ([caption, line]) => `  # ${caption}\n  ${line.replaceAll('$0', 'polyrun')}\n`,
  );
  const line = ['polyrun', ...path, ...(rows.length > 0 ? ['[OPTIONS]'] : []), operands].join(' ').trim();
  return [
    `${description}\n`,
    `${heading('Usage:', 1)} ${line}\n`,
    ...(usage?.details ? [`${usage.details}\n`] : []),
    ...(rows.length > 0 ? [heading('Options:', 1), table(rows)] : []),
    heading('Examples:', 1),
    ...examples,
  ].join('\n');
}
