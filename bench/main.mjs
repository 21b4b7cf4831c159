// Times polyrun, the floor and the peers, and prints a Markdown table. Arguments pick cases by parts of their names.
import os from 'node:os';
import { cachedCases } from './cached.mjs';
import { costCases } from './costs.mjs';
import { editedCases } from './edited.mjs';
import { growthCases } from './growth.mjs';
import { editorCases } from './hover.mjs';
import { nodeCases } from './node.mjs';
import { providePeer, versions } from './peers.mjs';
import { has, install } from './rig.mjs';

const wanted = process.argv.slice(2);
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

install();
printRow(['Case', 'polyrun', 'Against', 'Ratio']);
printRow(Array(4).fill('---'));
for (const [name, { needs = [], peers = [], rows }] of Object.entries({
  ...cachedCases,
  ...nodeCases,
  ...editedCases,
  ...costCases,
  ...editorCases,
  ...growthCases,
})) {
  if (wanted.length > 0 && !wanted.some((part) => name.includes(part))) continue;
  const missing = needs.filter((command) => !has(command));
  if (missing.length > 0) {
    printRow([name, `skipped: needs ${missing.join(', ')}`, '', '']);
    continue;
  }
  peers.forEach(providePeer);
  for (const [index, row] of (await rows()).entries()) printRow([index === 0 ? name : '', ...row]);
}
const software = [['Node', process.versions.node], ...versions].map((pair) => pair.join(' ')).join(', ');
console.log(
  `\n${os.cpus()[0].model.trim()}, ${os.availableParallelism()} cores, ${os.type()} ${os.release()}; ${software}`,
);
