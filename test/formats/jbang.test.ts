// JBang's directives, with scripts of our own. Each expected value is what the source says to print.
import fs from 'node:fs';
import { expect } from 'vitest';
import { test, withBlock } from '../support/sandbox';

const FIRST = '///usr/bin/env jbang "$0" "$@" ; exit $?\n';
const PICOCLI = 'info.picocli:picocli';
const printing = (expression, name = 'a') =>
  `class ${name} { public static void main(String... args) throws Exception { System.out.println(${expression}); } }\n`;
const resource = (name) => `new String(a.class.getResourceAsStream("/${name}").readAllBytes())`;
const jars =
  'java.util.Arrays.stream(System.getProperty("java.class.path").split(":")).filter(p -> p.endsWith(".jar")).map(p -> new java.io.File(p).getName()).collect(java.util.stream.Collectors.joining(" "))';

test('the usual first line runs through the shim, and is cached without Node', ({ box }) => {
  box.need('javac', 'mvn');
  box.shims('jbang');
  const head = `//PROPS version=4.7.5 word=own\n//DEPS ${PICOCLI}:\${env.VERSION,version} // a remark\n// DEPS not:a:directive\n`;
  box.write(
    'a.java',
    FIRST + head + printing('picocli.CommandLine.VERSION + " " + System.getProperty("word") + " " + args[0]'),
  );
  expect(box.sh('./a.java "x y"')).toBe('4.7.5 own x y');
  expect(box.cached(['sh', '-c', './a.java z'])).toBe('4.7.5 own z');
  expect(box.sh('VERSION=4.7.6 ./a.java z')).toBe('4.7.6 own z');
  expect(box.out(['jbang', '--quiet', 'run', '-Dversion=4.7.6', '-Dword=a "b" // ${c}', 'a.java', '-x'])).toBe(
    '4.7.6 a "b" // ${c} -x',
  );
  expect(box.fails(2, ['jbang', 'edit', 'a.java'])).toContain("'jbang edit' is not offered");
});

test('a BOM, a classifier, a fat jar, @Grab and a repository of its own', ({ box }) => {
  box.need('javac', 'mvn');
  const deps = `//DEPS com.fasterxml.jackson:jackson-bom:2.17.2@pom\n//DEPS com.fasterxml.jackson.core:jackson-core, junit:junit:4.13.2@fatjar;${PICOCLI}:4.7.6:sources\n//DEPS ${PICOCLI}:4.7.5:sources org.lwjgl:lwjgl-bom:3.3.3@pom org.lwjgl:lwjgl::natives-linux\n`;
  const grab =
    '@interface Grab { String group(); String module(); String version(); }\n@Grab(group="org.slf4j", module="slf4j-api", version="2.0.13")\n';
  box.write('a.java', FIRST + deps + grab + printing(jars));
  const all =
    'com.fasterxml.jackson.core.jackson-core-2.17.2.jar junit.junit-4.13.2.jar info.picocli.picocli-4.7.6-sources.jar org.lwjgl.lwjgl-3.3.3-natives-linux.jar org.slf4j.slf4j-api-2.0.13.jar';
  expect(box.polyrun('a.java')).toBe(all);
  box.polyrun('lock', 'a.java');
  expect(box.polyrun('a.java')).toBe(all);

  const name = `own${process.pid}${Date.now()}`;
  const folder = `repository/polyrun/test/${name}/1`;
  box.write(
    `${folder}/${name}-1.pom`,
    `<project><modelVersion>4.0.0</modelVersion><groupId>polyrun.test</groupId><artifactId>${name}</artifactId><version>1</version></project>`,
  );
  box.out(['jar', 'cf', `${folder}/${name}-1.jar`, 'a.java']);
  box.write(
    'b.java',
    `//REPOS mavencentral,own=file://${box.path('repository')}\n//DEPS polyrun.test:${name}:1\n${printing(jars, 'b')}`,
  );
  expect(box.polyrun('b.java')).toBe(`polyrun.test.${name}-1.jar`);
  fs.rmSync(`${box.env.HOME}/.m2/repository/polyrun/test/${name}`, { recursive: true, force: true });
});

test('sources and resources are inputs, and the project that is ejected has them', ({ box }) => {
  box.need('javac', 'mvn');
  const head = '//SOURCES lib/*.java\n//FILES data/word.txt renamed.txt="data/word.txt" data/*.{md,csv} web/=static\n';
  box.write(
    's/a.java',
    FIRST + head + printing(`p.One.WORD + ${['word.txt', 'renamed.txt', 'web/in/page'].map(resource).join(' + ')}`),
  );
  box.write(
    's/lib/One.java',
    '//SOURCES ../../far/Two.java\npackage p; public class One { public static String WORD = Two.WORD; }',
  );
  box.write('far/Two.java', 'package p; class Two { static final String WORD = "1"; }');
  box.write('s/data/word.txt', 'w');
  box.write('s/static/in/page', 'p');
  expect(box.polyrun('s/a.java')).toBe('1wwp');
  box.write('s/data/word.txt', 'v');
  expect(box.polyrun('s/a.java')).toBe('1vvp');
  box.write(
    'far/Two.java',
    `//DEPS ${PICOCLI}:4.7.6\n//PROPS none=\npackage p; class Two { static final String WORD = picocli.CommandLine.VERSION + System.getProperty("none"); }`,
  );
  expect(box.polyrun('s/a.java')).toBe('4.7.6vvp');
  expect(box.polyrun('check', 's/a.java')).toBe('');

  const command = box.polyrun('eject', 's/a.java', 'out').replace(/.*there, run: /, 'cd out && ');
  box.write('s/lib/New.java', 'broken');
  expect(box.fails(125, ['polyrun', 's/a.java'])).toContain('s/lib/New.java:1');
  fs.rmSync(box.path('s/data'), { recursive: true });
  expect(box.fails(125, ['polyrun', 's/a.java'])).toContain('s/a.java:3:9: there is no file data/word.txt');
  for (const folder of ['s', 'far']) fs.rmSync(box.path(folder), { recursive: true });
  const { stdout, stderr } = box.run(['sh', '-c', command]);
  expect(stdout, command + stderr).toContain('4.7.6vvp');
});

test('options, the main class and the JDK; what is not honoured is named', ({ box }) => {
  box.need('javac');
  const major = Number(/\d+/.exec(box.sh('javac -version'))[0]);
  const head = `//JAVA 8+\n//JAVA ${major}\n//PREVIEW\n//MAIN b\n//JAVAC_OPTIONS -g:none\n//COMPILE_OPTIONS -nowarn\n//RUNTIME_OPTIONS -Da="x y"\n//JAVA_OPTIONS \${none:-ea -Dt=}\n//JAVA_OPTIONS -Dt=\${java.io.tmpdir}\${/}\n//MODULE m\n//DESCRIPTION Words\n`;
  const facts =
    'System.getProperty("a") + System.getProperty("t") + b.class.desiredAssertionStatus() + java.lang.management.ManagementFactory.getRuntimeMXBean().getInputArguments().contains("--enable-preview")';
  box.write('a.java', FIRST + head + printing('"a"') + printing(facts, 'b'));
  expect(box.run(['polyrun', 'a.java'])).toMatchObject({
    stdout: 'x y/tmp/truetrue\n',
    stderr: 'polyrun: a.java:11: //MODULE is ignored\n',
  });
  box.write('b.java', `//COMPILE_OPTIONS -Xlint:rawtypes -Werror\n${printing('new java.util.ArrayList()')}`);
  expect(box.fails(125, ['polyrun', 'b.java'])).toContain('rawtypes');

  box.write('lib/Far.java', printing('"far"', 'Far'));
  box.write('list.java', '//SOURCES lib/Far.java\n');
  expect(box.polyrun('list.java')).toBe('far');

  box.write('c.java', `//JAVA 90+\n${printing('1')}`);
  expect(box.fails(127, ['polyrun', 'c.java'])).toMatch(
    /c.java:1:8: the script needs JDK 90 or later[\s\S]*install JDK 90/,
  );
  const home = `${box.env.HOME}/.sdkman/candidates/java/91`;
  box.write(`${home}/release`, 'JAVA_VERSION="91.0.1"\n');
  for (const name of ['java', 'javac'])
    box.write(`${home}/bin/${name}`, `#!/bin/sh\nexec '${box.sh(`command -v ${name}`)}' "$@"\n`);
  expect([box.polyrun('c.java'), box.polyrun('cache', 'get', 'program', 'c.java')]).toEqual(['1', `${home}/bin/java`]);
});

test("beside a polyrun block, under Java's own shebang and in prose, they are comments", ({ box }) => {
  box.need('javac');
  box.write('a.java', withBlock('// ', 'flags: []', `//DEPS no:such:1\n${printing('1')}`));
  box.write('b.java', `#!/usr/bin/env -S java --source 11\n//DEPS no:such:1\n${printing('1')}`);
  box.write('c.java', `//MAIN LOOP starts here\n//FILES to read\n//JAVA is fun\n${printing('1')}`);
  box.write(
    'd.java',
    `//MAIN Method\n//FILES in.txt is read\nclass d {\n//JAVA 8\nString s = """\n//DEPS no:such:1\n"""; }`,
  );
  for (const name of ['a.java', 'b.java', 'c.java', 'd.java'])
    expect(box.json('explain', '--json', name).format).not.toBe('jbang');
});

test('a JShell script has its arguments, input, sources and exit status', ({ box }) => {
  box.need('jshell', 'mvn');
  box.write('more.jsh', 'String twice(String text) { return text + text; }');
  box.write(
    'a.jsh',
    `${FIRST}//DEPS ${PICOCLI}:4.7.6\n//SOURCES more.jsh\nprintln(twice(args[0]) + stdin.readLine() + picocli.CommandLine.VERSION)\n/exit 3`,
  );
  expect(box.run(['polyrun', 'a.jsh', 'a"'], { input: 'in\n' })).toMatchObject({
    status: 3,
    stdout: 'a"a"in4.7.6\n',
    stderr: '',
  });
});

test('a .jsh file with a java shebang is an ordinary program', ({ box }) => {
  box.need('javac');
  box.write('a.jsh', `#!/usr/bin/env -S java --source 11\n//DEPS no.such:artifact:1\n${printing('"main ran"')}`);
  expect(box.out(['java', '--source', '11', 'a.jsh'])).toBe('main ran');
  expect(box.polyrun('a.jsh')).toBe('main ran');
});

test('add, upgrade, remove and fmt keep to its syntax', ({ box }) => {
  box.need('javac', 'mvn', 'clang-format');
  const text = `${FIRST}//DEPS junit:junit:4.12 ${PICOCLI}:4.7.5 // both\n\n${printing('1')}`.replaceAll('\n', '\r\n');
  box.write('a.java', text);
  box.polyrun('add', 'a.java', 'org.slf4j:slf4j-api:2.0.13');
  expect(box.read('a.java')).toBe(text.replace('both\r\n', 'both\r\n//DEPS org.slf4j:slf4j-api:2.0.13\r\n'));
  box.polyrun('remove', 'a.java', 'org.slf4j:slf4j-api');
  expect(box.read('a.java')).toBe(text);
  const [junit] = box.json('outdated', '--json', 'a.java');
  expect(junit).toMatchObject({ used: '4.12', outdated: true });
  box.polyrun('upgrade', 'a.java', 'junit:junit');
  box.polyrun('remove', 'a.java', PICOCLI);
  box.polyrun('fmt', 'a.java');
  expect(box.read('a.java').split('\r\n', 4)).toEqual([
    FIRST.trim(),
    `//DEPS junit:junit:${junit.newest} // both`,
    '',
    'class a {',
  ]);
});

test.for(['a.c', 'a.go'])('%s: a first line in the form of a comment starts polyrun too', (name, { box }) => {
  box.need(name === 'a.c' ? 'cc' : 'go');
  const code =
    name === 'a.c'
      ? '#include <stdio.h>\nint main(int n, char **v) { puts(v[1]); return 3; }'
      : 'package main\nimport ("fmt"; "os")\nfunc main() { fmt.Println(os.Args[1]); os.Exit(3) }';
  box.write(name, `//usr/bin/env polyrun --debug "$0" "$@"; exit\n${code}\n`);
  expect(box.run(['sh', '-c', `./${name} 'a b'`])).toMatchObject({ status: 3, stdout: 'a b\n' });
  expect(box.json('explain', '--json', name).commands.join()).toMatch(/-O0|-gcflags/);
  expect(box.polyrun('doctor', name)).not.toContain('problem:');
  expect(box.entries()).toHaveLength(1);
});
