// The Python programs that polyrun writes into a build folder.

/**
 * Runs the saved copy as if it were the script: its arguments are the copy, the lines before it, and the script.
 * Neighbours get no __pycache__, which would be written beside the script and is judged by whole seconds.
 */
export const LOADER = `def load():
    import importlib.machinery as machinery, os, sys
    copy, lines_before = sys.argv[1:3]
    del sys.argv[:3]
    script = os.path.abspath(sys.argv[0])
    sys.path[:1] = [os.path.dirname(copy), os.path.dirname(os.path.realpath(script))]
    own, libraries = (tuple(os.path.join(each, "") for each in part) for part in (sys.path[:2], sys.path[2:]))

    class Uncached(machinery.SourceFileLoader):
        def get_code(self, name):
            return self.source_to_code(self.get_data(self.path), self.path)

    def find(folder):
        inside = os.path.join(folder, "").startswith
        if not inside(own) or inside(libraries) or not os.path.isdir(folder):
            raise ImportError
        kinds = (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES), (Uncached, machinery.SOURCE_SUFFIXES)
        return machinery.FileFinder(folder, *kinds, (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES))

    def report(kind, error, trace, usual=sys.excepthook, loader=__file__):
        while trace and trace.tb_frame.f_code.co_filename == loader:
            trace = trace.tb_next
        usual(kind, error.with_traceback(trace), trace)

    sys.path_hooks.insert(0, find)
    sys.excepthook = report
    names = globals()
    del names["load"]
    names["__file__"] = script
    with open(copy, "rb") as file:
        return compile(b"\\n" * int(lines_before) + file.read(), script, "exec")
exec(load())
`;

/** Its arguments are the runner and the file; nothing is written beside the script. */
export const TEST_RUNNER = `import importlib.machinery, os, sys, types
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
