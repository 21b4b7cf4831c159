import { expect } from 'vitest';
import { auditBuild } from '../../support/audit';
import { test, withBlock } from '../../support/sandbox';
import { printing, shareCache, useJdk } from './jdks';

test.beforeEach(shareCache);

function constant(name, value) {
  const parts = name.split('.');
  const type = `public class ${parts.pop()} { public static final int PI = ${value}; }`;
  return parts.length > 0 ? `package ${parts.join('.')}; ${type}` : type;
}

function compile(box, folder, name, value) {
  box.need('javac');
  const source = box.write(`${box.root}/sources/${name.split('.').pop()}.java`, constant(name, value));
  box.out(['javac', '-J-XX:TieredStopAtLevel=1', '-d', folder, source]);
}

function expectNoBuild(box, script, ...names) {
  for (const name of names) box.write(name, 'broken');
  expect(box.json('explain', '--json', script).reasons).toEqual([]);
}

test("a neighbour with the script's own name counts", ({ box }) => {
  box.need('javac');
  box.write('Main.java', `public ${printing('Main', 'server.Main.PI')}`);
  for (const value of ['1', '2']) {
    box.write('server/Main.java', constant('server.Main', value));
    expect(box.polyrun('Main.java')).toBe(value);
  }
});

test('a source that hides an on-demand import counts, and another does not', ({ box }) => {
  box.need('javac');
  box.write('M.java', `import lib.*; ${printing('M', 'K.PI')}`);
  box.write('lib/K.java', constant('lib.K', 1));
  expect(box.polyrun('M.java')).toBe('1');
  expectNoBuild(box, 'M.java', 'Other.java', 'args.java', 'lib/Other.java');
  box.write('K.java', constant('K', 2));
  expect(box.polyrun('M.java')).toBe('2');
});

test('a source that hides java.lang counts where java sees it, for a copy too', ({ box }) => {
  useJdk(box, 22);
  const code = `package co; ${printing('M', '(int) Math.PI')}`;
  for (const folder of ['one', 'co']) box.write(`${folder}/M.java`, code);
  expect(box.polyrun('one/M.java')).toBe('3');
  box.write('co/Math.java', constant('co.Math', 4));
  expect(box.polyrun('co/M.java')).toBe(box.out(['java', 'co/M.java']));
  box.write('module-info.java', 'broken');
  box.fails(125, ['polyrun', 'co/M.java']);
});

test('a copy of a script that needs no other file shares its build', ({ box }) => {
  useJdk(box, 22);
  for (const folder of ['one', 'two']) box.write(`${folder}/M.java`, printing('M', '(int) Math.PI + 10'));
  expect(box.polyrun('one/M.java')).toBe('13');
  expectNoBuild(box, 'two/M.java', 'two/Other.java');
  box.write('two/Math.java', constant('Math', 4));
  expect(box.polyrun('two/M.java')).toBe('14');
});

test('a class that appears earlier on the class path counts, and a later one does not', ({ box }) => {
  box.write('M.java', printing('M', 'p.K.PI'));
  for (const folder of ['first', 'last']) box.write(`${folder}/notes`, '');
  compile(box, 'middle', 'p.K', 1);
  box.env.CLASSPATH = 'first:middle:last';
  expect(box.polyrun('M.java')).toBe('1');
  expectNoBuild(box, 'M.java', 'last/p/K.class', 'first/p/Other.class');
  compile(box, 'first', 'p.K', 2);
  expect(box.polyrun('M.java')).toBe('2');
});

test("what a jar's Class-Path names counts, also when it appears", ({ box }) => {
  box.need('jar');
  box.write('M.java', withBlock('// ', 'flags: ["@options"]', printing('M', 'K.PI')));
  box.write('options', '-cp lib/a.jar');
  box.write('manifest', 'Class-Path: b.jar classes/\n');
  compile(box, 'lib/classes', 'K', 1);
  box.sh('jar cfm lib/a.jar manifest');
  expect(box.polyrun('M.java')).toBe('1');
  compile(box, 'out', 'K', 2);
  box.sh('jar cf lib/b.jar -C out .');
  expect(box.polyrun('M.java')).toBe('2');
  auditBuild(box, 'M.java');
});

test('a module on the module path counts', ({ box }) => {
  box.need('jar');
  box.write('M.java', withBlock('// ', 'flags: [-p, "mods [1]", --add-modules, k]', printing('M', 'p.K.PI')));
  box.write('mods [1]/notes', '');
  for (const value of ['1', '2']) {
    compile(box, 'out', 'p.K', value);
    box.out(['jar', 'cf', 'mods [1]/k.jar', '-C', 'out', '.']);
    expect(box.polyrun('M.java')).toBe(value);
  }
  expectNoBuild(box, 'M.java', 'mods [1]/Other.java');
});

test('an annotation processor and its resources count', ({ box }) => {
  box.need('javac');
  box.write(
    'P.java',
    `import java.util.Set; import javax.annotation.processing.*; import javax.lang.model.element.*;
    @SupportedAnnotationTypes("*") public class P extends AbstractProcessor {
      public boolean process(Set<? extends TypeElement> types, RoundEnvironment round) {
        try (var out = processingEnv.getFiler().createSourceFile("K").openOutputStream()) {
          P.class.getResourceAsStream("template").transferTo(out);
        } catch (java.io.IOException again) {}
        return false; } }`,
  );
  box.sh('javac -d tools P.java');
  const flags = `flags: [-processorpath, "${box.path('tools')}", -processor, P]`;
  box.write('M.java', withBlock('// ', flags, printing('M', 'K.PI')));
  for (const value of ['1', '2']) {
    box.write('tools/template', constant('K', value));
    expect(box.polyrun('M.java')).toBe(value);
  }
  expectNoBuild(box, 'M.java', 'tools/Other.java');
  auditBuild(box, 'M.java');
});

test('the seal covers all that javac reads under a source root', ({ box }) => {
  useJdk(box, 22);
  box.write('co/M.java', `package co; import lib.*; import java.util.*; ${printing('M', 'List.of(K.PI)')}`);
  box.write('lib/K.java', constant('lib.K', 1));
  auditBuild(box, 'co/M.java');
  box.write('lib/package-info.java', 'package lib;');
  expect(box.json('explain', '--json', 'co/M.java').reasons).not.toEqual([]);
});
