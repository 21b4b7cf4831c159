// The first run after an edit.
import { measure, SHEBANG, write } from './rig.mjs';
import { C, editing, writeRust, writeScriptisto } from './samples.mjs';
import { against, beyondCompiler, memory } from './table.mjs';

function editedC(stem, block, most) {
  const files = [write(`${stem}.c`, SHEBANG + block + C), write(`${stem}-cc.c`, C), writeScriptisto(`${stem}-peer.c`)];
  const commands = {
    polyrun: [files[0]],
    cc: ['cc', '-O2', files[1], '-o', 'by-hand'],
    node: ['node', write('empty.cjs', '')],
    scriptisto: [files[2]],
  };
  const { node, cc, ...times } = measure(100, commands, editing(...files));
  return [beyondCompiler(times.polyrun, cc, node, most), ...against(times), memory(times.polyrun, 100)];
}

export const editedCases = {
  'C after an edit': { needs: ['cargo'], peers: ['scriptisto'], rows: () => editedC('edited', '', 2.2) },
  'C with a manifest after an edit': {
    needs: ['cargo'],
    peers: ['scriptisto'],
    rows: () => editedC('flagged', '// --- polyrun\n// flags: [-Wall]\n// ---\n').slice(0, 1),
  },
  'Rust with clap after an edit': {
    needs: ['cargo'],
    peers: ['rust-script'],
    rows() {
      const commands = writeRust('edited');
      return against(measure(40, commands, editing(...Object.values(commands).flat())), { 'rust-script': 1.15 });
    },
  },
};
