// The rows of the result. Each is: what was measured, what it is held against, the ratio and the target.

const ms = (value) => `${value < 10 ? value.toFixed(2) : value.toFixed(value < 100 ? 1 : 0)} ms`;
const mib = (value) => `${value.toFixed(value < 10 ? 1 : 0)} MiB`;
const ratio = (value) => value.toFixed(value < 0.1 ? 3 : 2);

function verdict(value, most, unit = '') {
  return most === undefined ? '' : `≤ ${Number(most.toFixed(2))}${unit}, ${value <= most ? 'met' : 'MISSED'}`;
}

export function against({ polyrun, ...others }, targets = {}) {
  return Object.entries(others).map(([name, other]) => {
    const value = polyrun.ms / other.ms;
    return [ms(polyrun.ms), `${name}: ${ms(other.ms)}`, ratio(value), verdict(value, targets[name])];
  });
}

export function beyondCompiler(polyrun, compiler, node, most) {
  const starts = (polyrun.ms - compiler.ms) / node.ms;
  const parts = `cc: ${ms(compiler.ms)}; an empty Node: ${ms(node.ms)}`;
  return [ms(polyrun.ms), parts, `cc + ${ratio(starts)} starts`, verdict(starts, most)];
}

export function memory(polyrun, most) {
  return [mib(polyrun.mib), '', '', verdict(polyrun.mib, most, ' MiB')];
}

export function growth(label, { small, large }) {
  const [time, space] = [large.ms / small.ms, large.mib / small.mib];
  const both = (result) => `${ms(result.ms)}, ${mib(result.mib)}`;
  return [
    `${label}: ${both(large)}`,
    `a tenth: ${both(small)}`,
    `${ratio(time)}, ${ratio(space)}`,
    verdict(Math.max(time, space), 10),
  ];
}
