import { Place, runWith } from '../shared/plan.js';
import { HASH_COMMENTS, type Recipe } from './recipe.js';
import { inBuild, jobWithSource, runsInPlace } from './source.js';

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

export const python: Recipe = {
  name: 'python',
  aliases: ['py', 'python3'],
  extensions: ['.py'],
  comments: HASH_COMMENTS,
  commands: ['python3'],
  install: INSTALL,
  snippet: async (snippet) => (await import('./snippets.js')).pythonSnippet(snippet),
  draft(subject) {
    const { manifest, script, code } = subject;
    const source = subject.savedAs ?? 'polyrun-main.py';
    const isDirect = runsInPlace(subject) && Object.keys(manifest.files).length === 0;
    const loader = isDirect ? [] : [inBuild('polyrun-load.py'), inBuild(source), String(script.linesBefore ?? 0)];
    return {
      build: jobWithSource(
        source,
        code,
        isDirect ? { outputs: [] } : { files: [{ path: 'polyrun-load.py', text: LOADER }] },
      ),
      run: runWith('python3', [...manifest.flags, ...loader, Place.invoked], INSTALL),
    };
  },
};
