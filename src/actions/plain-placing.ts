// Where a Plan's folders and files go in a project that runs the Plan's own commands.
import path from 'node:path';
import { Layout } from '../languages/layout.js';
import type { ProjectInput, Recipe } from '../languages/recipe.js';
import type { LoadedScript } from '../model/parsed-script.js';
import { type Job, Place, type PlanFile, PROGRAM } from '../model/plan.js';
import { isInside } from '../util/files.js';
import { filesLoadedBy, filesNamedIn } from './mentioned-files.js';

const OWN_NAMES: string[] = ['Makefile', 'GNUmakefile', 'build.sh', 'run.sh', '.setup'];

/** The paths in the project of the Plan's places, and the files that are there from the start. */
export interface Placing {
  build: string;
  base: string;
  script: string;
  files: PlanFile[];
}

export async function placingOf(parsed: LoadedScript, input: ProjectInput, recipe?: Recipe): Promise<Placing> {
  const { build } = parsed.plan;
  const paths = await neighboursOf(parsed, input, recipe);
  const hasShell = build.steps.some((step) => step.kind === 'shell');
  if (hasShell) return paths.length > 0 ? apart(build, input, paths) : together(build, input, [], '.');
  return together(build, input, paths, path.dirname(build.source as string));
}

async function neighboursOf(parsed: LoadedScript, input: ProjectInput, recipe?: Recipe): Promise<string[]> {
  const { plan, code, manifest } = parsed;
  // Nothing watches what a setup or a run reads.
  const steps = [...plan.stages.map((stage) => stage.job), plan.build].flatMap((each) => each.steps);
  const commands = [...steps.flatMap((step) => (step.kind === 'shell' ? [step.command] : [])), ...(manifest.run ?? [])];
  const located = commands.filter((text) => /POLYRUN_SCRIPT|SCRIPTISTO_SOURCE/.test(text));
  const named = filesNamedIn(located.join('\n'), [input.base]);
  const isInterpreted = plan.build.steps.length === 0 && !recipe?.isCompiled;
  const found = (!manifest.build && (await recipe?.neighbours?.(parsed, input))) || input.read;
  return [...found, ...input.readByStages, ...named, ...(isInterpreted ? filesLoadedBy(code, input.base) : [])];
}

/** The manifest's commands tell the build folder from the script's, and may copy from one to the other. */
function apart(build: Job, input: ProjectInput, paths: string[]): Placing {
  const saved = build.files.filter((file) => 'text' in file);
  const { home, files } = new Layout({ ...input, files: [] }, { paths, usual: 'src' });
  const folder = usesName(saved, [...OWN_NAMES, 'src']) ? 'build' : '.';
  const script = path.join(home, path.basename(input.script));
  return {
    build: folder,
    base: home,
    script,
    files: [...inFolder(folder, saved), ...files, { path: script, copy: input.script }],
  };
}

/** A recipe's commands find neighbours and the manifest's files beside the saved source, which is in `inner`. */
function together(build: Job, input: ProjectInput, paths: string[], inner: string): Placing {
  const source = build.source as string;
  const saved = build.files.filter((file) => 'text' in file);
  const usual = usesName(saved, OWN_NAMES) ? 'src' : '.';
  const { home, files } = new Layout(input, { paths, usual, reserved: [...OWN_NAMES, PROGRAM] });
  const beside = files.map((file) => ({ ...file, path: path.join(inner, path.relative(`/${home}`, `/${file.path}`)) }));
  const isSaved = (file: PlanFile): boolean =>
    'text' in file && saved.some((each) => path.normalize(each.path) === file.path);
  const targets: Record<string, string> = { [Place.base]: inner, [Place.script]: source };
  const links = build.files.flatMap((file) => {
    const target = 'link' in file ? targets[file.link] : undefined;
    return target === undefined
      ? []
      : [{ path: file.path, link: path.relative(path.dirname(file.path), target) || '.' }];
  });
  return {
    build: home,
    base: path.join(home, inner),
    script: path.join(home, source),
    files: inFolder(home, [...saved, ...links, ...beside.filter((file) => !isSaved(file))]),
  };
}

function usesName(files: PlanFile[], names: string[]): boolean {
  return files.some((file) => names.some((name) => isInside(file.path.toLowerCase(), name.toLowerCase())));
}

function inFolder(folder: string, files: PlanFile[]): PlanFile[] {
  return files.map((file) => ({ ...file, path: path.join(folder, file.path) }));
}
