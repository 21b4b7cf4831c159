import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { settle, test, which, withBlock } from '../../support/sandbox';
import { printing, shareCache, useJdk } from './jdks';

test.beforeEach(shareCache);

test('sources are found from the root and beside the script, and their edits count', ({ box }) => {
  box.need('javac');
  box.write('com/co/M.java', `package com.co; class None {} public ${printing('M', 'U.v + near.N.v')}`);
  box.write('com/co/U.java', 'package com.co; class U { static int v = 4; }');
  box.write('com/co/near/N.java', 'package near; public class N { public static int v = 10; }');
  expect(box.polyrun('com/co/M.java')).toBe('14');
  box.write('com/co/U.java', 'package com.co; class U { static int v = 5; }');
  expect(box.polyrun('com/co/M.java')).toBe('15');
  box.write('com/co/U.java', 'package com.co;\nclass U { oops }');
  expect(box.fails(125, ['polyrun', 'com/co/M.java'])).toContain(`${box.path('com/co/U.java')}:2: `);
});

test("a constant from the working folder's classes is never an old one", async ({ box }) => {
  box.need('javac');
  const script = box.write('in/M.java', printing('M', 'K.N'));
  for (const n of [1, 2]) {
    box.write(`${n}/K.java`, `class K { static final int N = ${n}; }`);
    box.sh(`javac ${n}/K.java`);
  }
  await settle();
  expect(box.out(['polyrun', script], { cwd: '1' })).toBe('1');
  expect(box.cached(['polyrun', script], { cwd: '1' })).toBe('1');
  expect(box.out(['polyrun', script], { cwd: '2' })).toBe('2');
  expect(box.out(['polyrun', script], { cwd: '2', env: { CLASSPATH: '../1' } })).toBe('1');
});

test('annotation processors run only for a manifest that asks', ({ box }) => {
  box.need('javac');
  box.write(
    'P.java',
    `import java.util.Set; import javax.annotation.processing.*; import javax.lang.model.element.*;
    @SupportedAnnotationTypes("*") public class P extends AbstractProcessor {
      public boolean process(Set<? extends TypeElement> types, RoundEnvironment round) {
        try (var out = processingEnv.getFiler().createSourceFile("Made").openWriter()) { out.write("class Made {}"); }
        catch (java.io.IOException again) {}
        return false; } }`,
  );
  box.write('lib/META-INF/services/javax.annotation.processing.Processor', 'P');
  box.sh('javac -d lib P.java');
  box.write('a.java', withBlock('// ', 'flags: [-cp, lib]', printing('A', 'Made.class')));
  expect(box.fails(125, ['./a.java'])).toContain('cannot find symbol');
  box.write('a.java', withBlock('// ', 'flags: [-cp, lib, -processor, P]', printing('A', 'Made.class')));
  expect(box.out(['./a.java'])).toBe('class Made');
});

test('JAVA_HOME gives the JDK where PATH has none', ({ box }) => {
  box.need('javac');
  const JAVA_HOME = path.join(fs.realpathSync(which('javac')), '../..');
  const PATH = box.pathWith('node');
  box.write('A.java', printing('A', '1'));
  expect(box.fails(127, ['polyrun', 'A.java'], { env: { PATH, JAVA_HOME: '' } })).toContain('javac was not found');
  expect(box.out(['polyrun', 'A.java'], { env: { PATH, JAVA_HOME } })).toBe('1');
});

test("a shebang's options that cannot be honoured are named", ({ box }) => {
  box.need('javac');
  box.write('tool', `#!/usr/bin/env -S java --source 999 --dry-run\n${printing('A', '1')}`);
  const { stdout, stderr } = box.run(['polyrun', 'tool']);
  expect(stdout).toBe('1\n');
  for (const words of ['--dry-run', '--source 999']) expect(stderr).toContain(`tool:1: '${words}' in the shebang`);
});

test("a shebang's path picks the JDK, and a compact file may have any name", ({ box }) => {
  const { PATH } = box.env;
  const home = useJdk(box, 25);
  box.write('my-tool', `#!${home}/bin/java --source 25\nvoid main() { IO.println(System.getProperty("java.home")); }`);
  expect(box.out(['polyrun', 'my-tool'], { env: { PATH } })).toBe(fs.realpathSync(home));
});

test('a script with a setup is ejected with all that builds it', ({ box }) => {
  box.need('javac', 'make');
  box.write('a.java', withBlock('// ', 'setup: "true"', `public ${printing('A', '1')}`));
  box.run(['polyrun', 'eject', 'a.java', 'out']);
  expect(box.sh('make -s && ./run.sh', { cwd: 'out' })).toBe('1');
});

test('a long source is no burden', ({ box }) => {
  box.need('javac');
  const comments = `${'    // class No {\n'.repeat(40_000)}/*${'"a'.repeat(1 << 20)}*/${'\n'.repeat(1_000_000)}`;
  box.write('S.java', comments + printing('S', '1'));
  expect(box.polyrun('S.java')).toBe('1');
});
