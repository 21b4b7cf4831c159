// Cached starts of JavaScript and TypeScript, against the same program as plain JavaScript under bare Node.
import { nodeFolder } from './peers.mjs';
import { measure, run, SHEBANG, write } from './rig.mjs';
import { against } from './table.mjs';

const ROUNDS = 150;
const COMMONJS = "const os = require('node:os');\nconsole.log('hello' + os.EOL);\n";
const MODULE = "import os from 'node:os';\nconsole.log('hello' + os.EOL);\n";
const TYPED = `${MODULE}export type Word = string;\n`;
const WITH_PACKAGE = '// --- polyrun\n// deps: [ms@2]\n// ---\n';

/** The script's name and text, and those of the plain program. */
const SCRIPTS = {
  JavaScript: ['plain.js', COMMONJS, 'bare.cjs', COMMONJS],
  'JavaScript module': ['module/plain.js', MODULE, 'bare.mjs', MODULE],
  'CommonJS with deps': [
    'deps.js',
    `${WITH_PACKAGE}${COMMONJS}require('ms');`,
    'ms/bare.cjs',
    `${COMMONJS}require('ms');`,
  ],
  TypeScript: ['typed.ts', TYPED, 'bare.cjs', COMMONJS],
  'TypeScript module': ['typed.mts', TYPED, 'bare.mjs', MODULE],
};

function cachedCase(version, [name, text, bareName, bareText]) {
  return {
    peers: ['tsx'],
    rows() {
      write('module/package.json', '{"type":"module"}');
      run(['npm', 'install', '--prefix', 'ms', 'ms@2']);
      const folder = nodeFolder(version);
      const [file, bare] = [write(name, SHEBANG + text), write(bareName, bareText)];
      const times = measure(ROUNDS, { polyrun: [file], node: ['node', bare] }, '', folder);
      const withTsx = name.endsWith('ts')
        ? against(measure(20, { polyrun: [file], tsx: ['tsx', file] }, '', folder))
        : [];
      return [...against(times), ...withTsx];
    },
  };
}

export const nodeCases = Object.fromEntries(
  ['20', '24'].flatMap((version) =>
    Object.entries(SCRIPTS).map(([kind, script]) => [`cached ${kind}, Node ${version}`, cachedCase(version, script)]),
  ),
);
