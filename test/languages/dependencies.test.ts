// Against the real registries.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { describe, expect } from 'vitest';
import { SHEBANG, settle, test, which, withBlock } from '../support/sandbox';

const CLOSED = 'http://127.0.0.1:9';
const python = {
  file: 'a.py',
  prefix: '# ',
  old: 'six==1.15.0',
  open: 'six>=1.15',
  unknown: 'no-such-package-q7z',
  impossible: 'six==99',
  code: 'import six, near\nprint(six.__version__, near.WORD)',
  near: ['near.py', 'WORD = "near"'],
  output: '1.15.0 near',
  unreachable: {
    PIP_INDEX_URL: CLOSED,
    PIP_RETRIES: '0',
    PIP_FIND_LINKS: '',
    UV_DEFAULT_INDEX: CLOSED,
    UV_HTTP_RETRIES: '0',
  },
};
const node = {
  tool: 'npm',
  prefix: '// ',
  old: 'is-number@6.0.0',
  open: 'is-number@>=6',
  unknown: 'no-such-package-q7z',
  impossible: 'is-number@99',
  output: '6.0.0 near',
  unreachable: { npm_config_registry: CLOSED, npm_config_fetch_retries: '0' },
};
/** `output` is for the version `old`; a newer one satisfies `open`. */
const ECOSYSTEMS = {
  uv: { ...python, tool: 'uv' },
  pip: { ...python, tool: 'python3' },
  node: {
    ...node,
    file: 'a.js',
    code: 'console.log(require("is-number/package.json").version, require("./near"));',
    near: ['near.js', 'module.exports = "near";'],
  },
  typescript: {
    ...node,
    file: 'a.ts',
    near: ['near.ts', 'import is from "is-number"; export const word: string = is(1) && "near";'],
    code: 'import is from "is-number"; import { word } from "./near.ts";\nconsole.log(is(1) && "6.0.0", word);',
  },
  go: {
    tool: 'go',
    file: 'a.go',
    prefix: '// ',
    old: 'github.com/google/uuid@v1.3.0',
    open: 'github.com/google/uuid',
    unknown: 'github.com/google/uuid/no-such-q7z',
    impossible: 'github.com/google/uuid@v1.99.0',
    near: ['near.txt', 'near'],
    output: 'v1.3.0 near',
    unreachable: { GOPROXY: CLOSED },
    code: 'package main\nimport ("fmt"; "runtime/debug"; _ "embed"; _ "github.com/google/uuid")\n//go:embed near.txt\nvar word string\nfunc main() { i, _ := debug.ReadBuildInfo(); fmt.Println(i.Deps[0].Version, word) }',
  },
  java: {
    tool: 'mvn',
    file: 'a.java',
    prefix: '// ',
    old: 'org.apache.commons:commons-text:1.10.0',
    open: 'org.apache.commons:commons-text:[1.10.0,1.12.0]',
    unknown: 'org.apache.commons:no-such-q7z:1',
    impossible: 'org.apache.commons:commons-text:99',
    output: '1.10.0 near',
    code: 'public class A { public static void main(String[] a) { System.out.println(org.apache.commons.text.WordUtils.class.getPackage().getImplementationVersion() + " " + Near.word()); } }',
    near: [
      'Near.java',
      'public class Near { static String word() { return org.apache.commons.lang3.StringUtils.reverse("raen"); } }',
    ],
  },
  rust: {
    tool: 'cargo',
    file: 'a.rs',
    prefix: '// ',
    old: 'itoa@=1.0.1',
    open: 'itoa@1',
    unknown: 'no-such-crate-q7z',
    impossible: 'itoa@99',
    code: 'mod near;\nfn main() { println!("{} {}", itoa::Buffer::new().format(1), near::WORD); }',
    near: ['near.rs', 'pub const WORD: &str = "near";'],
    output: '1 near',
  },
  c: {
    tool: 'pkg-config',
    file: 'a.c',
    prefix: '// ',
    old: 'zlib>=1.2',
    unknown: 'no-such-q7z',
    impossible: 'zlib >= 99',
    output: '1 near',
    code: '#include <stdio.h>\n#include <zlib.h>\n#include "near.h"\nint main(void) { printf("%c %s\\n", *zlibVersion(), WORD); }',
    near: ['near.h', '#define WORD "near"'],
  },
};

function prepare(box, name) {
  const each = ECOSYSTEMS[name];
  box.need(each.tool);
  // Go would otherwise go past its proxy for what that does not have.
  if (name === 'go') box.env.GOPROXY = box.out(['go', 'env', 'GOPROXY']).replace(/,direct$/, '');
  box.env.PYTHONDONTWRITEBYTECODE = '1';
  if (name === 'pip')
    box.env.PATH = box.env.PATH.split(':')
      .filter((folder) => !fs.existsSync(`${folder}/uv`))
      .join(':');
  box.write(...each.near);
  const write = (dep, more = '', file = each.file) =>
    box.write(file, withBlock(each.prefix, `deps: [${JSON.stringify(dep)}]`, each.code + more));
  return { ...each, write, script: `./${each.file}` };
}

describe.for(Object.keys(ECOSYSTEMS))('%s', (name) => {
  test('a package is installed once, and the script is ejected', async ({ box }) => {
    box.slow(name === 'java');
    const { write, script, old, output, prefix, file, near, tool } = prepare(box, name);
    write(old);
    expect(box.out([script])).toBe(output);
    await settle();
    box.out([script]);
    const { askedNode, programs } = box.traced([script]);
    expect([askedNode, programs.includes(tool)]).toEqual([false, false]);
    const stages = box.entries('stage').map(({ dir }) => dir);
    write(old, `\n${prefix}edited`);
    expect(box.polyrun('--offline', script)).toBe(output);
    expect(box.out([write(old, '', `b${file}`)])).toBe(output);
    expect(box.entries('stage').map(({ dir }) => dir)).toEqual(stages);
    expect(box.list()).toEqual([file, `b${file}`, near[0]].sort());
    if (name === 'pip') return;
    const command = /run: (.*)/.exec(box.polyrun('eject', script, '../project'))[1];
    expect(box.fails(125, ['polyrun', 'eject', script, '../project'])).toContain('already exists');
    box.polyrun('cache', 'clean');
    fs.rmSync(box.path(near[0]));
    const result = box.run(['sh', '-c', name === 'uv' ? 'uv run main.py' : command], { cwd: '../project' });
    expect(result.stdout, result.stderr).toContain(output);
  });

  test.skipIf(name === 'c' || name === 'typescript')('a lock holds although a newer version fits', ({ box }) => {
    const { write, script, old, open, output, file } = prepare(box, name);
    // A lock that was written when the old version was the newest.
    const [before, now] = [old, open].map((dep) => {
      write(dep);
      box.polyrun('lock', '--force', script);
      return JSON.parse(box.read(`${file}.lock`));
    });
    const text = JSON.stringify(now.sets[0].pins);
    expect(text).toMatch(/sha256|sha512|h1:|checksum| [0-9a-f]{64}/);
    expect(text.replace('https://github.com/rust-lang/crates.io-index', '')).not.toMatch(
      new RegExp(`://|${box.root}|${os.homedir()}/`),
    );
    expect(now.sets[0].pins).not.toEqual(before.sets[0].pins);
    now.sets[0].pins = before.sets[0].pins;
    box.write(`${file}.lock`, JSON.stringify(now));
    box.polyrun('cache', 'clean');
    const { stdout, stderr } = box.run(['polyrun', '--verbose', script]);
    expect(stdout, stderr).toBe(`${output}\n`);
    if (name === 'rust') expect(stderr).toContain('Compiling itoa v1.0.1\n');
    box.out([script]);
    box.write(`${file}.lock`, JSON.stringify(before));
    expect(box.fails(125, [script])).toContain(`lock them again: polyrun lock ${script}`);
    if (name === 'rust' || name === 'go') return;
    box.write(`${file}.lock`, JSON.stringify(now).replace(/(sha256:|sha512-| )[\w+/]{8}(?=[\w+/]{50})/g, '$1aaaaaaaa'));
    box.fails(125, [script], { env: { npm_config_fetch_retries: '0' } });
  });

  test.skipIf(name === 'typescript')('what cannot be installed is an error with its cause', ({ box }) => {
    const { write, script, unknown, impossible, unreachable, old, tool } = prepare(box, name);
    for (const dep of [unknown, impossible]) {
      write(dep);
      expect(box.fails(125, [script])).toMatch(new RegExp(`(q7z|99)[\\s\\S]*polyrun: ${script}:3:`));
    }
    for (const dep of ['--help', '-e .', 'a$(touch made)', 'a`touch made`\n--x']) {
      write(dep);
      expect(box.fails(125, [script])).toMatch(/:3:\d+: the dependency .* is not/s);
    }
    write(old);
    const PATH = box.pathWith('node');
    expect(box.fails(127, [script], { env: { PATH } })).toMatch(/was not found on PATH\nhint: install/);
    const settings = `<settings><localRepository>${box.root}/m2</localRepository><mirrors><mirror><id>x</id><mirrorOf>*</mirrorOf><url>${CLOSED}</url></mirror></mirrors></settings>`;
    box.write('../home/.m2/settings.xml', settings);
    box.write(
      '../home/config.toml',
      `net.retry = 0\nsource.crates-io.replace-with = "x"\nsource.x.registry = "sparse+${CLOSED}/"`,
    );
    const home = path.join(box.root, 'home');
    const env = {
      MAVEN_OPTS: `-Duser.home=${home}`,
      CARGO_HOME: home,
      GOMODCACHE: `${home}/go`,
      UV_CACHE_DIR: `${home}/uv`,
      npm_config_cache: `${home}/npm`,
      ...unreachable,
    };
    if (tool !== 'pkg-config')
      expect(box.fails(125, [script], { env })).toMatch(/127\.0\.0\.1|refused|No matching distribution/i);
    expect([box.entries('stage'), fs.existsSync(box.path('made'))]).toEqual([[], false]);
  });
});

describe('PEP 723', () => {
  const script = (toml, code = '') =>
    `${SHEBANG}# /// script\n${toml
      .split('\n')
      .map((line) => `# ${line}`.trimEnd())
      .join('\n')}\n# ///\n${code}\n`;

  test.for(['uv', 'pip'])('with %s: dependencies, markers and requires-python', (name, { box }) => {
    prepare(box, name);
    box.env.UV_PYTHON_DOWNLOADS = 'never';
    box.write(
      'a',
      script(
        'requires-python = ">=3.8"\n\ndependencies = ["six", "colorama; os_name == \'nt\'"]',
        'import six, sys; print(sys.argv)',
      ),
    );
    expect(box.out(['./a', 'x'])).toBe("['./a', 'x']");
    box.write('a', script('requires-python = ">=3.99"'));
    expect(box.fails(name === 'uv' ? 125 : 127, ['./a'])).toContain('3.99');
  });

  test('[tool.uv] is honoured by uv and refused without it; the lock file of uv is obeyed', ({ box }) => {
    box.need('uv');
    const code = 'import six; print(six.__version__)';
    box.write(
      'a.py',
      script(
        `dependencies = ["six"]\n[[tool.uv.index]]\nname = "own"\nurl = "${CLOSED}"\nexplicit = true\n[tool.uv.sources]\nsix = { index = "own" }`,
        code,
      ),
    );
    expect(box.fails(125, ['./a.py'], { env: { UV_HTTP_RETRIES: '0' } })).toContain(CLOSED);
    expect(box.fails(127, ['./a.py'], { env: { PATH: box.pathWith('node', 'python3') } })).toContain(
      'pip cannot honour [tool.uv]',
    );
    box.write('a.py', script('dependencies = ["six==1.15.0"]', code));
    box.sh('uv lock --quiet --script a.py');
    box.write('a.py', script('dependencies = ["six"]', code));
    expect(box.out(['./a.py'])).toBe('1.15.0');
  });

  test.for([
    ['# /// script\n# dependencies = []\n\n# ///', '1:3: the script block is not closed'],
    ['# /// script\n# ///\n\n# /// script\n# ///', '4:3: two manifests'],
    ['# /// script\n# dependencies = "six"\n# ///', "2:18: 'dependencies' must be a list"],
    ['# /// script\n# requires-python = "3.11"\n# ///', "2:21: '3.11' is not a version specifier"],
    ['# /// script\n# dependencies = ["-r x"]\n# ///', "2:19: the dependency '-r x'"],
  ])('%j is an error', ([text, message], { box }) => {
    box.write('a.py', text);
    expect(box.fails(125, ['polyrun', 'a.py'])).toContain(`a.py:${message}`);
  });

  test('the last closer counts, and other types are not read', ({ box }) => {
    box.need('python3');
    box.write(
      'a.py',
      '\ufeff# /// script\r\n# [tool.x]\r\n# a = """\r\n# ///\r\n# """\r\n# ///\r\n# Note.\r\n\r\n# /// other\r\nprint(1)\r\n',
    );
    expect(box.polyrun('a.py')).toBe('1');
  });
});

test('a killed install is not reused, and --force installs again', async ({ box }) => {
  box.need('npm');
  const gate = box.gate();
  box.write(
    `${box.bin}/npm`,
    `#!/bin/sh\n'${which('npm')}' "$@" && echo >> ${box.root}/compiles\n[ -z "$HOLD" ] || { ${gate.command}; }`,
  );
  const { write, script, old, output } = prepare(box, 'node');
  write(old);
  const first = box.start([script], { env: { HOLD: '1' } });
  await gate.reached();
  process.kill(-first.child.pid, 'SIGKILL');
  expect([box.out([script]), box.out([script]), box.compiles]).toEqual([output, output, 2]);
  expect([box.polyrun('--force', script), box.compiles]).toEqual([output, 3]);
});

test('add resolves first, keeps the lock in step, and remove undoes it', ({ box }) => {
  box.need('npm');
  const code = `${SHEBANG}console.log(require("is-number/package.json").version);\n`.replaceAll('\n', '\r\n');
  fs.chmodSync(box.write('a.js', code), 0o741);
  expect(box.fails(125, ['polyrun', 'add', 'a.js', 'is-number@6', 'no-such-package-q7z'])).toContain('q7z');
  expect(box.read('a.js')).toBe(code);
  box.polyrun('add', 'a.js', 'is-number@6');
  box.polyrun('lock', 'a.js');
  box.polyrun('add', 'a.js', 'is-odd@3', 'is-number@7');
  expect([box.polyrun('a.js'), box.read('a.js.lock').includes('is-odd')]).toEqual(['7.0.0', true]);
  expect(box.fails(125, ['polyrun', 'remove', 'a.js', 'is-od'])).toContain("did you mean 'is-odd'?");
  box.polyrun('remove', 'a.js', 'is-odd');
  expect(box.read('a.js')).toBe(code.replace('\r\n', '\r\n// --- polyrun\r\n// deps: [is-number@7]\r\n// ---\r\n'));
  expect([fs.statSync(box.path('a.js')).mode & 0o777, box.read('a.js.lock').includes('is-odd')]).toEqual([
    0o741,
    false,
  ]);
  box.write('a.js.lock', '{"polyrun-lock": 2}');
  expect(box.fails(125, ['polyrun', 'a.js'])).toContain('upgrade polyrun');
  box.write('a.js.lock', '{"polyrun-lock": "1"}');
  expect(box.fails(125, ['polyrun', 'a.js'])).toContain('must be a number');
});

/** `«…»` is what adding `hex@0.4` puts in. */
test.for([
  '// --- polyrun\n// deps: [itoa«, hex@0.4»] # why\n// ---\n',
  '/*\n * --- polyrun\n * deps:\n *   - itoa # why\n« *   - hex@0.4\n» *\n * flags: []\n * ---\n */\n',
  '// +++ polyrun\n// deps = [\n//   "itoa",  # why\n«//   "hex@0.4",\n»// ]\n// +++\n',
  '---\n[dependencies]\nitoa = "1"\n«hex = "0.4"\n»\n[features]\n---\n',
  '---\ndependencies.itoa = "1"\n«dependencies.hex = "0.4"\n»package.edition = "2021"\n---\n',
  '//! ```cargo\n//! dependencies = { itoa = "1"«, hex = "0.4"» }\n//! ```\n',
  '/*!\n * ```cargo\n * [dependencies]\n« * hex = "0.4"\n» * ```\n */\n',
  '// cargo-deps: itoa«, hex="0.4"»\n',
])('add and remove change nothing else in %j', (marked, { box }) => {
  box.need('cargo');
  const [without, withIt] = [/«[^»]*»/, /[«»]/g].map((pattern) => `${marked.replace(pattern, '')}fn main() {}`);
  box.write('a.rs', without);
  box.polyrun('add', 'a.rs', 'hex@0.4');
  expect(box.read('a.rs')).toBe(withIt);
  box.polyrun('remove', 'a.rs', 'hex');
  expect(box.read('a.rs')).toBe(without);
});

test('add gives Python a PEP 723 block, and other languages an error that points to setup', ({ box }) => {
  box.need('python3');
  box.write('a.py', `${SHEBANG}# coding: utf-8\nimport six`);
  box.polyrun('add', 'a.py', 'six>=1');
  expect(box.read('a.py')).toBe(
    `${SHEBANG}# coding: utf-8\n# /// script\n# dependencies = [\n#     "six>=1",\n# ]\n# ///\nimport six`,
  );
  expect(box.fails(125, ['polyrun', 'add', box.write('a.sh', ''), 'jq'])).toContain("'setup'");
});

test.for(['files', 'sh', 'setup'])('the %s template is ejected behind a Makefile', (template, { box }) => {
  box.need('make', 'cc', 'python3');
  box.polyrun('new', template, 't');
  box.polyrun('eject', './t', 'a project');
  box.polyrun('cache', 'clean');
  expect(box.run(['sh', '-c', 'make -s && ./run.sh you'], { cwd: 'a project' }).stdout).toBe('Hello, you!\n');
});

test.for([
  [
    'go',
    'a.go',
    'package main\nimport "testing"\nfunc main() { panic(1) }\nfunc TestA(t *testing.T) { if 1 != N { t.Fail() } }',
    /PASS/,
  ],
  [
    'python3',
    'a.py',
    'def test_a():\n    assert 1 == N\nif __name__ == "__main__":\n    raise SystemExit(9)',
    /1 passed/,
  ],
  [
    'python3',
    'a.py',
    'import unittest\nclass A(unittest.TestCase):\n    def test_a(self): self.assertEqual(1, N)',
    /Ran 1 test/,
  ],
  ['node', 'a.js', 'require("node:test")("a", () => require("node:assert").equal(1, N));', /pass 1/],
  [
    'node',
    'a.ts',
    'import t from "node:test"; import a from "node:assert"; t("a", () => a.equal(1 as number, N));',
    /pass 1/,
  ],
])('polyrun test with %s: %s', ([tool, file, code, report], { box }) => {
  box.need(tool);
  box.write(file, SHEBANG + code.replace('N', '1'));
  const { status, stdout, stderr } = box.run(['polyrun', 'test', file]);
  expect([status, stdout + stderr]).toEqual([0, expect.stringMatching(report)]);
  box.write(file, SHEBANG + code.replace('N', '2'));
  box.fails(1, ['polyrun', 'test', file]);
  expect(box.list()).toEqual([file]);
});
