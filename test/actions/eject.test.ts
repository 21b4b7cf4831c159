// Each script is run, ejected, and run again by the printed command once its folder and the cache are gone.
import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { cPrinting, SHEBANG, scriptisto, test, withBlock } from '../support/sandbox';

const slashes = (yaml, code) => withBlock('// ', yaml, code);
const hashes = (yaml, code) => withBlock('# ', yaml, code);
const pep723 = (lines, code) => `# /// script\n${lines.map((line) => `# ${line}\n`).join('')}# ///\n${code}\n`;
const crate = (name, more = '') => `[package]\nname = "${name}"\nedition = "2021"\n${more}\n`;
const pyproject = (name, more = '') =>
  `[build-system]\nrequires = ["flit_core"]\nbuild-backend = "flit_core.buildapi"\n[project]\nname = "${name}"\nversion = "1"\ndescription = ""\n${more}\n`;
const cLibrary = (name, word) => `const char *${name}(void) { return "${word}"; }\n`;

// The first file is the script. WORK stands for the folder of all of them.
const WHOLE = {
  python: {
    'neighbours named main, a package with data, and modules found at run time': {
      files: {
        's/tool.py': [
          'import importlib, os, sys',
          'sys.path.insert(0, os.path.join(os.path.dirname(__file__), "..", "lib"))',
          'import main, above, setup',
          'from pkg import data',
          'plugins = [importlib.import_module(name).V for name in ["plugin", "pkg." + "late"]]',
          'print(main.V, above.V, setup.V, data(), *plugins)',
        ].join('\n'),
        's/main.py': 'from \\\n  deep import V',
        's/deep.py': 'V = "main"',
        's/setup.py': 'V = "setup"',
        's/plugin.py': 'V = "plugin"',
        's/unused.py': '',
        's/pkg/__init__.py': 'import pkgutil\ndef data(): return pkgutil.get_data("pkg", "d.txt").decode()',
        's/pkg/late.py': 'V = "late"',
        's/pkg/d.txt': 'data',
        'lib/above.py': 'V = "above"',
      },
      output: 'main above setup data plugin late',
      lacks: 'unused.py',
    },
    'flags, own files, and a neighbour that imports the script': {
      files: {
        'tool.py': hashes(
          'flags: [-O]\nfiles: {main.py: "import near"}',
          'V = 1\nif __name__ == "__main__":\n  import main\n  print(main.near.V, __debug__)',
        ),
        'near.py': 'from tool import V',
      },
      output: '1 False',
    },
    "polyrun's variables": {
      files: {
        'a.py': hashes('inputs: [d.txt]', 'import os\nprint(open(os.environ["POLYRUN_SCRIPT_DIR"] + "/d.txt").read())'),
        'd.txt': 'data',
      },
      output: 'data',
    },
    'local packages by uv source, and theirs': {
      needs: ['uv'],
      files: {
        's/one.py': pep723(
          ['dependencies = ["mine"]', '[tool.uv.sources]', 'mine = { path = "../mine" }'],
          'import mine\nprint(mine.V)',
        ),
        'mine/pyproject.toml': pyproject(
          'mine',
          'dependencies = ["inner"]\n[tool.uv.sources]\ninner = { path = "../inner" }',
        ),
        'mine/mine.py': 'from inner import V',
        'inner/pyproject.toml': pyproject('inner'),
        'inner/inner.py': 'V = "inner"',
      },
      output: 'inner',
    },
    'a local package by URL, a pin, and a neighbour named venv': {
      files: {
        'mine.py': pep723(
          ['dependencies = ["mine @ file://WORK/lib", "six<1.17"]'],
          'import six, ours, venv\nprint(ours.V, six.__version__)',
        ),
        'lib/pyproject.toml': pyproject('mine', '[tool.flit.module]\nname = "ours"'),
        'venv.py': '',
        'lib/ours.py': 'V = "lib"',
      },
      before: 'polyrun lock mine.py',
      output: 'lib 1.16.0',
    },
  },
  node: {
    'neighbours named main, JSON, mixed formats, flags and links': {
      files: {
        's/a.mjs': slashes(
          'flags: [--title=kept]',
          'import main from "./main.js"; import up from "./link.mjs";\nconsole.log(main, up, process.title)',
        ),
        's/main.js': 'module.exports = require("./data.json").word',
        's/data.json': '{"word": "json"}',
        'lib/up.mjs': 'export { default } from "./next.mjs"',
        'lib/next.mjs': 'export default "up"',
      },
      before: 'ln -s ../lib/up.mjs s/link.mjs',
      output: 'json up kept',
    },
    'a package.json, a file: package and installed packages around it': {
      files: {
        'a.js': slashes(
          'deps: ["mine@file:mine"]',
          'console.log(require("mine"), require("around"), require("./package.json").version)',
        ),
        'package.json': '{"version": "7.0.0"}',
        'mine/package.json': '{"name": "mine", "version": "1.0.0"}',
        'mine/index.js': 'module.exports = "mine"',
        'node_modules/around/package.json': '{"dependencies": {"inner": "1"}}',
        'node_modules/around/index.js': 'module.exports = require("inner")',
        'node_modules/inner/index.js': 'module.exports = "inner"',
        'node_modules/other/unused.js': '',
      },
      output: 'mine inner 7.0.0',
      lacks: 'unused.js',
    },
    'TypeScript with paths, extends, decorators, JSX and no extensions': {
      files: {
        's/a.ts': [
          'import { word } from "@lib/word"; import view from "./main";',
          'const count = (...all: unknown[]) => console.log(word, view, all.length);',
          '@count class A {}',
          'await 0;',
        ].join('\n'),
        's/main.tsx': 'const h = (tag: string) => tag;\nexport default <b />;',
        'lib/word.ts': 'export const word: string = "alias";',
        'tsconfig.json':
          '{"extends": "./base.json", "include": ["none"], "compilerOptions": {"paths": {"@lib/*": ["./lib/*"]}}}',
        'base.json': '{"compilerOptions": {"experimentalDecorators": true, "jsx": "react", "jsxFactory": "h"}}',
      },
      output: 'alias b 1',
    },
    'conditional imports, a worker, NODE_PATH and files that npm would obey': {
      files: {
        's/a.mjs': slashes(
          'inputs: [binding.gyp]',
          'import word from "#word"; import { Worker } from "node:worker_threads";\nnew Worker(new URL("./w.js", import.meta.url), { workerData: word });',
        ),
        's/package.json': '{"imports": {"#word": {"import": "./word.mjs", "require": "./unused.cjs"}}}',
        's/word.mjs': 'export default "import"',
        's/w.js': 'console.log(require("worker_threads").workerData, require("far"))',
        's/binding.gyp': 'broken',
        'lib/far.js': 'module.exports = "far"',
      },
      env: { NODE_PATH: 'WORK/lib' },
      output: 'import far',
    },
    'a file: package with installed packages of its own': {
      files: {
        'a.js': slashes('deps: ["mine@file:mine"]', 'console.log(require("mine"))'),
        'mine/package.json': '{"name": "mine", "dependencies": {"ms": "2"}}',
        'mine/index.js': 'module.exports = require("ms")',
        'mine/node_modules/ms/package.json': '{"name": "ms", "version": "0.0.1"}',
        'mine/node_modules/ms/index.js': 'module.exports = "as installed"',
      },
      output: 'as installed',
    },
    'TypeScript that is not in strict mode': {
      files: { 'a.ts': 'console.log((function (this: unknown) { return typeof this; })())' },
      output: 'object',
    },
    'a setup': {
      files: {
        'a.js': slashes('setup: "true"', 'console.log(require("./near"))'),
        'near.js': 'module.exports = "near"',
      },
      output: 'near',
    },
  },
  go: {
    'relative imports in neighbours, flags, a constraint and the name of a standard package': {
      files: {
        's/fmt.go': slashes(
          'flags: [-ldflags=-X main.word=flag]',
          '//go:build ignore\n\npackage main\nimport ("fmt"; _ "embed"; "./lib")\nvar word string\n//go:embed main.go\nvar text string\nfunc main() { fmt.Println(lib.Word, word, text) }',
        ),
        's/main.go': 'embedded',
        's/lib/lib.go': 'package lib\nimport "../../up"\nconst Word = up.Word',
        'up/up.go': 'package up\nconst Word = "up"',
      },
      output: 'up flag embedded',
    },
    'the module around it, with replacements': {
      files: {
        'm/cmd/a.go':
          'package main\nimport ("fmt"; "example.com/m/internal/in"; "example.com/far")\nfunc main() { fmt.Println(in.Word, far.Word) }',
        'm/go.mod':
          'module example.com/m\ngo 1.21\nrequire example.com/far v0.0.0\nreplace example.com/far => WORK/far\n',
        'm/internal/in/in.go': 'package in\nconst Word = "in"',
        'far/go.mod': 'module example.com/far\ngo 1.21\n',
        'far/far.go': 'package far\nconst Word = "far"',
      },
      output: 'in far',
    },
    'an exit code, and a folder named as the program': {
      files: {
        'word.go': 'package main\nimport ("os"; "./word")\nfunc main() { os.Stdout.WriteString(word.W); os.Exit(3) }',
        'word/w.go': 'package word\nconst W = "word\\n"',
      },
      output: 'word',
      status: 3,
    },
    'a workspace': {
      files: {
        'a/a.go': 'package main\nimport ("fmt"; "example.com/b")\nfunc main() { fmt.Println(b.Word) }',
        'a/go.mod': 'module example.com/a\ngo 1.21\n',
        'b/go.mod': 'module example.com/b\ngo 1.21\n',
        'b/b.go': 'package b\nconst Word = "b"',
        'go.work': 'go 1.21\nuse ./a\nuse ./b\n',
      },
      output: 'b',
    },
  },
  mvn: {
    'flags, a jar, a resource, several classes and an exit code': {
      files: {
        'a.java': slashes(
          'flags: [-ea, -Dword=flag, -parameters, --enable-preview, -cp, "lib/far.jar:."]\ninputs: [r.txt]',
          `class A { public static void main(String[] given) throws Exception {
            String text = new String(A.class.getResourceAsStream("/r.txt").readAllBytes());
            String name = A.class.getMethod("main", String[].class).getParameters()[0].getName();
            System.out.println(String.join(" ", System.getProperty("word"), Far.word(), B.WORD, text, name, "" + A.class.desiredAssertionStatus()));
            System.exit(3);
          } }
          class B { static String WORD = Near.WORD; }`,
        ),
        'Near.java': 'class Near { static String WORD = "near"; }',
        'r.txt': 'resource',
        'lib/Far.java': 'public class Far { public static String word() { return "far"; } }',
      },
      before: 'cd lib && javac Far.java && jar cf far.jar Far.class && rm Far.*',
      output: 'flag far near resource given true',
      status: 3,
    },
  },
  cargo: {
    'modules named main and lib, a file above, and the profile': {
      files: {
        's/a.rs':
          '#[path = "main.rs"] mod first;\nmod lib;\nfn main() { println!("{} {} {}", first::W, lib::W, cfg!(debug_assertions)); }',
        's/main.rs': 'pub const W: &str = "main";',
        's/lib.rs': 'pub const W: &str = include_str!("../up.txt");',
        'up.txt': 'up',
      },
      output: 'main up false',
    },
    'path dependencies of a workspace, with a build script and features': {
      files: {
        's/a.rs':
          '#!/usr/bin/env -S polyrun --features extra\n---\n[dependencies]\none = { path = "../w/one" }\n[features]\nextra = []\n---\nfn main() { println!("{} {}", one::W, cfg!(feature = "extra")); }',
        'w/Cargo.toml':
          '[workspace]\nmembers = ["one", "two", "three"]\n[workspace.dependencies]\ntwo = { path = "two" }\n',
        'w/one/Cargo.toml': crate('one', '[dependencies]\ntwo.workspace = true'),
        'w/one/src/lib.rs': 'pub use two::W;',
        'w/two/Cargo.toml': crate('two'),
        'w/two/build.rs': 'fn main() { println!("cargo:rustc-env=W={}", std::fs::read_to_string("w.txt").unwrap()); }',
        'w/two/w.txt': 'built',
        'w/two/src/lib.rs': 'pub const W: &str = env!("W");',
        'w/three/Cargo.toml': crate('three'),
        'w/three/src/lib.rs': '',
      },
      output: 'built true',
    },
    "a file found from the manifest's folder": {
      files: {
        'a.rs':
          '#!/usr/bin/env -S cargo -Zscript\n---\n---\nfn main() { println!("{}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/d.txt"))); }',
        'd.txt': 'data',
      },
      output: 'data',
    },
  },
  cc: {
    'sources named main, a Makefile, and a folder named as the program': {
      files: {
        'tool.c': slashes(
          'flags: [main.c, -DHASH="#$"]\nfiles: {Makefile: "#define OWN \\"own\\""}',
          '#include <stdio.h>\n#include "Makefile"\n#include "tool/t.h"\nint main(void) { printf("%s %s %s\\n", word(), OWN, HASH); }',
        ),
        'main.c': cLibrary('word', 'main'),
        'tool/t.h': 'const char *word(void);',
      },
      output: 'main own #$',
    },
    'static and shared libraries, by absolute paths and by a .pc file': {
      needs: ['pkg-config'],
      files: {
        's/a.c': slashes(
          'deps: [mine]\nflags: ["-IWORK/the include", -L, ../lib, -lone, "-Wl,-rpath,WORK/so"]',
          '#include <stdio.h>\n#include <both.h>\nint main(void) { printf("%s %s\\n", one(), two()); }',
        ),
        'the include/both.h': 'const char *one(void), *two(void);',
        'lib/one.c': cLibrary('one', 'static'),
        'so/two.c': cLibrary('two', 'shared'),
        'pc/mine.pc': 'Name: mine\nDescription: mine\nVersion: 1\nLibs: -LWORK/so -ltwo\n',
      },
      env: { PKG_CONFIG_PATH: 'WORK/pc' },
      before: `cd lib && cc -c one.c && ar rc libone.a one.o && cd ../so &&
        cc -shared -fPIC -Wl,-soname,libtwo.so.1 two.c -o libtwo.so.1.0 && ln -s libtwo.so.1.0 libtwo.so.1 && ln -s libtwo.so.1.0 libtwo.so`,
      output: 'static shared',
    },
    'a source that Make would make anew, and a backslash before a hash': {
      files: {
        'a.c': slashes('inputs: [z.y]', '#include <stdio.h>\n#include "z.c"\nint main(void) { puts(Z W); }'),
        'z.c': '#define Z "z"',
        'z.y': 'broken',
      },
      env: { CFLAGS: String.raw`'-DW="\\#"'` },
      after: 'touch -t 200001010000 z.c',
      output: 'z\\#',
    },
    'a header that is found from a folder above': {
      files: {
        's/a.c': slashes('flags: [-I, WORK]', '#include <stdio.h>\n#include <s/w.h>\nint main(void) { puts(W); }'),
        's/w.h': '#define W "w"',
      },
      output: 'w',
    },
    'C++, with flags from the environment and a way up from a link': {
      needs: ['c++'],
      files: {
        'a.cpp':
          '#include <cstdio>\n#include "link/../up.h"\nint main() { std::printf("%s %ld\\n", UP, __cplusplus); }',
        'far/up.h': '#define UP "up"',
        'far/inner/unused': '',
      },
      env: { CXXFLAGS: '-std=c++11' },
      before: 'ln -s far/inner link',
      output: 'up 201103',
    },
  },
  make: {
    'own commands, with a Makefile of its own and a build.sh beside it': {
      files: {
        'a.c': slashes(
          'source: main.c\nfiles: {Makefile: "script: main.c w.h\\n\\tcc main.c -o script\\n"}\nbuild: [sh "$POLYRUN_SCRIPT_DIR/build.sh", make]',
          '#include <stdio.h>\n#include "w.h"\nint main(void) { puts(W); }',
        ),
        'build.sh': 'cp "$POLYRUN_SCRIPT_DIR/w.h" .',
        'w.h': '#define W "own"',
      },
      output: 'own',
    },
    'a setup that reads a neighbour': {
      files: {
        'a.sh': hashes('setup: cp "$POLYRUN_SCRIPT_DIR/d.txt" .', 'cat "$POLYRUN_SETUP_DIR/d.txt"'),
        'd.txt': 'data\n',
      },
      output: 'data',
    },
    'a shell script that loads run.sh': {
      files: { 'a.sh': `${SHEBANG}. "$(dirname "$0")/run.sh"\necho "$W"`, 'run.sh': 'W=loaded' },
      output: 'loaded',
    },
    'a shell script that finds files from its folder, by a glob and with a blank': {
      files: {
        'a.sh': `for f in "$(dirname "$0")"/parts/*.sh; do . "$f"; done\n. "$(dirname "$0")/my lib.sh"\ncat "$(dirname "$0")/d.txt"`,
        'parts/one.sh': 'echo glob',
        'parts/unused.txt': '',
        'my lib.sh': 'echo blank',
        'd.txt': 'data\n',
      },
      output: 'glob\nblank\ndata',
      lacks: 'unused.txt',
    },
    "a folder on Perl's search path": {
      needs: ['perl'],
      files: {
        's/a.pl': 'use FindBin;\nuse lib "$FindBin::Bin/../modules";\nuse Far;',
        'modules/Far.pm': 'print "far\\n"; 1',
      },
      output: 'far',
    },
    "Perl's modules": {
      needs: ['perl'],
      files: {
        'a.pl': `${SHEBANG}use My::Near;\nprint "$My::Deep::W\\n";`,
        'My/Near.pm': 'use My::Deep; 1',
        'My/Deep.pm': '$My::Deep::W = "deep"; 1',
      },
      output: 'deep',
    },
    'Fortran, with a file above and one of its own': {
      needs: ['gfortran'],
      files: {
        's/a.f90': withBlock(
          '! ',
          `files: {own.inc: "print '(a)', 'own'"}`,
          "include '../up.inc'\ninclude 'own.inc'\nend",
        ),
        'up.inc': "print '(a)', 'up'\n",
      },
      output: 'up\nown',
    },
    'Java with a setup and a neighbour': {
      needs: ['javac'],
      files: {
        'a.java': slashes(
          'setup: "true"',
          'class A { public static void main(String[] a) { System.out.println(Near.W); } }',
        ),
        'Near.java': 'class Near { static String W = "near"; }',
      },
      output: 'near',
    },
    'scriptisto, under the name build.sh': {
      files: {
        's/build.sh': scriptisto(
          '// ',
          'script_src: main.c\nbuild_cmd: cc -I"$SCRIPTISTO_SOURCE_DIR/.." main.c -o script',
          '#include <stdio.h>\n#include "up.h"\nint main(void) { puts(UP); }',
        ),
        'up.h': '#define UP "up"',
      },
      output: 'up',
    },
  },
};

const REFUSED = {
  'an absolute include': {
    files: { 'a.c': cPrinting('W', '#include "near.h"'), 'near.h': '\n#include "WORK/w.h"', 'w.h': '#define W "w"' },
    says: 'near.h:2 has a path into WORK',
  },
  "a macro with the script's folder": {
    files: { 'a.c': slashes(`flags: ['-DDATA="WORK/d.txt"']`, 'int main(void) {}') },
    says: 'Makefile has a path into WORK',
  },
  'a library with an absolute rpath': {
    needs: ['readelf'],
    files: { 'a.c': slashes('flags: [-L., -lone]', 'int main(void) {}'), 'one.c': cLibrary('one', 'one') },
    before: 'cc -shared -fPIC -Wl,-rpath,"$PWD" one.c -o libone.so',
    says: 'libone.so has the path WORK built in',
  },
  'a module that only a run can find': {
    files: { 'a.py': 'import os, sys\nsys.path.append(os.environ["FAR"])\nimport far_away' },
    says: 'a.py:3 imports far_away',
  },
  'an absolute folder on sys.path': {
    files: { 's/a.py': 'import sys\nsys.path.append("WORK/lib")\nimport pkg', 'lib/pkg/__init__.py': '' },
    says: 'main.py has a path into WORK/lib',
  },
  'a name that only the hooks give': {
    files: { 'a.mjs': 'console.log(__dirname)' },
    says: 'a.mjs is an ES module and uses __dirname',
  },
  'a preloaded module without its extension': {
    files: { 'a.js': slashes('flags: [-r, ./first]', ''), 'first.js': '' },
    says: 'the flag ./first names a file',
  },
  'a line break in a flag': {
    files: { 'a.c': slashes('flags: ["-DX=1\\n"]', 'int main(void) {}') },
    says: 'a Makefile cannot hold the line break',
  },
  'two files with one name': {
    needs: ['cargo'],
    files: {
      'a.rs':
        '#!/usr/bin/env -S cargo -Zscript\nfn main() { include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml")); }',
      'Cargo.toml': '',
    },
    says: 'two files of the project would be called Cargo.toml',
  },
};

function prepare(box, { files, before, needs = [], env = {} }) {
  box.need(...needs);
  const filled = (text) => text.replaceAll('WORK', fs.realpathSync(box.dir));
  for (const [name, text] of Object.entries(files)) box.write(name, filled(text));
  if (before) expect(box.run(['sh', '-c', before])).toMatchObject({ status: 0 });
  const variables = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, filled(value)]));
  return { script: `./${Object.keys(files)[0]}`, env: variables, filled };
}

describe.for(Object.keys(WHOLE))('%s', (tool) => {
  test.for(Object.keys(WHOLE[tool]))('%s', (name, { box }) => {
    const { output, status = 0, lacks, after } = WHOLE[tool][name];
    box.need(tool === 'python' ? 'python3' : tool);
    const { script, env } = prepare(box, WHOLE[tool][name]);
    const expected = { stdout: `${output}\n`, status };
    const first = box.run(['polyrun', script], { env });
    expect(first, first.stderr).toMatchObject(expected);

    const ejected = box.run(['polyrun', 'eject', script, '../the project'], { env });
    expect(ejected.stdout, ejected.stderr).toMatch(/^wrote \.\.\/the project; there, run: .*\n$/);
    if (lacks) expect(fs.readdirSync(box.path('../the project'), { recursive: true }).join()).not.toContain(lacks);
    box.sh(`chmod -R u+w '${box.cache}' && rm -rf '${box.cache}' '${box.dir}'`);
    if (after) box.sh(after, { cwd: '../the project' });

    // What the tools say as they build is not the program's output.
    const steps = /run: (.*)/.exec(ejected.stdout)[1].split(' && ');
    const line = [...steps.slice(0, -1).map((step) => `${step} >&2`), steps.at(-1)].join(' && ');
    const second = box.run(['sh', '-c', line], { cwd: '../the project', env: { npm_config_loglevel: 'silent' } });
    expect(second, `${line}\n${second.stderr}`).toMatchObject(expected);
  });
});

test.for(Object.keys(REFUSED))('%s is named, and nothing is written', (name, { box }) => {
  box.need('cc', 'python3');
  const { script, filled } = prepare(box, REFUSED[name]);
  const before = box.list();
  expect(box.fails(125, ['polyrun', 'eject', script, 'new/project'])).toContain(filled(REFUSED[name].says));
  expect(box.list()).toEqual(before);
});

test('the working folder takes a project under the usual names, and a program stays one', ({ box }) => {
  box.need('cc');
  box.write('a.c', slashes('inputs: [helper]', 'int main(void) {}'));
  box.write('helper', '#!/bin/sh\necho helped');
  fs.mkdirSync(box.path('out'));
  expect(box.sh('cd out && polyrun eject ../a.c . && LC_ALL=C ls -A && ./helper')).toBe(
    'wrote .; there, run: make && ./a\nMakefile\nhelper\nmain.c\nhelped',
  );
});
