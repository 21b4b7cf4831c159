// The program around an expression or a line filter.
// In a filter the code sees `line` and `count`; if it yields a function, that is called for each line instead.
import type { Snippet } from '../../model/snippet.js';

export function nodeSnippet({ kind }: Snippet): string {
  const loop = `
  let filter;
  let count = 0;
  for await (const line of require('node:readline').createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    count++;
    const value = filter ?? evaluate(require, line, count);
    if (typeof value === 'function') filter = value;
    show(await (filter ? filter(line${kind === 'loop-count' ? ', count' : ''}) : value));
  }
`;
  return `const evaluate = new Function('require', 'line', 'count', \`return eval(\${JSON.stringify(#{quoted})})\`);
const show = (value) => value === undefined || console.log(value);
process.stdout.on('error', () => process.exit(1));
(async () => {${kind === 'expr' ? ' show(await evaluate(require)); ' : loop}})();
`;
}
