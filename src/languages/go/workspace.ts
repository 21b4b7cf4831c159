// A script without `deps` or `files` stays where it is, as a standalone file. Any other gets a shadow module.
import path from 'node:path';
import type { PlanFile } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { namesIn, readText, statOf } from '../../util/files.js';
import { hasDependencies } from '../dependencies.js';
import { filesIn, linksTo } from '../shadow.js';
import type { Workspace, WorkspaceInput } from '../tooling.js';
import { tagsOf } from './flags.js';
import { gorunEnv } from './gorun.js';
import { goImports } from './imports.js';
import { MODULE_NAME } from './modules.js';
import { PLAIN_NAME } from './overlay.js';

const MODULE = 'module';
const STAND_IN = 'polyrun.go';
const CONSTRAINT = /^\/\/go:build .*/m;
const EMBED = /^\s*\/\/go:embed (.*)/gm;
/** A larger file is embedded as an empty one, which types as well. */
const LARGEST_COPY = 1n << 20n;

/** gopls takes a file with this constraint for a package of its own, as `go run FILE` does. */
function standalone(text: string): string {
  const head = text.slice(0, Math.max(0, text.search(/^package /m)));
  return text.replace(CONSTRAINT.test(head) ? CONSTRAINT : /^(\/\/.*)?$/m, '//go:build ignore');
}

function withoutConstraint(text: string): string {
  return text.replace(CONSTRAINT, '//');
}

/** Go embeds no link, so the names that a pattern may start with are copied. */
function embedded(base: string, code: string): PlanFile[] {
  const patterns = [...code.matchAll(EMBED)].flatMap(([, list = '']) => list.split(/\s+/));
  const starts = patterns.map((pattern) => pattern.replace(/^["`]?(all:)?|["`]$/g, '').split(/[/*?[]/)[0] as string);
  const copies = (name: string): PlanFile[] => {
    const info = statOf(path.join(base, name));
    if (info?.isDirectory()) return namesIn(path.join(base, name)).flatMap((inner) => copies(path.join(name, inner)));
    if (!info?.isFile() || /(\.go|^go\.(mod|sum|work))$/.test(name)) return [];
    const file = path.join(MODULE, name);
    return [info.size > LARGEST_COPY ? { path: file, text: '' } : { path: file, copy: path.join(base, name) }];
  };
  const isWanted = (name: string): boolean =>
    starts.some((start) => (start === '' ? statOf(path.join(base, name))?.isFile() : name.startsWith(start)));
  return namesIn(base).filter(isWanted).flatMap(copies);
}

function moduleFiles({ deps, files, manifest: { gorun } }: WorkspaceInput): Record<string, string> {
  const name = /^module\s+(\S+)/m.exec(gorun?.['go.mod'] ?? '')?.[1] ?? MODULE_NAME;
  const read = (name: string): string | undefined => deps && readText(path.join(deps, name));
  // Every module is indirect to the stage, which has no code.
  const manifest = read('go.mod')?.replaceAll(' // indirect', '') ?? `module ${name}\n\ngo 1.22\n`;
  return { 'go.mod': manifest, 'go.sum': read('go.sum') ?? '', ...files };
}

export function goWorkspace(input: WorkspaceInput): Workspace {
  const { script, base, folder, code, manifest, isForServer } = input;
  const own = realNameOf(script);
  const name = PLAIN_NAME.test(own) && !(own in input.files) ? own : STAND_IN;
  const settings = { gopls: { buildFlags: tagsOf(manifest.flags) } };
  // As in a build, the platform is never the script's to choose.
  const variables = Object.entries(gorunEnv(input)).filter(([key]) => key !== 'GOOS' && key !== 'GOARCH');
  const env = Object.fromEntries(variables);
  if (!hasDependencies(input) && !manifest.gorun?.['go.mod'] && Object.keys(input.files).length === 0) {
    const isRelative = goImports(code).some((each) => each.path.startsWith('.'));
    return {
      root: base,
      document: path.join(base, name === own && !script.section ? own : `polyrun-${process.pid}.go`),
      languageId: 'go',
      files: [],
      complete: isForServer ? standalone : undefined,
      env: isRelative ? { ...env, GO111MODULE: 'off' } : env,
      settings,
    };
  }
  const files = [...filesIn(MODULE, moduleFiles(input)), ...embedded(base, code)];
  // Only the packages that it imports, or gopls would load all that lies below the script.
  const imported = goImports(code).flatMap((each) => each.path.split('/').slice(1));
  const linked = namesIn(base).filter((each) => imported.includes(each) || /\.(h|hh|hpp)$/.test(each));
  const root = path.join(folder, MODULE);
  return {
    root,
    document: path.join(root, name),
    languageId: 'go',
    files: [...files, ...linksTo(base, MODULE, linked)],
    complete: withoutConstraint,
    links: { real: base, linked: root },
    // A package of the script's modules may need a sum that the stage does not have.
    env: { ...env, GOWORK: 'off', GOFLAGS: `${env.GOFLAGS ?? process.env.GOFLAGS ?? ''} -mod=mod`.trim() },
    settings,
  };
}
