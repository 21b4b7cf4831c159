import { command, Place, PROGRAM, runNative } from '../../shared/plan.js';
import { type Recipe, SLASH_COMMENTS } from '../recipe.js';
import { asArgument, inBuild, jobWithSource, ownName } from '../source.js';

const INSTALL = 'Rust: https://rustup.rs';

export const rust: Recipe = {
  name: 'rust',
  aliases: ['rs'],
  extensions: ['.rs'],
  comments: SLASH_COMMENTS,
  commands: ['rustc'],
  install: INSTALL,
  buildEnv: ['RUSTFLAGS', 'RUSTC'],
  draft(subject) {
    const { code, options, manifest, env } = subject;
    const source = ownName(subject, '.rs');
    const hasNeighbours = /\bmod\s+\S+\s*;|\binclude(_str|_bytes)?\s*!/.test(code);
    const flags = [...(env.RUSTFLAGS ?? '').split(/\s+/).filter(Boolean), ...manifest.flags];
    const words = [
      Place.tool('rustc'),
      ...(flags.some((flag) => flag.startsWith('--edition')) ? [] : ['--edition=2021']),
      '--crate-name=script',
      ...(options.debug ? ['-g'] : ['-Copt-level=3', '-Cstrip=debuginfo']),
      `--emit=link=${inBuild(PROGRAM)},dep-info=${inBuild('.deps')}`,
      ...flags,
      asArgument(source),
    ];
    const compile = command(words, {
      cwd: hasNeighbours ? Place.mirror : undefined,
      report: { format: 'depfile', file: '.deps' },
    });
    const tools = [{ name: 'rustc', commands: [env.RUSTC || 'rustc'], install: INSTALL }];
    return {
      build: jobWithSource(source, code, {
        tools,
        steps: hasNeighbours ? [{ kind: 'mirror' }, compile] : [compile],
        outputs: [],
      }),
      run: runNative(),
    };
  },
};
