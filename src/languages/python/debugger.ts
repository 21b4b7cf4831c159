// pdb, in the script's own environment.
import { type Debugger, withWords } from '../debugger.js';
import { PDB_VARIABLE } from './programs.js';
import { runnerShebangOf } from './shebang.js';

/** `-m pdb` would run a `code.py` or `cmd.py` of the working folder. pdb puts the script's folder in that place. */
const START_PDB = 'import sys; sys.path[0] = sys.path[0] or sys.path[1]; import pdb; pdb.main()';

export const pdb: Debugger = async ({ loaded, launch, args }) => {
  const { words } = launch;
  // pdb would stop in the loader, so that starts pdb itself.
  if (words.some((word) => word.endsWith('/polyrun-load.py')))
    return { ...withWords(launch, [...words, ...args]), env: { ...launch.env, [PDB_VARIABLE]: '1' } };
  const isByUv = runnerShebangOf(loaded) !== undefined && launch.program === loaded.settings.interpreter?.program;
  const before = words.slice(0, -1).filter((word) => word !== '--');
  const python = isByUv ? [...before.filter((word) => !/^(-s|--(gui-)?script)$/.test(word)), 'python'] : before;
  return withWords(launch, [...python, '-c', START_PDB, loaded.script.invoked, ...args]);
};
