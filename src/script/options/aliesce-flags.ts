// aliesce's flags, and the options of polyrun that they stand for.
import { type SectionOptions, variablesFrom } from '../../model/sections.js';
import type { Flag, Flags } from './runner-flags.js';

export const ALIESCE_FLAGS: Flag[] = [
  { names: ['-l', '--list'], help: 'List the scripts, and save and run none' },
  { names: ['-o', '--only'], values: ['SET'], help: 'Only these numbers, ranges or labels, as in 2,5-7' },
  { names: ['-d', '--dest'], values: ['DIR'], help: "The output folder (default: 'scripts')" },
  { names: ['--var'], values: ['NAME[=VALUE]'], help: 'A variable for tag lines and scripts' },
  { names: ['-i', '--init'], help: 'Write a new SOURCE that holds only notes' },
  { names: ['-p', '--push'], values: ['LINE', 'FILE'], help: 'Append FILE under the tag line LINE' },
  { names: ['-e', '--edit'], values: ['N', 'LINE'], help: "Replace script N's tag line" },
  { names: ['-v', '--version'], help: 'Show the version' },
  { names: ['-h', '--help'], help: 'Show this page' },
];

export function sectionOptionsFrom(given: Flags['given']): SectionOptions {
  return {
    only: given.get('--only')?.at(-1),
    dest: given.get('--dest')?.at(-1),
    list: given.has('--list'),
    variables: variablesFrom(given.get('--var')),
  };
}
