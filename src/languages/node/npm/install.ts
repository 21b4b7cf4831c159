// Installs a set of packages, or resolves it for a lock file.
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../../build/step-api.js';
import { PolyrunError } from '../../../model/errors.js';
import { realPathOf } from '../../../util/files.js';
import { quote } from '../../../util/shell.js';
import { damagedLock, outdatedLock } from '../../lock-file.js';
import { noteBlocked } from './blocked.js';
import { type InstallReport, Npm, NpmError } from './client.js';
import { hasLocalTarball, type Lock, type LockedPackage, nameAt, PINS, readLock, type Specs } from './lock.js';
import { displacedPins, type Project, pinnedProject, pinsThatFit, withLocalPackages, withTagsAgain } from './pins.js';
import { platformOf } from './platform.js';
import {
  indirectAddresses,
  permissionsFor,
  SOURCE_SETTINGS,
  type SourceSetting,
  settingsFor,
  trustHint,
} from './trust.js';
import { differences, lostOptionals } from './verify.js';

/** The stage's folder has the pins, if there are any. */
export interface InstallStep {
  dependencies: Specs;
  /** Those of them that were given no version, and so have `latest`. */
  open: string[];
  /** The packages whose pins are to go. */
  upgraded: string[];
  trusted: string[];
  isLocking: boolean;
}

/** The one layout in which packages are where a lock says. */
const LAYOUT_FLAGS = ['--install-strategy=hoisted', '--legacy-bundling=false', '--global-style=false'];
/** No setting of the user's may take from what is locked, or hold back a version for its age. */
const EXACT_FLAGS = ['--include=optional', '--include=peer', '--legacy-peer-deps=false', '--before=null'];
const REFUSALS: Record<string, SourceSetting> = { EALLOWGIT: 'allow-git', EALLOWREMOTE: 'allow-remote' };

export function install(step: InstallStep, context: JobContext): Promise<void> {
  return new Installer(step, context).run();
}

class Installer {
  private readonly npm: Npm;
  /** Where npm's own default has been set aside. */
  private readonly sources: Map<SourceSetting, string> = new Map();
  private flags: string[] = [];

  constructor(
    private readonly step: InstallStep,
    private readonly context: JobContext,
  ) {
    this.npm = new Npm(context);
  }

  async run(): Promise<void> {
    const { dependencies, open, upgraded, trusted, isLocking } = this.step;
    let pins = this.readPins();
    if (pins && isLocking) pins = pinsThatFit(pins, dependencies, open, upgraded);
    if (pins || isLocking) this.flags = [...LAYOUT_FLAGS, ...(isLocking ? [] : EXACT_FLAGS)];
    const projectWith = (lock: Lock | undefined): Project =>
      lock ? pinnedProject(dependencies, lock, !isLocking) : { dependencies };

    let project = projectWith(pins);
    if (pins && hasLocalTarball(dependencies)) {
      pins = withLocalPackages(pins, await this.resolve(project));
      project = projectWith(pins);
    }
    if (isLocking) {
      const made = await this.resolveKeeping(project);
      return this.write(PINS, pins ? withTagsAgain(made, pins, dependencies) : made);
    }
    // Where a trusted package comes from is known only once the tree is.
    if (trusted.length > 0) project = { ...project, lock: await this.resolve(project) };
    const report = await this.install(project, false);
    const made = this.npm.lock();
    if (pins) await this.verify(pins, made);
    await this.noteBlockedScripts(report, made);
  }

  private readPins(): Lock | undefined {
    if (!fs.existsSync(path.join(this.context.work, PINS))) return undefined;
    try {
      const pins = readLock(this.context.work);
      if (pins && Object.values(pins.packages).every((entry) => entry?.constructor === Object)) return pins;
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
    throw damagedLock(this.context.script);
  }

  private write(name: string, value: unknown): void {
    fs.writeFileSync(path.join(this.context.work, name), `${JSON.stringify(value, null, 2)}\n`);
  }

  /** Works the tree out, and installs nothing. */
  private async resolve(project: Project): Promise<Lock> {
    await this.install(project, true);
    const lock = this.npm.lock();
    // npm can only allow all of a kind, so the names are checked here.
    for (const { name, spec } of indirectAddresses(lock, this.step.dependencies)) {
      const isLetThrough = settingsFor(spec).some((setting) => this.sources.get(setting) === 'all');
      if (isLetThrough && !this.step.trusted.includes(name)) throw this.untrusted(name, spec);
    }
    return lock;
  }

  /** To save a second copy, npm moves a package to the version that another one needs. Only a peer has to be shared. */
  private async resolveKeeping(project: Project): Promise<Lock> {
    const made = await this.resolve(project);
    const held = displacedPins(project, made);
    if (Object.keys(held).length === 0) return made;
    try {
      const kept = await this.resolve({ ...project, dependencies: { ...project.dependencies, ...held } });
      kept.packages[''] = made.packages[''] as LockedPackage;
      return kept;
    } catch (error) {
      if (error instanceof NpmError && error.report.code === 'ERESOLVE') return made;
      throw error;
    }
  }

  private async install(project: Project, isLockOnly: boolean): Promise<InstallReport> {
    const { dependencies, lock } = project;
    const folder = fs.realpathSync(this.context.work);
    const { fields, settings } = permissionsFor(this.step.dependencies, this.step.trusted, lock, folder);
    for (const setting of SOURCE_SETTINGS) await this.allow(setting, settings[setting]);
    // The field takes the place of the user's own list.
    const allowScripts = fields.allowScripts && { ...(await this.allowedByUser()), ...fields.allowScripts };
    this.write('package.json', { name: 'polyrun-script', private: true, dependencies, allowScripts });
    if (lock) this.write(PINS, lock);
    const sources = [...this.sources].map(([setting, value]) => `--${setting}=${value}`);
    try {
      return await this.npm.install(
        [...this.flags, ...sources, ...(isLockOnly ? ['--ignore-scripts'] : [])],
        isLockOnly,
      );
    } catch (error) {
      if (!(error instanceof NpmError)) throw error;
      await this.allowOrExplain(error);
      // Nothing is installed under the wider setting before the tree has been looked over.
      return this.install(isLockOnly ? project : { dependencies, lock: await this.resolve(project) }, isLockOnly);
    }
  }

  private async allowedByUser(): Promise<Record<string, boolean>> {
    const lists = [(await this.npm.settings())['allow-scripts'] ?? []].flat();
    const names = lists.flatMap((list) => list.split(',')).map((name) => name.trim());
    return Object.fromEntries(names.filter(Boolean).map((name) => [name, true]));
  }

  private async isBlockedByDefault(setting: SourceSetting): Promise<boolean> {
    if (this.sources.has(setting)) return true;
    return (await this.npm.settings())[setting] === 'none' && !(await this.npm.isSet(setting));
  }

  /** Only npm's default gives way. A setting of the user's stands. */
  private async allow(setting: SourceSetting, value: string | undefined): Promise<void> {
    if (value && this.sources.get(setting) !== 'all' && (await this.isBlockedByDefault(setting)))
      this.sources.set(setting, value);
  }

  /** Returns only if npm refused a trusted package, and will not do so again. */
  private async allowOrExplain(error: NpmError): Promise<void> {
    const { code = '', detail = '' } = error.report;
    if (code === 'ESTRICTALLOWSCRIPTS') error.details.hint = "name those that you trust in the script's 'trusted-deps'";
    const setting = REFUSALS[code];
    if (!setting) throw error;
    if (!(await this.isBlockedByDefault(setting))) {
      error.details.hint = `your npm configuration forbids it: change '${setting}' there`;
      throw error;
    }
    const [, name, spec] = /"((?:@[^/"]+\/)?[^@":]+)@([^"]+)"/.exec(detail) ?? [];
    if (!name || !spec || this.sources.get(setting) === 'all') throw error;
    if (!this.step.trusted.includes(name)) throw this.untrusted(name, spec);
    this.sources.set(setting, 'all');
  }

  private untrusted(name: string, spec: string): PolyrunError {
    const problem = `npm blocks ${name}, which comes from ${spec} and not from your registry`;
    return new PolyrunError(`${this.context.label} failed: ${problem}`, { hint: trustHint(this.step.trusted, [name]) });
  }

  private async verify(pins: Lock, made: Lock): Promise<void> {
    const { work, label, script } = this.context;
    const found = differences(pins, made, work);
    if (found.length === 0) found.push(...(await lostOptionals(pins, work, () => platformOf(this.npm, this.context))));
    const [first] = found;
    if (!first) return;
    // npm passes over an optional package that it blocks.
    const address = indirectAddresses(pins, this.step.dependencies).find(({ name }) => name === first.name);
    if (first.mayPass && address && !this.step.trusted.includes(address.name) && (await this.npm.blocksByDefault()))
      throw this.untrusted(address.name, address.spec);
    const problem = `${first.name} ${first.problem}${found.length > 1 ? ` (and ${found.length - 1} more)` : ''}`;
    const afresh = `polyrun lock --force ${quote(script.invoked)}`;
    if (first.mayPass) {
      const hint = `try again when the registry can be reached, or if the package is gone, run: ${afresh}`;
      throw new PolyrunError(`${label} failed: ${problem}`, { hint });
    }
    const error = outdatedLock(script, `does not match what npm installed: ${problem}`);
    // Locking the same list again would keep these pins as they are.
    if (!hasLocalTarball(this.step.dependencies)) error.details.hint = `run: ${afresh}`;
    throw error;
  }

  private async noteBlockedScripts({ unreviewedScripts = [] }: InstallReport, made: Lock): Promise<void> {
    if (unreviewedScripts.length === 0 || !(await this.npm.blocksByDefault())) return;
    const folder = fs.realpathSync(this.context.work);
    const entries = Object.entries(made.packages);
    // By the name under which it is asked for, which for an alias or a link is not its own.
    const names = unreviewedScripts.map((blocked) => {
      // npm hides what looks like a secret, also in a path.
      const real = realPathOf(blocked.path);
      if (real === undefined) return blocked.name;
      const place = path.relative(folder, real);
      const [linked] = entries.find(([, { link, resolved }]) => link && resolved === place) ?? [];
      return nameAt(linked ?? place);
    });
    noteBlocked([...new Set(names)].sort(), await this.npm.settings(), this.context);
  }
}
