// Finds, installs and runs helper tools. The one on PATH wins, and a pinned one is a stage of the cache.
import path from 'node:path';
import { execa } from 'execa';
import { findStage, prepareStage } from '../../build/prepare.js';
import { type Entry, entryFile } from '../../cache/entry.js';
import { openStore } from '../../cache/open.js';
import { saveText } from '../../cache/texts.js';
import { homeVariables } from '../../languages/go/home.js';
import type { HelperTool, PinnedPackage, RunOptions, Toolbox, ToolResult } from '../../languages/tooling.js';
import { missingTool, PolyrunError } from '../../model/errors.js';
import { command, inBuild, job, Place, type Stage } from '../../model/plan.js';
import type { Options } from '../../model/settings.js';
import { scriptFrom } from '../../script/find.js';
import { findOnPath, searchPath } from '../../util/files.js';
import { ask } from '../../util/probe.js';
import { decode, encode } from '../../util/text.js';
import { requestFor } from '../request.js';

const REGISTRIES: Record<PinnedPackage['registry'], { lang: string; programs: string }> = {
  npm: { lang: 'node', programs: 'node_modules/.bin' },
  pypi: { lang: 'python', programs: 'venv/bin' },
  go: { lang: 'go', programs: 'bin' },
};

/** The other registries install a tool as they would a script's dependency. */
function goInstall(spec: string): Stage {
  const env = { GOBIN: inBuild('bin'), GOFLAGS: '', GOOS: '', GOARCH: '', ...homeVariables(process.env, Place.build) };
  const tools = [{ name: 'go', commands: ['go'], install: 'Go: https://go.dev/dl' }];
  return {
    name: 'deps',
    job: job({ tools, env, steps: [command([Place.tool('go'), 'install', spec])], outputs: ['bin'] }),
  };
}

export class Tools implements Toolbox {
  /** The entries that have been used, which the cache must keep while a server runs from them. */
  readonly entries = new Set<Entry>();

  constructor(
    private readonly options: Options,
    /** Told before a pinned tool is installed. */
    private readonly onInstall?: (spec: string) => void,
  ) {}

  async find({ commands, version, pinned, install }: HelperTool): Promise<string[]> {
    for (const [name, ...args] of commands) {
      for (const file of new Set(searchPath().flatMap((folder) => findOnPath(name, [folder]) ?? []))) {
        const answer = version && (await ask([file, '--version']));
        if (!answer || (answer.ok && version.test(answer.text))) return [file, ...args];
      }
    }
    const [name = '', ...args] = commands[0] ?? [];
    if (!pinned) throw missingTool(name, install);
    const program = path.join(await this.install(pinned), REGISTRIES[pinned.registry].programs, name);
    return [...(pinned.registry === 'npm' ? [process.execPath] : []), program, ...args];
  }

  async install({ registry, spec }: PinnedPackage): Promise<string> {
    const { offline, verbose } = this.options;
    const file = saveText(await openStore(), spec.replaceAll('/', '-'), Buffer.of());
    const options = { offline, verbose, lang: REGISTRIES[registry].lang, deps: [spec] };
    const request = await requestFor(scriptFrom(Buffer.of(), file, `the helper tool ${spec}`), options, 'resolve');
    const stage = registry === 'go' ? goInstall(spec) : request.plan.stages.find(({ name }) => name === 'deps');
    try {
      if (this.onInstall && !(await findStage(request, stage as Stage))) this.onInstall(spec);
      const entry = await prepareStage(request, stage as Stage, false);
      this.entries.add(entry);
      return entryFile.work(entry);
    } catch (error) {
      if (error instanceof PolyrunError) error.details.hint ??= `put the tool on PATH yourself`;
      throw error;
    } finally {
      request.progress.end();
    }
  }

  async run([program = '', ...args]: string[], { cwd, env, input }: RunOptions): Promise<ToolResult> {
    const result = await execa(program, args, {
      cwd,
      env: { ...process.env, ...env, PWD: cwd },
      extendEnv: false,
      input: encode(input ?? ''),
      encoding: 'buffer',
      stripFinalNewline: false,
      maxBuffer: 1 << 30,
      reject: false,
    });
    const textOf = (bytes?: Uint8Array): string => decode(Buffer.from(bytes ?? [])).text;
    return {
      name: path.basename(program === process.execPath ? (args[0] ?? '') : program),
      status: result.exitCode,
      stdout: textOf(result.stdout),
      stderr: result.exitCode === undefined ? String(result.shortMessage) : textOf(result.stderr),
    };
  }
}
