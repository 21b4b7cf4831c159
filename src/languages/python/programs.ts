// The Python programs that polyrun writes into a build folder.

/** A folder of its own, since it is on PYTHONPATH while Python starts. */
export const HOOK_FOLDER = 'polyrun-site';

/**
 * Python judges `__pycache__` by size and whole seconds, so it can run a module's old code. This hook prevents that and
 * leaves the script to Python itself. An import neither reads nor writes bytecode when `path_stats` fails, and writes
 * it anew when the size differs. As `sitecustomize`, the hook then removes its traces and makes way for the real one.
 */
export const HOOK = `import os, sys

def install(hook, own, main=None):
    loader = sys.modules["_frozen_importlib_external"].SourceFileLoader
    usual = loader.path_stats
    neighbours = tuple(os.path.join(each, "") for each in own)
    standard = os.path.join(os.path.dirname(os.__file__), "")
    starters = [standard + "multiprocessing/" + each for each in ("popen_spawn_posix.py", "forkserver.py")]

    def path_stats(self, path):
        stats = usual(self, path)
        name = str(path)
        if name in starters:
            del starters[:]
            reach_children(hook, own, main)
        if name.startswith(standard) or "/site-packages/" in name or "/dist-packages/" in name:
            return stats
        # py_compile asks too.
        if sys._getframe(1).f_code.co_name != "get_code":
            return stats
        if os.path.abspath(name).startswith(neighbours):
            raise OSError
        cached = sys.modules["_frozen_importlib_external"].cache_from_source(name)
        is_fresh = os.stat(cached).st_ctime_ns > os.stat(name).st_ctime_ns if os.path.exists(cached) else True
        return stats if is_fresh else dict(stats, size=-1)

    loader.path_stats = path_stats

def reach_children(hook, own, main):
    from multiprocessing import spawn, util
    start, describe = util.spawnv_passfds, spawn.get_preparation_data
    source = "__import__('pathlib').Path(%a).read_text()" % hook
    first = "exec(%s + %a, {'__name__': ''}); " % (source, "install(%a, %a)" % (hook, own))

    def spawnv_passfds(path, words, descriptors):
        words = [first + word if before == "-c" else word for before, word in zip([None] + words, words)]
        return start(path, words, descriptors)

    util.spawnv_passfds = spawnv_passfds
    if main:
        spawn.get_preparation_data = lambda name: dict(describe(name), init_main_from_path=main)

if __name__ == "sitecustomize":
    folder = os.path.dirname(__file__)
    sys.path[:] = [each for each in sys.path if each != folder]
    sys.path_importer_cache.pop(folder, None)
    os.environ.pop("PYTHONPATH", None)
    if "POLYRUN_PYTHONPATH" in os.environ:
        os.environ["PYTHONPATH"] = os.environ.pop("POLYRUN_PYTHONPATH")
    if "_frozen_importlib_external" in sys.modules:
        install(__file__, [os.environ.get("POLYRUN_SCRIPT_DIR", folder)])
    # Python 2 empties a module that nothing refers to.
    this = sys.modules.pop("sitecustomize")
    import sitecustomize
`;

/** Has the loader run the script under pdb. */
export const PDB_VARIABLE = 'POLYRUN_PDB';

/** Defines `install_hook`, for a program that is saved beside the hook's folder. */
const INSTALL_HOOK = `def install_hook(build, main=None):
    import os
    hook = os.path.join(build, "${HOOK_FOLDER}", "sitecustomize.py")
    names = {"__name__": ""}
    with open(hook) as file:
        exec(file.read(), names)
    names["install"](hook, [build, os.environ["POLYRUN_SCRIPT_DIR"]], main)
`;

/**
 * Runs a file as if it were the script. Its arguments are that file, the number of lines before it, the folder of the
 * manifest's files or nothing, and the script.
 */
export const LOADER = `# Python's -x skips this line.
${INSTALL_HOOK}
def load():
    import os, sys
    source, lines_before, files = sys.argv[1:4]
    del sys.argv[:4]
    script = os.path.join(os.getcwd(), sys.argv[0])
    real = os.environ["POLYRUN_SCRIPT"]
    if not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
        sys.path[0] = os.path.dirname(real)
    if files:
        sys.path.insert(0, os.path.normpath(files))
    install_hook(os.path.dirname(__file__), None if source == real else source)

    def report(kind, error, trace, usual=sys.excepthook, loader=__file__):
        while trace and trace.tb_frame.f_code.co_filename == loader:
            trace = trace.tb_next
        usual(kind, error.with_traceback(trace), trace)

    sys.excepthook = report
    names = globals()
    del names["load"], names["install_hook"]
    names.update(__file__=script, __loader__=type(__loader__)("__main__", script))
    with open(source, "rb") as file:
        code = file.read()
    if int(lines_before):
        # Decoded first, since a coding line only counts at the top.
        from importlib.util import decode_source
        code = "\\n" * int(lines_before) + decode_source(code)
    return compile(code, script, "exec")
if __import__("os").environ.pop("${PDB_VARIABLE}", None):
    __import__("pdb").run(load())
else:
    exec(load())
`;

/** What comes before the prompt. Its argument is the folder of the manifest's files, or nothing. */
export const PROMPT = `${INSTALL_HOOK}
def prepare():
    import os, sys
    del globals()["prepare"]
    sys.path[:0] = filter(None, [sys.argv.pop(), os.environ["POLYRUN_SCRIPT_DIR"]])
    globals().pop("install_hook")(os.environ["POLYRUN_BUILD_DIR"])
    startup = os.environ.get("PYTHONSTARTUP", "")
    if os.path.isfile(startup):
        with open(startup, "rb") as file:
            exec(compile(file.read(), startup, "exec"), globals())
prepare()
`;

/** Its arguments are the runner and the file; nothing is written beside the script. */
export const TEST_RUNNER = `import importlib.machinery, os, sys, types
${INSTALL_HOOK}
install_hook(os.path.dirname(__file__))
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
