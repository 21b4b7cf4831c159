/** The first words that are commands. Listed here so that running a script need not load them. */
export const COMMAND_NAMES: string[] = [
  'run',
  'new',
  'build',
  'explain',
  'eval',
  'test',
  'bench',
  'add',
  'remove',
  'lock',
  'eject',
  'cache',
  'template',
  'section',
  'shim',
  'help',
];
