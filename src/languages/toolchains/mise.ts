// Looks behind mise's shims, which are links to mise itself.
import os from 'node:os';
import path from 'node:path';
import { isInside, realPathOf, statOf } from '../../util/files.js';
import { ask } from '../../util/probe.js';
import { isTable } from '../../util/table.js';
import type { Selection } from './selection.js';

const IN_CONFIG_FOLDER: string[] = ['config.toml', 'config.local.toml', 'mise.toml', 'mise.local.toml', 'conf.d'];
const IN_HOME: string[] = ['.tool-versions', 'mise.toml', '.mise.toml', 'mise.local.toml'];
const VARIABLES: string[] = ['MISE_ENV', 'MISE_CONFIG_DIR', 'MISE_GLOBAL_CONFIG_FILE', 'MISE_DATA_DIR'];

/** One version of a tool, as `mise ls --json` has it. */
interface Version {
  version?: string;
  requested_version?: string;
  install_path?: string;
  active?: boolean;
}

/** The user's own configuration files, whether or not they exist. */
function usualSettings(env: NodeJS.ProcessEnv): string[] {
  const home = os.homedir();
  const folder = env.MISE_CONFIG_DIR || path.join(env.XDG_CONFIG_HOME || path.join(home, '.config'), 'mise');
  return [
    ...(env.MISE_GLOBAL_CONFIG_FILE ? [path.resolve(env.MISE_GLOBAL_CONFIG_FILE)] : []),
    ...IN_CONFIG_FOLDER.map((name) => path.resolve(folder, name)),
    ...IN_HOME.map((name) => path.join(home, name)),
  ];
}

/** In the home folder, so that the user's own settings count and no project's do. */
async function askMise(mise: string, words: string[], env: NodeJS.ProcessEnv): Promise<string | undefined> {
  const folder = statOf(os.homedir()) ? os.homedir() : '/';
  const { ok, text } = await ask([mise, '--cd', folder, ...words], { ...env, MISE_OFFLINE: '1' });
  return ok ? text : undefined;
}

function parsed(json: string | undefined): unknown {
  try {
    return JSON.parse(json ?? '');
  } catch {
    return undefined;
  }
}

function versionsIn(json: string | undefined): [tool: string, version: Version][] {
  const tools = parsed(json);
  if (!isTable(tools)) return [];
  return Object.entries(tools).flatMap(([tool, versions]) =>
    Array.isArray(versions) ? versions.map((version): [string, Version] => [tool, version]) : [],
  );
}

function filesIn(json: string | undefined): string[] {
  const files = parsed(json);
  return Array.isArray(files) ? files.flatMap((file) => (typeof file?.path === 'string' ? [file.path] : [])) : [];
}

/** A request such as `22` or `latest` is also a link, which mise moves when a newer version is installed. */
function throughRequest(program: string, { install_path: folder, requested_version: request }: Version): string[] {
  if (!folder || !request) return [];
  return [path.join(path.dirname(folder), request, path.relative(folder, program))];
}

export async function miseSelection(file: string, env: NodeJS.ProcessEnv): Promise<Selection | undefined> {
  // A program that a shim started, as polyrun's own Node may be, has the real folders on its PATH.
  const isInstalled =
    file.includes('/mise/installs/') || (env.MISE_DATA_DIR && isInside(file, path.join(env.MISE_DATA_DIR, 'installs')));
  const mise = realPathOf(file) ?? file;
  const name = path.basename(file);
  if (name === 'mise' || path.basename(mise) !== 'mise')
    return isInstalled ? { program: file, settings: usualSettings(env), variables: [] } : undefined;

  const questions = [
    ['which', '--', name],
    ['ls', '--json'],
    ['config', 'ls', '--json'],
  ];
  const [answer, listed, configured] = await Promise.all(questions.map((words) => askMise(mise, words, env)));
  const program = answer && path.isAbsolute(answer) ? answer : undefined;
  const versions = versionsIn(listed);
  const own = versions.filter(([, { install_path: folder }]) => program && folder && isInside(program, folder));
  // Where no tool is known to have the program, any may come to.
  const tools = (own.length > 0 ? own : versions).map(([tool]) => tool.toUpperCase().replace(/\W/g, '_'));
  const links = own.flatMap(([, version]) => (program ? throughRequest(program, version) : []));
  const rust = versions.find(([tool, { active }]) => tool === 'rust' && active)?.[1].version;
  return {
    program,
    settings: [...usualSettings(env), ...filesIn(configured), ...links],
    variables: [...VARIABLES, ...tools.map((tool) => `MISE_${tool}_VERSION`)],
    // mise leaves Rust to rustup.
    env: rust ? { RUSTUP_TOOLCHAIN: rust } : {},
  };
}
