// Pyright and Ruff.
import path from 'node:path';
import type { Finding } from '../../model/finding.js';
import { findOnPath, foldersUpFrom, isInside, readText } from '../../util/files.js';
import { filesIn, nameWith } from '../shadow.js';
import { runsInPlace } from '../source.js';
import { formatWith, requireExplained, toolFailure } from '../tool-output.js';
import type { HelperTool, PinnedPackage, Tooling, Workspace, WorkspaceInput } from '../tooling.js';
import { namedInterpreter } from './shebang.js';

const PYRIGHT: PinnedPackage = { registry: 'npm', spec: 'pyright@1.1.414' };
const SERVER: HelperTool = {
  commands: [
    ['pyright-langserver', '--stdio'],
    ['basedpyright-langserver', '--stdio'],
  ],
  pinned: PYRIGHT,
  install: 'Pyright',
};
const CHECKER: HelperTool = { commands: [['pyright'], ['basedpyright']], pinned: PYRIGHT, install: 'Pyright' };
const FORMATTER: HelperTool = {
  commands: [
    ['ruff', 'format', '--no-cache'],
    ['black', '--quiet'],
  ],
  pinned: { registry: 'pypi', spec: 'ruff==0.17.8' },
  install: 'Ruff',
};
/** Well-known modules whose package has another name. A package of the module's own name may be anyone's. */
const PACKAGES = new Map(
  Object.entries({
    attr: 'attrs',
    bs4: 'beautifulsoup4',
    cv2: 'opencv-python',
    dateutil: 'python-dateutil',
    docx: 'python-docx',
    dotenv: 'python-dotenv',
    git: 'GitPython',
    jwt: 'PyJWT',
    PIL: 'pillow',
    serial: 'pyserial',
    sklearn: 'scikit-learn',
    yaml: 'PyYAML',
  }),
);

interface Report {
  generalDiagnostics: {
    file: string;
    severity: string;
    message: string;
    rule?: string;
    range?: { start: { line: number; character: number } };
  }[];
}

/** Pyright runs it to learn its paths, so a program that came with the script does not count. */
function pythonOf(input: WorkspaceInput): string | undefined {
  if (input.deps) return path.join(input.deps, 'venv/bin/python');
  const named = namedInterpreter(input) ?? '';
  const isInstalled = !named.includes('/') || (isInside(path.resolve(named), '/usr') && path.isAbsolute(named));
  return (named && isInstalled ? findOnPath(named) : undefined) ?? findOnPath('python3');
}

function userConfig(base: string): string | undefined {
  for (const folder of foldersUpFrom(base)) {
    const [json, toml] = [path.join(folder, 'pyrightconfig.json'), path.join(folder, 'pyproject.toml')];
    if (readText(json) !== undefined) return json;
    if (/^\[tool\.pyright\]/m.test(readText(toml) ?? '')) return toml;
  }
  return undefined;
}

function workspace(input: WorkspaceInput): Workspace {
  const { script, folder, base, isForServer } = input;
  // The checker reads a path as a pattern, and passes a file that it does not find by it.
  const canBeChecked = runsInPlace(input) && !/[*?]/.test(script.path);
  const isInPlace = !script.section && script.path.endsWith('.py') && (isForServer || canBeChecked);
  const document = isInPlace ? script.path : path.join(folder, 'polyrun_main.py');
  const config = {
    extends: userConfig(base),
    // Pyright renames only in files that it is given.
    include: [document, ...(isForServer ? [path.join(base, '*.py')] : [])].map((file) => path.relative(folder, file)),
    exclude: [],
    extraPaths: [base, path.join(folder, 'files')],
    // Or the environment of the project around the script would count.
    ...(input.deps && { venvPath: input.deps, venv: 'venv' }),
  };
  return {
    root: folder,
    document,
    languageId: 'python',
    files: [{ path: 'pyrightconfig.json', json: config }, ...filesIn('files', input.files)],
    settings: { python: { pythonPath: pythonOf(input) } },
  };
}

async function check({ root, document }: Workspace, input: WorkspaceInput): Promise<Finding[]> {
  const python = pythonOf(input);
  const words = [...(await input.tools.find(CHECKER)), '--outputjson', '--project', root];
  const result = await input.tools.run([...words, ...(python ? ['--pythonpath', python] : []), document], {
    cwd: root,
  });
  if (!result.stdout.trimStart().startsWith('{')) throw toolFailure(result, `${result.name} failed`);
  const { generalDiagnostics }: Report = JSON.parse(result.stdout);
  const findings = generalDiagnostics.map(
    ({ file, severity, message, rule, range }): Finding => ({
      file,
      line: (range?.start.line ?? 0) + 1,
      column: (range?.start.character ?? 0) + 1,
      severity: severity === 'error' ? 'error' : 'warning',
      message: message.replace(/$/m, rule ? ` [${rule}]` : ''),
    }),
  );
  return requireExplained(findings, result);
}

export const tooling: Tooling = {
  workspace,
  check,
  server: {
    tool: SERVER,
    missingPackage({ message }) {
      const name = /^Import "(\w+)[\w.]*" could not be resolved/.exec(message)?.[1];
      return name && (PACKAGES.get(name) ?? name);
    },
  },
  async format(input) {
    const file = path.join(input.base, nameWith(input, ['.py']));
    return formatWith([...(await input.tools.find(FORMATTER)), `--stdin-filename=${file}`, '-'], input);
  },
};
