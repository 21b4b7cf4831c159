import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { add, declared, move, remove } from './support';

vi.hoisted(() => Object.assign(globalThis, { BUNDLED: {} }));

const { constantFrom: oneOf, boolean, record, tuple } = fc;
/** In each ecosystem: a file, and a package with a version. */
const ECOSYSTEMS = [
  ['a.py', (name, version) => `${name}[x]==${version}`],
  ['a.js', (name, version) => `@s/${name}@^${version}`],
  ['a.go', (name, version) => `x.org/${name}@v${version}`],
  ['a.java', (name, version) => `g:${name}:${version}:linux`],
  ['a.rs', (name, version) => `${name}@=${version}`],
  ['a.c', (name, version) => `${name} >= ${version}`],
];
/** Each package's version is its own, so that a test can find it in the text. */
const VERSIONS = { aa: '1.1.1', kk: '2.2.2', zz: '3.3.3' };
const names = fc.shuffledSubarray(Object.keys(VERSIONS));
const quote = oneOf('"', "'");
const note = oneOf('', ' # why, [not]', '  #');

/** Some layout of items between brackets. */
const brackets = record({
  kind: oneOf('line', 'lines', 'leading', 'wrapped'),
  pad: oneOf('', ' '),
  comma: oneOf(',', ', ', ' , '),
  last: oneOf('', ','),
  indent: oneOf('  ', '    '),
  note,
  above: oneOf('', '  # about\n', '\n'),
}).map(({ kind, pad, comma, last, indent, note, above }) => (items) => {
  if (items.length === 0) return kind === 'lines' ? `[\n${indent}# none\n ]` : `[${pad}]`;
  if (kind === 'line') return `[${pad}${items.join(comma)}${last}${pad}]`;
  if (kind === 'leading') return `[ ${items.join(`${note}\n${indent}, `)}\n${indent}]`;
  if (kind === 'wrapped') return `[${items.join(`,${note}\n${indent}`)}]`;
  return `[\n${above}${indent}${items.join(`,${note}\n${above}${indent}`)}${last}${note}\n ]`;
});

const commented = (prefix, text) =>
  text
    .split('\n')
    .map((line) => `${(prefix + line).trimEnd()}\n`)
    .join('');

function listFormat(ecosystems, write) {
  return record({ ecosystem: oneOf(...ecosystems), names, quote, note, brackets, flag: boolean() }).map((parts) => {
    const [file, spell] = parts.ecosystem;
    const items = parts.names.map((name) => parts.quote + spell(name, VERSIONS[name]) + parts.quote);
    const block = commented(file === 'a.py' ? '# ' : '// ', write({ ...parts, items }));
    return { file, block, names: parts.names, spec: spell('mm', '9.9.9') };
  });
}

const CRATES = [
  (name, version) => `${name} = ${version}`,
  (name, version) => `${name}={version=${version},features=["a"]}`,
  (name, version) => `"${name}" = { package = "real", version = ${version}, default-features = false }`,
];
const crates = tuple(names, quote, oneOf(...CRATES)).map(([names, quote, write]) => ({
  names,
  pairs: names.map((name) => write(name, quote + VERSIONS[name] + quote)),
}));
const cargoToml = tuple(crates, oneOf('table', 'dotted', 'inline', 'headers', 'dev'), note, boolean()).map(
  ([{ names, pairs }, kind, note, hasTail]) => {
    const lines = {
      table: [`\n[dependencies]${note}`, '# about', ...pairs.map((pair) => pair + note)],
      dotted: pairs.map((pair) => `dependencies.${pair}${note}`),
      inline: [`dependencies = { ${pairs.join(', ')} }${note}`],
      headers: names.map((name) => `[dependencies.${name}]\nversion = "${VERSIONS[name]}"${note}`),
      dev: ['[target."cfg(unix)".dev-dependencies]', ...pairs],
    }[kind];
    return { names, toml: ['package.edition = "2021"', ...lines, ...(hasTail ? ['\n[features]'] : [])].join('\n') };
  },
);
const cargoFormat = (write) =>
  cargoToml.map(({ names, toml }) => ({ file: 'a.rs', block: write(toml), names, spec: 'mm@9.9.9' }));

const FORMATS = {
  'a YAML block': listFormat(ECOSYSTEMS, ({ items, brackets, note, flag }) => {
    const dashes = `${note}\n${items.map((item) => `  - ${item}${note}`).join('\n  # about\n')}`;
    const list = flag && items.length > 0 ? dashes : ` ${brackets(items)}${note}`;
    return flag && items.length === 0 ? '--- polyrun\nflags: []\n---' : `--- polyrun\ndeps:${list}\nflags: []\n---`;
  }),
  'a TOML block': listFormat(ECOSYSTEMS, ({ items, brackets, note, flag }) => {
    const list = flag && items.length === 0 ? '' : `deps = ${brackets(items)}${note}\n`;
    return `+++ polyrun\n${list}flags = []\n[files]\n+++`;
  }),
  'PEP 723': listFormat(
    ECOSYSTEMS.slice(0, 1),
    ({ items, brackets, note }) =>
      `/// script\nrequires-python = ">=3"\ndependencies = ${brackets(items)}${note}\n\n[tool.x]\n///`,
  ),
  frontmatter: cargoFormat((toml) => `---\n${toml}\n---\n`),
  'a line doc comment': cargoFormat((toml) => commented('//! ', `Doc.\n\`\`\`cargo\n${toml}\n\`\`\``)),
  'a block doc comment': cargoFormat((toml) => `/*!\n${commented(' * ', `\`\`\`cargo\n${toml}\n\`\`\``)} */\n`),
  'cargo-deps': tuple(crates, oneOf(',', ', '), oneOf('', ',')).map(([{ names, pairs }, comma, last]) => ({
    file: 'a.rs',
    block: `// cargo-deps: ${[...pairs, 'bare'].join(comma)}${last}\n`,
    names,
    spec: 'mm@9.9.9',
  })),
  'no manifest': tuple(oneOf(...ECOSYSTEMS), oneOf('', '\n', '# é\n# coding: utf-8\n', '// note\n', 'package a\n')).map(
    ([[file, spell], block]) => ({ file, block, names: [], spec: spell('mm', '9.9.9') }),
  ),
};

function scripts(format) {
  const heads = oneOf('', '#!/usr/bin/env polyrun\n');
  return tuple(format, oneOf('', '\ufeff'), heads, oneOf('', 'code', 'code\n'), oneOf('\n', '\r\n')).map(
    ([each, mark, head, code, end]) => ({ ...each, text: (mark + head + each.block + code).replaceAll('\n', end) }),
  );
}

describe.for(Object.keys(FORMATS))('%s', (name) => {
  const check = (property) => fc.assert(fc.asyncProperty(scripts(FORMATS[name]), property), { seed: 15, numRuns: 150 });

  test('adding a package and removing it restores the file', () =>
    check(async ({ file, text, spec }) => {
      const added = await add(file, text, spec);
      const [before, after] = [await declared(file, text), await declared(file, added)];
      const isNew = ({ asked }) => asked?.includes('9.9.9');
      expect(after.filter(isNew)).toHaveLength(1);
      expect(after.flatMap((each) => (isNew(each) ? [] : [each.asked]))).toEqual(before.map(({ asked }) => asked));
      expect(await remove(file, added, spec)).toBe(text);
    }));

  test('changing a version changes nothing else', () =>
    check(async ({ file, text, names, spec }) => {
      const added = await add(file, text, spec);
      expect(await add(file, added, spec.replace('9.9.9', '8.8.8'))).toBe(added.replace('9.9.9', '8.8.8'));
      for (const [index, each] of names.entries())
        expect(await move(file, text, index, '7.0.1')).toBe(text.replace(VERSIONS[each], '7.0.1'));
    }));

  test.skipIf(name === 'no manifest')('removing a package leaves the others, and comments on lines of their own', () =>
    check(async ({ file, text, names, spec }) => {
      const askedIn = async (script) => (await declared(file, script)).map(({ asked }) => asked);
      for (const [index, each] of names.entries()) {
        const removed = await remove(file, text, spec.replace('mm', each));
        expect(await askedIn(removed)).toEqual((await askedIn(text)).toSpliced(index, 1));
        expect(removed.match(/# about/g)).toEqual(text.match(/# about/g));
      }
    }),
  );
});
