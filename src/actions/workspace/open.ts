// The workspace of a script that is open in an editor. Nothing is installed for it until `install` is called.
import type { BuildRequest } from '../../build/context.js';
import { findStage } from '../../build/prepare.js';
import { type Entry, entryFile, writeChecked } from '../../cache/entry.js';
import { holdLasting } from '../../cache/lasting.js';
import { openStore } from '../../cache/open.js';
import type { HelperTool, Server } from '../../languages/tooling.js';
import { usageError } from '../../model/errors.js';
import { languageOf, requireRecipe } from '../../script/language.js';
import type { Part } from '../../script/parts.js';
import { SERVED_LANGUAGES } from '../languages.js';
import { requestFor } from '../request.js';
import {
  dependencyStageOf,
  installDependencies,
  type Language,
  type WrittenWorkspace,
  writeWorkspace,
} from './describe.js';
import { Tools } from './toolbox.js';

/** The server of the language that `polyrun lsp` was given. */
export async function serverNamed(name: string): Promise<{ language: string; server: Server }> {
  const recipe = requireRecipe(name);
  const server = (await recipe.tooling?.())?.server;
  if (server) return { language: recipe.name, server };
  throw usageError(
    `polyrun has no language server for ${recipe.name}`,
    `it has one for ${SERVED_LANGUAGES.join(', ')}`,
  );
}

/** The server of ordinary files, which have no workspace that would keep it in the cache. */
export class HeldServer {
  private held?: Awaited<ReturnType<typeof holdLasting>>;
  private readonly tools: Tools;

  constructor(
    private readonly tool: HelperTool,
    onInstall: (spec: string) => void,
  ) {
    this.tools = new Tools({}, onInstall);
  }

  /** Pruning spares it until this process ends. */
  async find(): Promise<string[]> {
    const words = await this.tools.find(this.tool);
    if (this.tools.entries.size === 0) return words;
    this.held ??= await holdLasting(await openStore(), 'editor server', process.cwd());
    writeChecked(entryFile.needs(this.held.entry), [...this.tools.entries]);
    return words;
  }
}

/** What a server is started with, for one version of the script. */
export interface Snapshot {
  request: BuildRequest;
  language: Language;
  workspace: WrittenWorkspace;
  /** Set while the dependencies are not installed. It differs for each set of them. */
  uninstalled?: string;
}

export class OpenWorkspace {
  private held?: Awaited<ReturnType<typeof holdLasting>>;
  /** By the text of their stage. */
  private readonly installed = new Map<string, Entry>();
  private deps?: Entry;
  private readonly tools: Tools;

  constructor(onInstall: (spec: string) => void) {
    this.tools = new Tools({}, onInstall);
  }

  /** Undefined for a language that has no server. */
  async update({ script, options }: Part): Promise<Snapshot | undefined> {
    const request = await requestFor(script, options, 'resolve');
    const recipe = languageOf(request);
    const tooling = await recipe?.tooling?.();
    if (!recipe || !tooling?.server) return undefined;
    const language = { recipe, tooling };
    const stage = dependencyStageOf(request);
    const key = JSON.stringify(stage?.job);
    this.deps = stage && ((await findStage(request, stage)) ?? this.installed.get(key));
    // The shebang's variables could make any program load code that came with the script.
    if (stage && !this.deps && language.tooling.installsNothing && Object.keys(request.settings.env).length === 0)
      this.deps = await installDependencies(request);
    const name = `editor ${language.recipe.name} ${script.path} ${script.section?.number ?? ''}`;
    this.held ??= await holdLasting(request.store, name, script.path);
    const setting = { folder: entryFile.work(this.held.entry), deps: this.deps, tools: this.tools, isForServer: true };
    const workspace = await writeWorkspace(request, language, setting);
    this.keep();
    return { request, language, workspace, uninstalled: stage && !this.deps ? key : undefined };
  }

  /** The next `update` has them. */
  async install({ request, uninstalled }: Snapshot): Promise<void> {
    const entry = await installDependencies(request);
    if (entry && uninstalled) this.installed.set(uninstalled, entry);
  }

  async findServer({ tooling }: Language): Promise<string[]> {
    const words = await this.tools.find((tooling.server as Server).tool);
    this.keep();
    return words;
  }

  /** While the folder is held, pruning spares these too. */
  private keep(): void {
    if (this.held)
      writeChecked(entryFile.needs(this.held.entry), [...(this.deps ? [this.deps] : []), ...this.tools.entries]);
  }

  close(): void {
    this.held?.release();
    this.held = undefined;
  }
}
