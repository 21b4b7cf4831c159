// Asks Python which of the user's modules a script imports. Nothing of the script is run.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { askTool } from '../ask-tool.js';
import { cannotEject, filesUnder } from '../own-files.js';
import type { ProjectInput } from '../recipe.js';
import { namedInterpreter } from './shebang.js';

const FINDER = `
import ast, importlib.machinery, importlib.util, json, os, sys

asked = json.loads(sys.stdin.buffer.read())
roots, found, names, missing, seen = [asked["base"]] + asked["path"], [], set(), [], set()
queue = [(text, file, file == asked["script"]) for file, text in asked["texts"]]

def strings(node):
    every = [each for each in ast.walk(node) if isinstance(each, ast.Constant) and isinstance(each.value, str)]
    return [each.value for each in sorted(every, key=lambda each: (each.lineno, each.col_offset))]

def imports(tree, file):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, node) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module, node
        elif isinstance(node, ast.Call):
            called = getattr(node.func, "attr", getattr(node.func, "id", ""))
            if called in ("import_module", "__import__", "run_module") and node.args:
                # A computed name may come from any string of the file.
                is_written = isinstance(node.args[0], ast.Constant)
                yield from ((name, node) for name in strings(node if is_written else tree))
            elif called in ("get_data", "files") and node.args:
                yield from ((name, node) for name in strings(node.args[0]))

def added_folders(tree, file):
    """What a change of sys.path may mean, given that it starts at or above the file."""
    for node in ast.walk(tree):
        target = getattr(getattr(node, "func", None), "value", None)
        if getattr(target, "attr", "") == "path" and getattr(target.value, "id", "") == "sys":
            parts, start = strings(node), os.path.dirname(file)
            for up in (".", "..", "../.."):
                yield os.path.normpath(os.path.join(start, up, *[part.lstrip("/") for part in parts]))
            yield from filter(os.path.isabs, parts)

def is_installed(name):
    try:
        return importlib.util.find_spec(name) is not None
    except ValueError:
        return True

def locate(name, is_guessed):
    if name in sys.builtin_module_names or name in asked["files"]:
        return []
    spec = importlib.machinery.PathFinder.find_spec(name, roots)
    if spec is None:
        return []
    # A folder without __init__.py gives way to any other module.
    if not spec.has_location and is_installed(name) and importlib.util.find_spec(name).origin:
        return []
    inside = (name for place in spec.submodule_search_locations or [] for _, _, files in os.walk(place) for name in files)
    if is_guessed and not spec.has_location and not any(each.endswith(".py") for each in inside):
        return []
    return list(spec.submodule_search_locations or [spec.origin])

def read(place, is_certain):
    inside = [os.path.join(folder, name) for folder, _, files in os.walk(place) for name in files]
    for file in inside or [place]:
        if file.endswith(".py") and os.path.isfile(file):
            with open(file, "rb") as source:
                queue.append((source.read(), file, is_certain and file == place))

for text, file, is_certain in queue:
    try:
        tree = ast.parse(text, file)
    except (SyntaxError, ValueError) as error:
        if is_certain:
            sys.exit("%s: %s" % (file, error))
        continue
    roots.extend(added_folders(tree, file))
    for dotted, node in imports(tree, file):
        name = dotted.split(".")[0]
        if not name or "/" in name or "\\0" in name:
            continue
        names.add(name)
        is_needed = is_certain and node in tree.body
        places = locate(name, isinstance(node, ast.Call) and dotted not in strings(node))
        if is_needed and not places and name not in asked["files"] and not is_installed(name):
            missing.append({"name": name, "file": file, "line": node.lineno})
        for place in places:
            if place not in seen:
                seen.add(place)
                found.append(place)
                if place != asked["script"]:
                    read(place, is_needed)

json.dump({"found": found, "names": sorted(names), "missing": missing}, sys.stdout)
`;

interface Answer {
  /** Modules' files, and packages' folders. */
  found: string[];
  /** The first part of each name that is imported, wherever it is found. */
  names: string[];
  missing: { name: string; file: string; line: number }[];
}

export interface Imports extends Omit<Answer, 'missing'> {
  /** A package counts whole, for its data and for the modules that it loads by computed names. */
  files: string[];
  /** The folders of PYTHONPATH in which something was found. */
  searched: string[];
}

export function pythonImports(parsed: ParsedScript, { base, script, deps, declared, isOwn }: ProjectInput): Imports {
  const python = deps ? path.join(deps, 'venv/bin/python') : (namedInterpreter(parsed) ?? 'python3');
  const folders = (parsed.env.PYTHONPATH ?? '').split(':').filter(Boolean);
  const own = Object.entries(parsed.manifest.files);
  const modules = own.filter(([name]) => name.endsWith('.py')).map(([name, text]) => [path.join(base, name), text]);
  const question = {
    base,
    script,
    path: folders.map((folder) => path.resolve(folder)),
    files: own.map(([name]) => name.split(/\/|\.py$/)[0]),
    // Python takes no stray bytes in a string, and they can only be in comments and literals.
    texts: [[script, parsed.code.replace(/\p{Surrogate}/gu, '?')], ...modules],
  };
  // The working folder leads sys.path, and no module of the user's may stand in for one that the finder needs.
  const asking = { cwd: process.cwd(), env: { ...parsed.env, PYTHONPATH: undefined }, input: JSON.stringify(question) };
  const program = `import sys\nsys.path[:] = [each for each in sys.path if each]\n${FINDER}`;
  const { found, names, missing }: Answer = JSON.parse(askTool([python, '-B', '-c', program], asking));
  const [lost] = missing.filter(({ name }) => !declared.some((file) => file.split(/\/|\.py$/).includes(name)));
  // The manifest's own commands may supply anything.
  if (lost && !parsed.manifest.setup && !parsed.manifest.run) {
    const hint = "add its package to the dependencies, or list its files under 'inputs'";
    throw cannotEject(`${lost.file}:${lost.line} imports ${lost.name}, which was not found`, hint);
  }
  const searched = question.path.filter((folder) => found.some((place) => path.dirname(place) === folder));
  return { found, names, searched, files: [...declared, ...found.filter(isOwn).flatMap(filesUnder)] };
}
