import { expect } from 'vitest';
import { SHEBANG, test, withBlock } from '../support/sandbox';

const COUNTING = withBlock('# ', 'build: echo >> "$COUNTER"\nrun: "true"');

test.for([
  [['polyrun', 'build', 'jobs', 'a.sh'], { POLYRUN_FORCE: '1' }],
  [['polyrun', 'build', '--force', 'jobs', 'a.sh'], {}],
])('%j with %j builds each script once more, also after a tag-line file', ([words, env], { box }) => {
  box.env.COUNTER = box.path('counter');
  box.write('jobs', `${SHEBANG}### sh polyrun\n${COUNTING.slice(SHEBANG.length)}`);
  box.write('a.sh', COUNTING);
  box.polyrun('build', 'jobs', 'a.sh');
  expect(box.read('counter')).toHaveLength(2);
  box.out(words, { env });
  expect(box.read('counter')).toHaveLength(4);
});

test("locking reaches a tag-line file's sections", ({ box }) => {
  box.need('npm');
  box.write('jobs', `${SHEBANG}### cjs polyrun -d ms@2.1.2\nconsole.log(require('ms/package.json').version);\n`);
  box.polyrun('lock', 'jobs');
  expect(JSON.parse(box.read('jobs.lock')).sets).toMatchObject([{ language: 'node', requested: ['ms@2.1.2'] }]);
  expect(box.out(['./jobs'])).toBe('2.1.2');
});
