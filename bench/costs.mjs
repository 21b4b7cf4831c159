// What accelerators cost: a script that is built once, and the speed of a program that was built with them.
import { measure, root, run, SHEBANG, write } from './rig.mjs';
import { editing, PICOCLI, program, SERDE, writeRust } from './samples.mjs';
import { against } from './table.mjs';

const COUNT = ['-c', '3000000'];
const withShebang = (folder, name, block = '') => write(`${folder}/${name}`, SHEBANG + block + program(name));

/** `--force` builds without accelerators, here in a cache that has none. */
function cpuBound(script) {
  for (let edit = 0; edit < 3; edit++) {
    run(['sh', '-c', editing(script)]);
    run(['polyrun', 'build', script]);
  }
  const using = ['env', `POLYRUN_CACHE_DIR=${root}/plain-cache`];
  run([...using, 'polyrun', 'build', '--force', script]);
  return against(measure(15, { polyrun: ['env', script, ...COUNT], 'a plain build': [...using, script, ...COUNT] }));
}

/** A first run in an empty cache. */
function builtOnce(script) {
  const cache = `${root}/empty-cache`;
  const using = ['env', `POLYRUN_CACHE_DIR=${cache}`, 'polyrun'];
  const commands = { polyrun: [...using, script], 'with --force': [...using, '--force', script] };
  return against(measure(8, commands, `rm -rf '${cache}'`));
}

export const costCases = {
  'CPU-bound Rust, built incrementally': {
    needs: ['cargo'],
    rows: () => cpuBound(writeRust('busy', program('orders.rs'), SERDE).polyrun[0]),
  },
  'CPU-bound C++, built with a precompiled header': {
    needs: ['c++'],
    rows: () => cpuBound(withShebang('busy', 'orders.cpp')),
  },
  'CPU-bound Java, run with an archive': {
    needs: ['javac', 'mvn'],
    rows: () => cpuBound(withShebang('busy', 'Orders.java', PICOCLI)),
  },
  'Java with picocli, built once': {
    needs: ['javac', 'mvn'],
    rows: () => builtOnce(withShebang('once', 'Greet.java', PICOCLI)),
  },
};
