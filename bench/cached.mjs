// Runs that find their build in the cache.
import fs from 'node:fs';
import { floorFor, measure, root, run, SHEBANG, settle, write } from './rig.mjs';
import { C, PICOCLI, program, writeRust, writeScriptisto } from './samples.mjs';
import { against, memory } from './table.mjs';

const ENTRIES = 10_000;
const PEP_723 = '# /// script\n# dependencies = ["six"]\n# ///\n';

export const cachedCases = {
  'cached C': {
    needs: ['cargo'],
    peers: ['scriptisto'],
    rows() {
      const polyrun = [write('hello.c', SHEBANG + C)];
      const times = measure(3000, { polyrun, floor: [floorFor('hello.c')], scriptisto: [writeScriptisto('peer.c')] });
      return against(times);
    },
  },
  'an installed command in C': {
    rows() {
      const script = write('command.c', SHEBANG + C);
      // The variable keeps the folder out of the list of the person's own.
      run(['env', `XDG_DATA_HOME=${root}/data`, 'polyrun', 'install', '--dir', `${root}/commands`, script]);
      run(['polyrun', 'build', '--out', `${root}/commands/bare`, script]);
      const [polyrun, bare] = ['command', 'bare'].map((name) => [`${root}/commands/${name}`]);
      return against(measure(3000, { polyrun, 'the bare program': bare, 'its shebang': [script] }));
    },
  },
  'cached C with -I and -L folders': {
    rows() {
      write('own/include/word.h', 'const char *word(void);\n');
      write('own/word.c', 'const char *word(void) { return "hello"; }\n');
      run(['sh', '-c', 'cd own && mkdir lib && cc -c word.c && ar rcs lib/libword.a word.o']);
      const block = '// --- polyrun\n// flags: [-Iinclude, -Llib, -lword]\n// ---\n';
      const code = '#include <stdio.h>\n#include <word.h>\nint main(void) { puts(word()); }\n';
      const polyrun = [write('own/folders.c', SHEBANG + block + code)];
      settle();
      return against(measure(3000, { polyrun, floor: [floorFor('own/folders.c')] }));
    },
  },
  'cached Rust with clap': {
    needs: ['cargo'],
    peers: ['rust-script'],
    rows() {
      const { 'cargo -Zscript': cargo, ...quick } = writeRust('args');
      const times = measure(2000, { ...quick, floor: [floorFor('args.rs')] });
      const withCargo = measure(50, { polyrun: quick.polyrun, 'cargo -Zscript': cargo });
      return [...against(times), ...against(withCargo)];
    },
  },
  'cached Python with a package': {
    needs: ['python3'],
    peers: ['uv'],
    rows() {
      const polyrun = [write('hello.py', `${SHEBANG}${PEP_723}import six\nprint("hello")\n`)];
      run(['polyrun', 'build', 'hello.py']);
      const python = [run(['polyrun', 'cache', 'get', 'program', 'hello.py']), 'hello.py'];
      const times = measure(100, { polyrun, python, 'uv run': ['uv', 'run', '-q', '--script', 'hello.py'] });
      return against(times);
    },
  },
  'cached Go': {
    needs: ['go'],
    rows() {
      const code = 'package main\n\nimport "fmt"\n\nfunc main() { fmt.Println("hello") }\n';
      const polyrun = [write('hello.go', SHEBANG + code)];
      return against(measure(50, { polyrun, 'go run': ['go', 'run', write('peer.go', code)] }));
    },
  },
  'cached Java': {
    needs: ['javac'],
    rows() {
      const code = 'public class Hello { public static void main(String[] args) { System.out.println("hello"); } }\n';
      const polyrun = [write('Hello.java', SHEBANG + code)];
      const times = measure(20, { polyrun, 'java File.java': ['java', write('peer/Hello.java', code)] });
      return against(times);
    },
  },
  'cached Java with picocli': {
    needs: ['javac', 'mvn'],
    rows() {
      const polyrun = [write('Greet.java', SHEBANG + PICOCLI + program('Greet.java'))];
      run(polyrun);
      const stage = JSON.parse(run(['polyrun', 'cache', 'ls', '--json'])).find(
        ({ kind, scripts }) => kind === 'stage' && scripts.includes(polyrun[0]),
      );
      const jars = `${stage.dir}/lib/*`;
      run(['javac', '-cp', jars, '-d', 'classes', write('peer/Greet.java', program('Greet.java'))]);
      return against(measure(60, { polyrun, 'java -cp': ['java', '-cp', `classes:${jars}`, 'Greet'] }));
    },
  },
  'cached C among 10,000 entries': {
    rows() {
      const script = write('crowded.c', SHEBANG + C);
      const others = Array.from({ length: ENTRIES }, (_, index) => write(`many/${index}.sh`, `echo ${index}\n`));
      const using = (cache) => ['env', `POLYRUN_CACHE_DIR=${root}/${cache}`];
      run([...using('crowd'), 'polyrun', 'build', ...others]);
      const made = fs.readdirSync(`${root}/crowd/polyrun-v1/builds`).length;
      if (made !== ENTRIES) throw new Error(`the cache has ${made} entries`);
      settle();
      const times = measure(3000, { polyrun: [...using('crowd'), script], 'one entry': [...using('alone'), script] });
      return against(times);
    },
  },
  'peak memory of the launcher': {
    rows() {
      // A program that needs next to nothing, so that the peak is the launcher's.
      const block = '// --- polyrun\n// flags: [-static, -nostartfiles]\n// ---\n';
      const script = write('small.c', `${SHEBANG}${block}#include <unistd.h>\nvoid _start(void) { _exit(0); }\n`);
      return [memory(measure(100, { polyrun: ['polyrun', script] }).polyrun)];
    },
  },
};
