// Holds the layers of docs/architecture.md, and forbids import cycles. Type imports and dynamic imports count.

/** What each folder of src/ may import, beside itself and the ground: model/ and util/. */
const LAYERS = {
  cli: ['actions/', 'shims/', 'lsp/'],
  lsp: ['actions/', 'script/'],
  shims: ['actions/', 'script/'],
  actions: ['script/', 'formats/', 'languages/', 'build/', 'cache/', 'launcher/'],
  script: ['formats/', 'languages/'],
  formats: [],
  languages: ['build/step-api.ts'],
  build: ['cache/', 'launcher/'],
  cache: [],
  launcher: [],
  model: [],
};

function layer(name, allowed) {
  return {
    name: `layer-${name}`,
    severity: 'error',
    from: { path: `^src/${name}/` },
    to: { path: '^src/', pathNot: `^src/(${[`${name}/`, ...allowed].join('|')})` },
  };
}

module.exports = {
  forbidden: [
    { name: 'no-cycle', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true, path: '^[.]' } },
    ...Object.entries(LAYERS).map(([name, allowed]) => layer(name, [...allowed, 'model/', 'util/'])),
    layer('util', []),
    {
      name: 'no-unknown-layer',
      severity: 'error',
      from: { path: '^src/.+/', pathNot: `^src/(${[...Object.keys(LAYERS), 'util'].join('|')})/` },
      to: {},
    },
  ],
  // swc, because TypeScript 7 offers no parser to other programs.
  options: { parser: 'swc', doNotFollow: { path: 'node_modules' } },
};
