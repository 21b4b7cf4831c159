import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

const MAY_IMPORT = {
  cli: ['formats', 'languages', 'build', 'cache', 'launcher', 'shared'],
  formats: ['shared'],
  languages: ['shared'],
  build: ['cache', 'shared'],
  cache: ['shared'],
  launcher: ['shared'],
  shared: [],
};

test('every folder of src is a known layer', () => {
  expect(
    fs
      .readdirSync('src')
      .filter((name) => !name.endsWith('.ts'))
      .sort(),
  ).toEqual(Object.keys(MAY_IMPORT).sort());
});

test.for(Object.keys(MAY_IMPORT))('src/%s imports only from the layers below it', (layer) => {
  const files = fs.readdirSync(`src/${layer}`, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const imports = files.flatMap((file) =>
    [...fs.readFileSync(`src/${layer}/${file}`, 'utf8').matchAll(/(?:from |import ?\(?)'(\.[^']*)'/g)].map(
      ([, name]) => ({
        file,
        from: path.join(layer, path.dirname(file), name).split('/')[0],
      }),
    ),
  );
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(({ from }) => from !== layer && !MAY_IMPORT[layer].includes(from))).toEqual([]);
});
