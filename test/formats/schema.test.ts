import Ajv from 'ajv';
import { expect } from 'vitest';
import { installed, test, withBlock } from '../support/sandbox';

test.for([
  [true, { lang: 'sh', flags: ['-e'], files: { 'a/b': 'text' }, setup: 'true', inputs: ['*.h'], 'build-env': ['A'] }],
  [true, { build: ['true'], run: 'sh main.sh', source: 'main.sh' }],
  [true, { build: 'true', run: ['true'], container: { image: 'busybox', workdir: '/w', args: [] } }],
  [true, { lang: 'python', deps: ['six'] }],
  [true, { lang: 'node', deps: ['a'], 'trusted-deps': ['a', '@b/c'] }],
  [false, { lang: 'node', deps: ['a'], 'trusted-deps': ['a@1'] }],
  [false, { flgas: [] }],
  [false, { flags: '-e' }],
  [false, { files: ['a'] }],
  [false, { setup: '' }],
  [false, { 'build-env': ['A=1'] }],
  [false, { build: 'true', container: {} }],
  [false, { build: 'true', container: { image: 'a', dockerfile: 'b' } }],
])('the shipped schema and the reader both say %s of %j', ([isValid, manifest], { box }) => {
  const schema = JSON.parse(box.read(`${installed.home}/dist/manifest.schema.json`));
  expect(new Ajv({ allowUnionTypes: true, strictTypes: false }).validate(schema, manifest)).toBe(isValid);
  box.write('a.sh', withBlock('# ', JSON.stringify(manifest)));
  expect(box.run(['polyrun', 'explain', 'a.sh']).status).toBe(isValid ? 0 : 125);
});
