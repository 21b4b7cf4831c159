// polyrun's commands. An editor may run one polyrun for each language, and each needs names of its own.
import type { Table } from '../util/table.js';

const ACTIONS = ['add', 'install', 'forward'] as const;
export type Action = (typeof ACTIONS)[number];

export function commandName(action: Action, language: string): string {
  return `polyrun.${language}.${action}`;
}

export function commandNames(language: string): string[] {
  return ACTIONS.map((action) => commandName(action, language));
}

/** The editor knows none of a server's own commands, and could not tell which server has to run one. */
export function forwardedCommand(command: Table, backend: number, language: string): Table {
  return { title: command.title, command: commandName('forward', language), arguments: [backend, command] };
}

export function unwrapped(command: Table): Table {
  return /^polyrun\.\w+\.forward$/.test(String(command.command))
    ? ((command.arguments as Table[])[1] as Table)
    : command;
}
