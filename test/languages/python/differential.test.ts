// Each program runs under polyrun and under `python3`, `uv run` or its own shebang.
import { describe } from 'vitest';
import { expectSame } from '../../support/differential';
import { test } from '../../support/sandbox';
import { block, writePackage, writeWheel } from './support';

const NEAR = { 'tool/near.py': 'WORD = "near"\n' };

const WORKERS = `import multiprocessing, pickle, sys, near
class Point:
    pass
def work(point):
    return type(point).__name__, near.WORD, __name__, sys.path[0], sys.argv
if __name__ == "__main__":
    print(pickle.dumps(Point, 0))
    for method in ("fork", "spawn", "forkserver"):
        with multiprocessing.get_context(method).Pool(1) as pool:
            print(pool.map(work, [Point()]))
`;

const PROGRAMS = {
  'the names of the main module': `"""Doc."""
import sys, near
print(sorted(globals()), __doc__, __file__, __spec__, __package__, type(__loader__), __loader__.path)
print(sys.argv, getattr(sys, "orig_argv", [])[1:], sys.path, sys.flags, sys.excepthook is sys.__excepthook__)`,
  'the state of the import system': `import os, sys, near
print(type(near.__loader__), near.__file__, near.__cached__, len(sys.path_hooks), len(sys.meta_path))
print(sorted(sys.modules), os.environ.get("PYTHONPATH"), os.environ.get("VIRTUAL_ENV"))`,
  'the stack and the source': `import inspect, linecache, sys, traceback, warnings, near
def inner():
    traceback.print_stack(file=sys.stdout)
    warnings.warn("careful", stacklevel=3)
sys.stderr = sys.stdout
inner()
print(len(inspect.stack()), inspect.getsource(inner), linecache.getline(__file__, 1))`,
  'a syntax error in a neighbour': `import sys, traceback
try:
    import broken
except SyntaxError:
    traceback.print_exc(file=sys.stdout)`,
  'workers of every kind': WORKERS,
  'compiling a neighbour': `import py_compile, sys
print(py_compile.compile(sys.path[0] + "/near.py", "near.pyc", doraise=True))`,
  'CRLF and a byte order mark':
    '\ufeffimport sys, near\r\nprint(repr("""a\r\nb"""), __file__, sys._getframe().f_back)\r\n',
  'a coding line': Buffer.from(
    '# coding: latin-1\nimport sys # é\nprint(ascii("é"), sys._getframe().f_back)\n',
    'latin1',
  ),
  'blocks inside strings': [
    'a = """\n# /// script\n# dependencies = [{names}]\n# ///\n"""',
    "b = rb'''\\'''\n# /// script\n'''",
    'c = f"""{ {"k": "}"}["k"]:>{3}} {{ {\'#\'}\n# /// script\n"""',
    "d = 'one \\\n# /// script\\\n'",
    'print(a, b, c, d)',
  ].join('\n'),
};

describe('python3', () => {
  const commands = (file) => ({ own: ['python3', file, '-x', 'a b'], ours: ['polyrun', file, '-x', 'a b'] });

  test.for(Object.keys(PROGRAMS))('%s', (name, { box }) => {
    box.need('python3');
    box.write('tool/a.py', PROGRAMS[name]);
    expectSame(box, { files: { ...NEAR, 'tool/broken.py': 'def (' }, ...commands('./tool/a.py') });
  });

  test('an uncaught error, through a link', ({ box }) => {
    box.need('python3');
    const code = 'import sys, near\nsys.stderr = sys.stdout\nprint(sys.path[0], __file__)\nraise KeyError(near.WORD)';
    const files = { ...NEAR, 'tool/a.py': code, 'b.py': { link: 'tool/a.py' } };
    expectSame(box, { files, ...commands('b.py'), status: 1 });
  });

  test.for(['', 'lib:other'])("the caller's PYTHONPATH %j and sitecustomize", (PYTHONPATH, { box }) => {
    box.need('python3');
    const code =
      'import os, sys\nprint(sys.path, sys.modules.get("sitecustomize"), flush=True)\nos.system("env | grep PYTHONPATH")';
    const files = { 'a.py': code, 'lib/sitecustomize.py': 'print("customised")' };
    expectSame(box, { files, ...commands('a.py'), env: { PYTHONPATH } });
  });
});

describe('uv run', () => {
  const commands = { own: ['uv', 'run', '--quiet', 'tool/a.py'], ours: ['polyrun', 'tool/a.py'] };

  test("the environment's commands and variables", ({ box }) => {
    box.need('uv');
    const code = `import os, shutil, subprocess, sys
print(shutil.which("tabulate").startswith(sys.prefix), os.environ["VIRTUAL_ENV"] == sys.prefix, flush=True)
subprocess.run(["python", "-c", "import tabulate; print(tabulate.__name__)"])`;
    expectSame(box, { files: { 'tool/a.py': block('dependencies = ["tabulate"]') + code }, ...commands });
  });

  test.for([
    'find-links = ["wheels"]',
    'find-links = ["wheels"]\nresolution = "lowest"',
    'find-links = ["wheels"]\nprerelease = "allow"\nno-build = true',
    'find-links = ["wheels"]\nconstraint-dependencies = ["low<2"]',
    'find-links = ["wheels"]\noverride-dependencies = ["low==3a1"]',
    'index = [{ name = "own", url = "wheels", format = "flat", default = true }]',
    'index-url = "simple"',
  ])('[tool.uv] with %j', (settings, { box }) => {
    box.need('uv', 'python3');
    for (const version of ['1', '2', '3a1']) writeWheel(box, 'tool/wheels', 'low', version);
    const isIndex = settings.startsWith('index');
    const head = block('dependencies = ["low>=1"]', '[tool.uv]', `no-index = ${!isIndex}`, ...settings.split('\n'));
    const files = {
      'tool/a.py': `${head}import low\nprint(low.WORD)`,
      'tool/simple/low/index.html': '<a href="../../wheels/low-1-py3-none-any.whl">low-1-py3-none-any.whl</a>',
    };
    expectSame(box, { files, ...commands });
  });

  test('a folder as a source and as a URL', ({ box }) => {
    box.need('uv');
    writePackage(box, 'one', 'one', 'first');
    writePackage(box, 'the other', 'two', 'second');
    const url = `file://${encodeURI(box.path('the other'))}`;
    const head = block(`dependencies = ["one", "two @ ${url}"]`, 'tool.uv.sources.one = { path = "../one" }');
    const code = 'import one, sys, two\nprint(one.WORD, two.WORD, two.__file__.startswith(sys.prefix))';
    expectSame(box, { files: { 'tool/a.py': head + code }, ...commands });
  });
});

describe('shebangs', () => {
  const commands = { own: ['./tool/a', 'x'], ours: ['polyrun', './tool/a', 'x'] };
  const FLAGS = 'import sys\nprint(sys.flags, sys.warnoptions, sys.stdout.write_through, sys.path, sys.argv, __file__)';
  const SIX = 'import six, sys\nprint(six.__version__, sys.argv)';

  test.for(['python3', 'python3 -u -O -Werror', 'python3 -Es', 'python3 -I', 'python3 -S'])('%s', (words, { box }) => {
    box.need('python3');
    const code = `#!/usr/bin/env -S ${words}\n${FLAGS}\nprint(sorted(globals()), __loader__.path)`;
    expectSame(box, { files: { 'tool/a': code }, ...commands });
  });

  test("a virtual environment's Python", ({ box }) => {
    box.need('python3');
    box.out(['python3', '-m', 'venv', '--without-pip', 'own']);
    const code = `#!${box.path('own/bin/python')} -u\n${FLAGS}\nprint(sys.prefix)`;
    expectSame(box, { files: { 'tool/a': code }, ...commands });
  });

  test.for([
    ['-qs --with six==1.15.0,idna', ''],
    ['--script --python 3 --with=six==1.15.0', block('dependencies = ["six==1.16.0"]')],
    ['--quiet --script --resolution lowest', block('dependencies = ["six>=1.14,<2"]')],
  ])('uv run %s', ([words, head], { box }) => {
    box.need('uv');
    expectSame(box, { files: { 'tool/a': `#!/usr/bin/env -S uv run ${words}\n${head}${SIX}` }, ...commands });
  });

  test('an empty block is isolated', ({ box }) => {
    box.need('uv');
    const code = 'import importlib.util, sys\nprint(sys.prefix != sys.base_prefix, importlib.util.find_spec("pip"))';
    const files = { 'tool/a': `#!/usr/bin/env -S uv run --script\n${block('dependencies = []')}${code}` };
    expectSame(box, { files, ...commands });
  });

  test("without a block, a script has its project's environment", ({ box }) => {
    box.need('uv');
    const files = {
      'pyproject.toml': '[project]\nname = "p"\nversion = "1"\ndependencies = ["six==1.15.0"]\n',
      'a.py': `#!/usr/bin/env -S uv run -q\n${SIX}\nprint(sys.prefix, sys.path)`,
    };
    expectSame(box, { files, own: ['./a.py'], ours: ['polyrun', './a.py'] });
  });
});
