import { describe } from 'vitest';
import { expectSame } from '../../support/differential';
import { test } from '../../support/sandbox';
import { JAVASCRIPT, TYPESCRIPT } from './programs';
import { NODE_VERSIONS, TSX, useNode } from './versions';

const ARGUMENTS = ['one', '--two'];

function compare(box, version, tool, { files, status }, options = []) {
  useNode(box, version);
  const script = [`./${Object.keys(files)[0]}`, ...ARGUMENTS];
  expectSame(box, { files, status, own: [tool, ...script], ours: ['polyrun', ...options, ...script] });
}

describe.for(NODE_VERSIONS)('Node %s', (version) => {
  const isOldEnough = ({ since }) => NODE_VERSIONS.indexOf(since) <= NODE_VERSIONS.indexOf(version);
  const runnable = (programs) => Object.keys(programs).filter((name) => isOldEnough(programs[name]));

  test.for(runnable(JAVASCRIPT))('as under node: %s', (name, { box }) => {
    compare(box, version, 'node', JAVASCRIPT[name]);
  });

  // A package brings the hooks in, which must change nothing else.
  test.for(runnable(JAVASCRIPT))('as under node, with a package: %s', (name, { box }) => {
    box.write('../unused/package.json', '{"name":"unused","version":"1.0.0"}');
    compare(box, version, 'node', JAVASCRIPT[name], ['-d', `unused@file:${box.root}/unused`]);
  });

  test.for(runnable(TYPESCRIPT))('as under tsx: %s', (name, { box }) => {
    compare(box, version, TSX, TYPESCRIPT[name]);
  });
});
