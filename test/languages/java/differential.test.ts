import { describe } from 'vitest';
import { expectSame } from '../../support/differential';
import { test } from '../../support/sandbox';
import { printing, shareCache, useJdk } from './jdks';

test.beforeEach(shareCache);

/** The first file is the script. `flags` go before it for `java`; polyrun has to find them in the script. */
function compare(box, { files, flags = [], args = [], ...options }) {
  const [script] = Object.keys(files);
  expectSame(box, { files, own: ['java', ...flags, script, ...args], ours: ['polyrun', script, ...args], ...options });
}

const INTERNALS = `sun.security.x509.X500Name.class.getSimpleName()
  + String.class.getDeclaredField("value").trySetAccessible() + jdk.incubator.vector.IntVector.class.getModule()`;
const MODULE_FLAGS = [
  ...['--add-exports', 'java.base/sun.security.x509=ALL-UNNAMED', '--add-opens', 'java.base/java.lang=ALL-UNNAMED'],
  '--add-modules=jdk.incubator.vector',
];

const ANY_JDK = {
  'the first class runs, among several public ones': {
    files: { 'Second.java': `${printing('First', '1')}public ${printing('Second', '2')}public enum Third {}` },
  },
  'a file with no class name has its name and lines in a stack trace': {
    files: {
      '2 odd-name.java': `// class No {}\npublic interface Tool {\n static void main(String... args) {
        System.out.println(new Error().getStackTrace()[0] + " " + String.join("|", args));
        throw new IllegalStateException(); } }`,
    },
    args: ['@x', '', '-cp', '*'],
    status: 1,
  },
  'unicode escapes and text blocks are read as Java': {
    files: {
      'U.java': `// \\u000a import java.util.List;
        @SuppressWarnings({"""
          \\""" } class No { void main( """}) \\u0063lass \\u00c9t\\u00e9 {
          public static void main(String[] a) { System.out.println(List.of(Été.class)); } }`,
    },
  },
  'a program knows its source file': {
    files: {
      'in/Where.java': printing(
        'Where',
        `System.getProperty("jdk.launcher.sourcefile") + Where.class.getProtectionDomain().getCodeSource().getLocation()
          + (Where.class.getClassLoader() == ClassLoader.getSystemClassLoader())`,
      ),
    },
  },
  'a shebang gives options to a file with no extension': {
    files: {
      tool: `#!/usr/bin/env -S java --source 11 -ea -Dword=yes\n${printing(
        'T',
        'T.class.desiredAssertionStatus() + System.getProperty("word") + new Error().getStackTrace()[0]',
      )}`,
      'List.java': 'not Java',
    },
    flags: ['--source', '11', '-ea', '-Dword=yes'],
  },
  'a neighbour does not hide an import from a shebang file': {
    files: {
      tool: `#!/usr/bin/env -S java --source=11\nimport java.util.*;\n${printing('T', 'Stack.class')}`,
      'Stack.java': 'class Stack {}',
    },
    flags: ['--source=11'],
  },
  "a manifest's module options reach javac and the JVM": {
    files: {
      'M.java': `// --- polyrun\n// flags: ${JSON.stringify(MODULE_FLAGS)}\n// ---\n${printing('M', INTERNALS)}`,
    },
    flags: MODULE_FLAGS,
  },
  'so do those of JDK_JAVA_OPTIONS and its argument files': {
    files: { 'M.java': printing('M', INTERNALS), 'my options': `# modules\n"${MODULE_FLAGS.join('"\n"')}"` },
    env: { JDK_JAVA_OPTIONS: '"@my options" -Xss2m' },
  },
};

const JDK_25 = {
  "a compact source file's class is named after it": {
    files: { 'Greet.java': 'int n = 2;\nvoid main() { IO.println(getClass().getName() + List.of(n)); }' },
  },
  'the class named after the file runs if the first has no main': {
    files: {
      'B.java': `class A { void main(int n) {} private void main() {} }\npublic ${printing('C', '1')}
        class B { protected void main() { System.out.println(2); } }`,
    },
  },
  'the package gives the root, for classes and resources that are loaded by name too': {
    files: {
      'src/a/b/M.java': `package a.b;
        class M { static int count = 1;
          void main(String[] args) throws Exception {
            System.out.println(c.U.WORD + Class.forName("c." + args[0]).getConstructor().newInstance());
            System.out.println(new String(M.class.getResourceAsStream("/top.txt").readAllBytes()));
            System.out.println(M.class.getResource("near.txt") + " " + M.class.getResource("none"));
            java.util.ServiceLoader.load(Runnable.class).forEach(Runnable::run);
            System.exit(3); } }`,
      'src/c/U.java': 'package c; public class U { public static String WORD = "u"; }',
      'src/c/Late.java': `package c; public class Late { public static class In {
        public String toString() { return U.WORD + "late"; } } }`,
      'src/a/b/Job.java':
        'package a.b; public class Job implements Runnable { public void run() { System.out.println(M.count); } }',
      'src/c/Broken.java': 'not Java',
      'src/META-INF/services/java.lang.Runnable': 'a.b.Job',
      'src/top.txt': 'top',
      'src/a/b/near.txt': '',
    },
    args: ['Late$In'],
    status: 3,
  },
  'a module-info.java at the root makes a module': {
    files: {
      'p/M.java': `package p; ${printing('M', 'M.class.getModule() + " " + java.sql.Date.class')}`,
      'module-info.java': 'module my.tool { requires java.sql; }',
    },
  },
  'preview features need no version': {
    files: { 'P.java': 'void main() { long n = 1; IO.println(n instanceof int); }' },
    env: { JDK_JAVA_OPTIONS: '--enable-preview' },
  },
};

test.for(Object.keys(ANY_JDK))('%s', (name, { box }) => {
  box.need('javac');
  compare(box, ANY_JDK[name]);
});

test('a class path and a module path are relative to the working folder', ({ box }) => {
  box.need('javac', 'jar');
  box.write('L.java', 'package lib; public class L { public static int n = 7; }');
  box.sh('javac -d classes L.java && mkdir jars && jar cf jars/lib.jar -C classes . && rm L.java');
  const files = { 'in/M.java': printing('M', 'lib.L.n + " " + lib.L.class.getModule().getName()') };
  compare(box, { files, env: { CLASSPATH: 'none:jars/*' } });
  compare(box, { files, env: { CLASSPATH: 'none', JDK_JAVA_OPTIONS: '-p jars --add-modules lib' } });
});

describe('JDK 25', () => {
  test.for(Object.keys(JDK_25))('%s', (name, { box }) => {
    useJdk(box, 25);
    compare(box, JDK_25[name]);
  });
});
