// The first run after an edit.
import { measure, SHEBANG, write } from './rig.mjs';
import { C, editing, program, SERDE, writeRust, writeScriptisto } from './samples.mjs';
import { against, beyondCompiler, memory } from './table.mjs';

function editedC(stem, block) {
  const files = [write(`${stem}.c`, SHEBANG + block + C), write(`${stem}-cc.c`, C), writeScriptisto(`${stem}-peer.c`)];
  const commands = {
    polyrun: [files[0]],
    cc: ['cc', '-O2', files[1], '-o', 'by-hand'],
    node: ['node', write('empty.cjs', '')],
    scriptisto: [files[2]],
  };
  const { node, cc, ...times } = measure(100, commands, editing(...files));
  return [beyondCompiler(times.polyrun, cc, node), ...against(times), memory(times.polyrun)];
}

/** Each command ends in its script. */
function edited(rounds, commands) {
  return against(measure(rounds, commands, editing(...Object.values(commands).map((words) => words.at(-1)))));
}

/** A program beside its language's own way to run a file. */
function besideOwnTool(name, tool, words) {
  const code = program(name);
  return edited(20, { polyrun: [write(name, SHEBANG + code)], [tool]: [...words, write(`peer/${name}`, code)] });
}

export const editedCases = {
  'C after an edit': { needs: ['cargo'], peers: ['scriptisto'], rows: () => editedC('edited', '') },
  'C with a manifest after an edit': {
    needs: ['cargo'],
    peers: ['scriptisto'],
    rows: () => editedC('flagged', '// --- polyrun\n// flags: [-Wall]\n// ---\n').slice(0, 1),
  },
  'C++ with five standard headers after an edit': {
    needs: ['cargo', 'c++'],
    peers: ['scriptisto'],
    rows() {
      const code = program('orders.cpp');
      return edited(20, {
        polyrun: [write('orders.cpp', SHEBANG + code)],
        scriptisto: [writeScriptisto('orders-peer.cpp', code)],
      });
    },
  },
  'Rust with clap and serde after an edit': {
    needs: ['cargo'],
    peers: ['rust-script'],
    rows: () => edited(15, writeRust('orders', program('orders.rs'), SERDE)),
  },
  'Java after an edit': { needs: ['javac'], rows: () => besideOwnTool('Orders.java', 'java FILE', ['java']) },
  'Go after an edit': { needs: ['go'], rows: () => besideOwnTool('orders.go', 'go run', ['go', 'run']) },
};
