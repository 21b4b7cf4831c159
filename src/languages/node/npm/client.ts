// Runs npm in a stage's folder, and reads its answers.
import fs from 'node:fs';
import path from 'node:path';
import { type JobContext, runProcess } from '../../../build/step-api.js';
import { PolyrunError } from '../../../model/errors.js';
import { Place } from '../../../model/plan.js';
import { readText } from '../../../util/files.js';
import { type Lock, PINS, readLock } from './lock.js';

/** Neither the user's settings nor those of an npm that called the script may turn this into another kind of install. */
const INSTALL_FLAGS = [
  '--dry-run=false',
  '--save=true',
  '--package-lock=true',
  '--lockfile-version=3',
  '--omit-lockfile-registry-resolved=false',
  '--install-links=false',
  '--foreground-scripts=false',
  '--no-audit',
  '--no-fund',
];

export interface Settings {
  'npm-version': string;
  userconfig: string;
  globalconfig: string;
  os: string | null;
  cpu: string | null;
  libc?: string | null;
  'allow-scripts'?: string | string[];
  'allow-git'?: string;
  'allow-remote'?: string;
}

export interface InstallReport {
  /** Packages whose install scripts nobody has allowed. npm 11 runs those all the same. */
  unreviewedScripts?: { name: string; path: string }[];
}

export class NpmError extends PolyrunError {
  constructor(
    cause: PolyrunError,
    readonly report: { code?: string; detail?: string },
  ) {
    super(cause.message, cause.details);
  }
}

function parsed<Answer>(text: string | undefined): Answer | undefined {
  try {
    return JSON.parse(text ?? '');
  } catch {
    return undefined;
  }
}

export class Npm {
  private asked?: Promise<Settings>;

  constructor(private readonly context: JobContext) {}

  /** Asked only where it matters, since each start of npm takes a while. */
  settings(): Promise<Settings> {
    this.asked ??= this.json(['config', 'list']);
    return this.asked;
  }

  /** Whether a file or variable of the user's has the setting. Only the plain listing leaves defaults out. */
  async isSet(setting: string): Promise<boolean> {
    const lines = (await this.run(['config', 'list', '--json=false', '--long=false'])).split('\n');
    return lines.some((line) => line.startsWith(`${setting} = `));
  }

  /** From version 12, npm blocks what it has not been told to allow. */
  async blocksByDefault(): Promise<boolean> {
    return Number.parseInt((await this.settings())['npm-version'], 10) >= 12;
  }

  install(flags: string[], isLockOnly: boolean): Promise<InstallReport> {
    return this.json(['install', ...INSTALL_FLAGS, `--package-lock-only=${isLockOnly}`, ...flags]);
  }

  /** The tree that the last install arrived at. */
  lock(): Lock {
    const lock = readLock(this.context.work);
    if (!lock) throw new PolyrunError(`${this.context.label} failed: npm did not list the packages in ${PINS}`);
    return lock;
  }

  private async json<Answer>(words: string[]): Promise<Answer> {
    const output = await this.run([...words, '--json']);
    // The `prepare` script of a linked folder may print before it.
    const answer = parsed<Answer>(output.slice(output.lastIndexOf('{\n  "')));
    if (answer) return answer;
    throw new PolyrunError(`${this.context.label} failed: 'npm ${words[0]}' did not answer in JSON`, { output });
  }

  private async run(words: string[]): Promise<string> {
    const { places, entry, work } = this.context;
    const stdout = path.join(entry, 'answer');
    const here = [`--prefix=${work}`, '--global=false', '--location=project'];
    const quiet = ['--no-update-notifier', '--loglevel=error'];
    try {
      await runProcess(this.context, [places[Place.tool('npm')] as string, ...words, ...here, ...quiet], { stdout });
      return readText(stdout) ?? '';
    } catch (error) {
      const report = parsed<{ error?: NpmError['report'] }>(readText(stdout))?.error;
      throw report && error instanceof PolyrunError ? new NpmError(error, report) : error;
    } finally {
      fs.rmSync(stdout, { force: true });
    }
  }
}
