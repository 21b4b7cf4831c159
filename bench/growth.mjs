// How time and memory grow when a script is ten times as large in one respect.
import { measure, SHEBANG, settle, write } from './rig.mjs';
import { editing } from './samples.mjs';
import { growth } from './table.mjs';

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('');
const withBlock = (lines) => `${SHEBANG}# --- polyrun\n# lang: sh\n${lines}# ---\n: hello\n`;

/** `textOf` gives a script of that size, with the word hello in it. */
function grown(name, size, textOf) {
  return {
    rows() {
      const [small, large] = [size, 10 * size].map((count) => write(`${name}-${count}`, textOf(count)));
      const commands = { small: [small], large: [large] };
      settle();
      const edited = measure(3, commands, editing(small, large));
      return [growth('after an edit', edited), growth('cached', measure(5, commands))];
    },
  };
}

export const growthCases = {
  'a script of 1 and 10 MB': grown(
    'long',
    10_000,
    (count) => withBlock('') + times(count, () => `#${'-'.repeat(98)}\n`),
  ),
  '1,000 and 10,000 files': grown('files', 1000, (count) =>
    withBlock(`# files:\n${times(count, (index) => `#   f${index}: text ${index}\n`)}`),
  ),
  '5,000 and 50,000 inputs': grown('inputs', 5000, (count) => {
    times(count, (index) => write(`data-${count}/${index % 100}/${index}`, `${index}`));
    return withBlock(`# inputs: [data-${count}]\n`);
  }),
  '100 and 1,000 sections': grown(
    'sections',
    100,
    (count) => SHEBANG + times(count, (index) => `### sh polyrun\n: hello ${index}\n`),
  ),
};
