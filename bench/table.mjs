// The rows of the result. Each is: what was measured, what it is held against, and the ratio.

const ms = (value) => `${value < 10 ? value.toFixed(2) : value.toFixed(value < 100 ? 1 : 0)} ms`;
const mib = (value) => `${value.toFixed(value < 10 ? 1 : 0)} MiB`;
const ratio = (value) => value.toFixed(value < 0.1 ? 3 : 2);

export function against({ polyrun, ...others }) {
  return Object.entries(others).map(([name, other]) => [
    ms(polyrun.ms),
    `${name}: ${ms(other.ms)}`,
    ratio(polyrun.ms / other.ms),
  ]);
}

export function beyondCompiler(polyrun, compiler, node) {
  const starts = (polyrun.ms - compiler.ms) / node.ms;
  return [ms(polyrun.ms), `cc: ${ms(compiler.ms)}; an empty Node: ${ms(node.ms)}`, `cc + ${ratio(starts)} starts`];
}

export function memory(polyrun) {
  return [mib(polyrun.mib), '', ''];
}

export function growth(label, { small, large }) {
  const both = (result) => `${ms(result.ms)}, ${mib(result.mib)}`;
  return [
    `${label}: ${both(large)}`,
    `a tenth: ${both(small)}`,
    `${ratio(large.ms / small.ms)}, ${ratio(large.mib / small.mib)}`,
  ];
}

export function added(name, polyrun, other) {
  return [ms(polyrun), `${name}: ${ms(other)}`, `+ ${ms(polyrun - other)}`];
}
