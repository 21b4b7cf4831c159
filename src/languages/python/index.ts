import { Place, type Run, runWith } from '../../shared/plan.js';
import { type Draft, HASH_COMMENTS, type Recipe, type Subject } from '../recipe.js';
import { inBuild, jobWithSource, runsInPlace } from '../source.js';

const INSTALL = "Python 3: 'apt install python3', or https://www.python.org";

/** Runs the saved copy as if it were the script: its arguments are the copy, the lines before it, and the script. */
const LOADER = `def load():
    import os, sys
    copy, lines_before = sys.argv[1:3]
    del sys.argv[:3]
    script = os.path.abspath(sys.argv[0])
    sys.path[:1] = [os.path.dirname(copy), os.path.dirname(os.path.realpath(script))]
    names = globals()
    del names["load"]
    names["__file__"] = script
    with open(copy, "rb") as file:
        return compile(b"\\n" * int(lines_before) + file.read(), script, "exec")
exec(load())
`;

/** Its arguments are the runner and the file; nothing is written beside the script. */
const TEST_RUNNER = `import importlib.machinery, os, sys, types
sys.dont_write_bytecode = True
runner, file = sys.argv[1:3]
sys.path[1:1] = [os.environ["POLYRUN_SCRIPT_DIR"]]
if runner == "pytest":
    import pytest
    alone = ["-p", "no:cacheprovider", "-c", os.devnull, "--rootdir", os.path.dirname(file), "--noconftest"]
    sys.exit(pytest.main([*alone, "--import-mode=importlib", file, *sys.argv[3:]]))
import unittest
module = sys.modules["script"] = types.ModuleType("script")
module.__file__ = file
importlib.machinery.SourceFileLoader("script", file).exec_module(module)
unittest.main(module, argv=["polyrun test", *sys.argv[3:]])
`;

async function draft(subject: Subject): Promise<Draft> {
  const { manifest, script, code, options } = subject;
  const source = subject.savedAs ?? 'polyrun-main.py';
  const isDirect = runsInPlace(subject) && Object.keys(manifest.files).length === 0;
  const runner = code.includes('TestCase') && !/^(async )?def test|\bpytest\b/m.test(code) ? 'unittest' : 'pytest';
  const extra = options.mode && runner === 'pytest' ? ['pytest'] : [];
  const needsEnvironment =
    [manifest.deps, options.deps ?? [], extra, manifest.python?.requires ?? []].flat().length > 0;
  const stages = needsEnvironment ? [(await import('./environment.js')).environmentStage(subject, extra, INSTALL)] : [];
  const interpreter = needsEnvironment ? `${Place.stage('deps')}/venv/bin/python` : 'python3';
  const run = (...words: string[]): Run => runWith(interpreter, [...manifest.flags, ...words], INSTALL);
  const common = { stages, aliases: { python: interpreter, python3: interpreter } };
  if (options.mode) {
    const file = isDirect && script.path.endsWith('.py') ? Place.script : inBuild(source);
    const build = jobWithSource(source, code, { files: [{ path: 'polyrun-test.py', text: TEST_RUNNER }] });
    return { ...common, build, run: run(inBuild('polyrun-test.py'), runner, file) };
  }
  const loader = isDirect ? [] : [inBuild('polyrun-load.py'), inBuild(source), String(script.linesBefore ?? 0)];
  const build = jobWithSource(
    source,
    code,
    isDirect ? { outputs: [] } : { files: [{ path: 'polyrun-load.py', text: LOADER }] },
  );
  if (options.findsNeighbours)
    build.steps.push({
      kind: 'gather',
      imports: '^[ \\t]*(import|from) .*',
      extensions: ['.py', '/__init__.py'],
      names: [],
    });
  return { ...common, build, run: run(...loader, Place.invoked) };
}

export const python: Recipe = {
  name: 'python',
  aliases: ['py', 'python3'],
  extensions: ['.py'],
  comments: HASH_COMMENTS,
  commands: ['python3'],
  install: INSTALL,
  takes: ['deps', 'test'],
  draft,
  snippet: async (snippet) => (await import('../snippets.js')).pythonSnippet(snippet),
  ecosystem: async () => (await import('./environment.js')).pypi,
  project: async (subject, found) => (await import('./project.js')).pythonProject(subject, found),
};
