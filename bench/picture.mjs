// Types a few lines into a real terminal, and draws what they printed as the README's picture.
import fs from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { XMLBuilder } from 'fast-xml-parser';
import { env, install, run, settle } from './rig.mjs';

const LINES = [
  'polyrun new hello.rs',
  'polyrun add hello.rs itertools',
  'head -n 5 hello.rs',
  'time ./hello.rs Ada     # the first run builds',
  'time ./hello.rs Grace   # later ones do not',
  "sed -i 's/Hello/Goodbye/' hello.rs && ./hello.rs Ada",
];
const [WIDTH, MARGIN, LINE_HEIGHT] = [720, 20, 21];

/** What stays on the screen: a progress line is drawn over. */
function typed(line) {
  const variables = { ...env, SHELL: '/bin/bash', TERM: 'xterm', TIMEFORMAT: 'took %3R s' };
  const output = run(['script', '--quiet', '--return', '--command', line, '/dev/null'], { env: variables });
  settle();
  const lines = output === '' ? [] : output.split('\r\n');
  return lines.map((each) => stripVTControlCharacters(each.split('\r').at(-1)));
}

install();
const rows = LINES.flatMap((line) => [[`$ ${line}`, '#8be9a8'], ...typed(line).map((text) => [text, '#e6e6e6'])]);
const height = 2 * MARGIN + rows.length * LINE_HEIGHT;
const svg = {
  ...{ '@_xmlns': 'http://www.w3.org/2000/svg', '@_width': WIDTH, '@_height': height, '@_xml:space': 'preserve' },
  ...{ '@_font-family': 'DejaVu Sans Mono, Menlo, Consolas, monospace', '@_font-size': 14 },
  title: 'polyrun in a terminal',
  rect: { '@_width': WIDTH, '@_height': height, '@_rx': 8, '@_fill': '#1d2127' },
  text: rows.map(([text, fill], index) => ({
    ...{ '@_x': MARGIN, '@_y': MARGIN + (index + 0.75) * LINE_HEIGHT, '@_fill': fill },
    '#text': text,
  })),
};
fs.writeFileSync('docs/images/terminal.svg', new XMLBuilder({ ignoreAttributes: false, format: true }).build({ svg }));
