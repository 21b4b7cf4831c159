// For each language: a script with one package and one neighbour, which is badly laid out in one place.
import { withBlock } from './sandbox';

/** `mistake` goes in place of `sound`. `fromPackage` and `fromNeighbour` are names that the script uses. */
export const SAMPLES = {
  python: {
    needs: ['python3'],
    name: 'tool.py',
    script: `#!/usr/bin/env polyrun\n# /// script\n#   dependencies   = ["tomli-w"]\n# ///\nimport tomli_w\n\nfrom helper import greeting\n\nprint(tomli_w.dumps({"a":    greeting()}))\n`,
    neighbours: { 'helper.py': 'def greeting() -> str:\n    return "hi"\n' },
    fromPackage: 'dumps',
    packageFile: /site-packages\/tomli_w\//,
    sound: 'greeting()',
    mistake: 'greeting(1)',
    formatted: '{"a": greeting()}',
  },
  typescript: {
    needs: [],
    name: 'tool.ts',
    script: withBlock(
      '// ',
      'deps:   [chalk@5]',
      `import chalk from "chalk";\nimport { greeting } from "./helper";\n\nconsole.log(chalk.bold(   greeting()), process.argv.length);`,
    ),
    neighbours: {
      'helper.ts': 'import chalk from "chalk";\nexport function greeting(): string {\n  return chalk.red("hi");\n}\n',
    },
    fromPackage: 'bold',
    packageFile: /node_modules\/chalk\//,
    sound: 'greeting())',
    mistake: 'greeting(1))',
    formatted: 'chalk.bold(greeting())',
  },
  javascript: {
    needs: [],
    name: 'tool.js',
    script: withBlock(
      '// ',
      'deps:   [ms@2]',
      `const ms = require("ms");\nconst { greeting } = require("./helper.js");\n\nconsole.log(   greeting(), ms(1000), __dirname);`,
    ),
    neighbours: { 'helper.js': 'exports.greeting = function greeting() {\n  return "hi";\n};\n' },
    fromPackage: 'ms(',
    packageFile: /node_modules\/ms\//,
    sound: '__dirname',
    mistake: 'missing',
    formatted: 'log(greeting()',
  },
  go: {
    needs: ['go'],
    name: 'tool.go',
    script: withBlock(
      '// ',
      'deps:\n    - github.com/google/uuid@v1.6.0',
      `package main\n\nimport (\n\t"fmt"\n\n\t"github.com/google/uuid"\n\t"polyrun-script/helper"\n)\n\nfunc main() {\n\tfmt.Println(   helper.Greeting(), uuid.NewString())\n}`,
    ),
    neighbours: {
      'helper/helper.go': 'package helper\n\nfunc Greeting() string { return "hi" }\n',
      'other.go': 'package main\n\nfunc main() {}\n',
    },
    fromPackage: 'NewString',
    fromNeighbour: 'Greeting',
    packageFile: /google\/uuid@v1.6.0\//,
    sound: 'Greeting()',
    mistake: 'Greeting(1)',
    formatted: 'Println(helper',
  },
  c: {
    needs: ['cc', 'pkg-config', 'clang-format'],
    server: 'clangd',
    name: 'tool.c',
    script: withBlock(
      '// ',
      `deps:   [zlib]\nflags: [-DCOUNT=2, -DA_DEFINITION_THAT_IS_LONG_ENOUGH=1, -DFOR_THE_FORMATTER_TO_WRAP_THIS_LINE=1]`,
      `#include "helper.h"\n#include <stdio.h>\n#include <zlib.h>\n\nint main(void) { printf(   "%s %s %d", greeting(), zlibVersion(), COUNT); }`,
    ),
    neighbours: { 'helper.h': 'static inline const char *greeting(void) { return "hi"; }\n' },
    fromPackage: 'zlibVersion',
    packageFile: /zlib\.h$/,
    sound: 'COUNT)',
    mistake: 'missing)',
    formatted: 'printf("%s',
  },
  cpp: {
    needs: ['c++', 'pkg-config', 'clang-format'],
    server: 'clangd',
    name: 'tool.cpp',
    script: withBlock(
      '// ',
      'deps:   [zlib]\nflags: [-std=c++20]',
      `#include "helper.h"\n#include <zlib.h>\n\nint main() { return greeting().starts_with(   zlibVersion()); }`,
    ),
    neighbours: { 'helper.h': '#include <string>\ninline std::string greeting() { return "hi"; }\n' },
    fromPackage: 'zlibVersion',
    packageFile: /zlib\.h$/,
    sound: 'greeting()',
    mistake: 'greeting(1)',
    formatted: 'with(zlibVersion',
  },
  rust: {
    needs: ['cargo', 'rustfmt'],
    optionalServer: 'rust-analyzer',
    name: 'tool.rs',
    script: withBlock(
      '// ',
      'deps:   [itoa@1]',
      `mod helper;\n\nfn main() {\n    let word =    helper::greeting();\n    println!("{word} {}", itoa::Buffer::new().format(1));\n}`,
    ),
    neighbours: { 'helper.rs': 'pub fn greeting() -> &\'static str {\n    "hi"\n}\n' },
    fromPackage: 'Buffer',
    packageFile: /itoa-1[^/]*\/src\//,
    sound: 'greeting()',
    mistake: 'greeting(1)',
    formatted: 'word = helper',
  },
  java: {
    needs: ['javac', 'mvn', 'clang-format'],
    optionalServer: 'jdtls',
    name: 'Tool.java',
    script: withBlock(
      '// ',
      'deps:   [info.picocli:picocli:4.7.6]',
      `import picocli.CommandLine;\n\npublic class Tool {\n  public static void main(String[] args) {\n    System.out.println(   Helper.greeting() + CommandLine.VERSION);\n  }\n}`,
    ),
    neighbours: { 'Helper.java': 'class Helper {\n  static String greeting() {\n    return "hi";\n  }\n}\n' },
    fromPackage: 'VERSION',
    packageFile: /CommandLine\.java$/,
    sound: 'greeting()',
    mistake: 'greeting(1)',
    formatted: 'println(Helper',
  },
};

/** Returns the sample's header, which ends at the manifest's closing line. */
export function writeSample(box, sample, name = sample.name, text = sample.script) {
  box.need(...sample.needs);
  box.write(name, text);
  for (const [file, content] of Object.entries(sample.neighbours)) box.write(file, content);
  return /^[\s\S]*\n(\/\/ ---|---|# ---|# \/\/\/)\r?\n/.exec(text)[0];
}

/** From 0. */
export function lineOf(text, word) {
  return text.slice(0, text.lastIndexOf(word)).split('\n').length - 1;
}
