import fc from 'fast-check';
import { stringify as toToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { stringify as toYaml } from 'yaml';
import { readManifest } from '../../src/formats/detect';
import { PolyrunError } from '../../src/model/errors';
import { parseDepfile } from '../../src/util/depfile';
import { decode, encode } from '../../src/util/text';

const SEEDED = { seed: 3, numRuns: 2000 };
const prefixes = fc.constantFrom('// ', '# ', '', ' * ', 'REM ');
const fragments = fc.constantFrom(
  ...[
    'lang',
    'run',
    'files',
    'flags',
    'build',
    'source',
    'deps',
    'container',
    '__proto__',
    ': ',
    ' = ',
    '\n',
    '\n  ',
    '- ',
    '[',
    ']',
    '{',
    '}',
    ',',
  ],
  ...[
    '"',
    "'",
    '|',
    '&a ',
    '*a',
    '!x ',
    '? ',
    '---',
    '+++',
    '...',
    '%YAML',
    '\t',
    '\r',
    '\0',
    '1',
    'x',
    '../',
    '.',
    '\\',
    '#',
    '\udce9',
  ],
);

async function givesManifestOrPosition(text) {
  try {
    expect((await readManifest(text)).format).toBeTypeOf('string');
  } catch (error) {
    if (!(error instanceof PolyrunError)) throw error;
    const { line, column } = error.details.position;
    expect(column).toBeGreaterThan(0);
    expect(column).toBeLessThanOrEqual(text.split('\n')[line - 1].length + 1);
  }
}

test('any text gives a manifest or an error with a place in the text', async () => {
  const body = fc.array(fc.oneof({ weight: 8, arbitrary: fragments }, fc.string({ unit: 'binary', maxLength: 4 })), {
    maxLength: 25,
  });
  const script = fc
    .tuple(prefixes, fc.constantFrom('---', '+++'), body, fc.boolean())
    .map(([prefix, fence, parts, isClosed]) =>
      [`${fence} polyrun`, ...parts.join('').split('\n'), isClosed ? fence : '']
        .map((line) => prefix + line)
        .join('\n'),
    );
  await fc.assert(
    fc.asyncProperty(
      fc.oneof({ weight: 9, arbitrary: script }, fc.string({ unit: 'binary' })),
      givesManifestOrPosition,
    ),
    SEEDED,
  );
});

test('a manifest that was written as YAML or TOML reads back the same', async () => {
  const keys = fc.record({
    flags: fc.array(fc.string()),
    files: fc.dictionary(fc.stringMatching(/^[a-z]{1,5}$/), fc.string(), { noNullPrototype: true }),
  });
  const readsBack = async (prefix, isYaml, value) => {
    const [fence, body] = isYaml ? ['---', toYaml(value)] : ['+++', toToml(value)];
    const lines = [`${fence} polyrun`, ...body.split('\n'), fence];
    expect(await readManifest(lines.map((line) => prefix + line).join('\n'))).toMatchObject(value);
  };
  await fc.assert(fc.asyncProperty(prefixes, fc.boolean(), keys, readsBack), { ...SEEDED, numRuns: 300 });
});

test('any bytes survive decoding and encoding', () => {
  const survives = (bytes) => {
    const { text, encoding } = decode(bytes);
    expect(encode(text, encoding)).toEqual(bytes);
  };
  const piece = fc
    .oneof(fc.uint8Array({ maxLength: 3 }), fc.string({ unit: 'binary', maxLength: 2 }))
    .map((each) => Buffer.from(each));
  fc.assert(
    fc.property(
      fc.array(piece).map((pieces) => Buffer.concat([Buffer.from('x'), ...pieces])),
      survives,
    ),
    SEEDED,
  );
});

test.for([
  ['o: a.c b.h \\\n c.h\n', ['a.c', 'b.h', 'c.h']],
  ['o: a\\ b.h c\\#d e$$f g\\:h', ['a b.h', 'c#d', 'e$f', 'g:h']],
  ['o: a\\\\ b x\\y', ['a\\', 'b', 'x\\y']],
  ['o: a \\\r\n b\r\n\r\na:\r\nb:\r\n', ['a', 'b']],
  ['/c:d/o: a;b|c\np: z', ['a;b|c', 'z']],
  ['no rule', undefined],
])('the depfile %j', ([text, files]) => {
  expect(parseDepfile(text)?.files).toEqual(files);
});
