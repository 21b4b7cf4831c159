// A script that is open in the editor: its parts, its diagnostics, and the question whether to install its dependencies.
import path from 'node:path';
import type { CodeAction, Diagnostic, Range } from 'vscode-languageserver-protocol';
import { textWithDependency } from '../actions/add.js';
import { hasLock, lockScript } from '../actions/lock.js';
import { PolyrunError } from '../model/errors.js';
import type { Script } from '../model/script.js';
import type { Options } from '../model/settings.js';
import { scriptFrom } from '../script/find.js';
import { headerOf } from '../script/header.js';
import { fallbackOptions, type Part, partsOf } from '../script/parts.js';
import { realPathOf } from '../util/files.js';
import { stampAt } from '../util/stamp.js';
import { type Action, commandName } from './commands.js';
import type { Editor, TextDocument } from './editor.js';
import { editsBetween } from './edits.js';
import { diagnosticAt, diagnosticOf, manifestDiagnostics, Severity } from './manifest-diagnostics.js';
import { type Host, ScriptPart } from './script-part.js';

const TYPING_MS = 200;
const NOT_INSTALLED = "the script's dependencies are not installed";

/** What is known of a set of dependencies that the cache lacks. */
type Consent = 'asked' | 'declined' | 'agreed' | { failure: unknown };

export function scriptOf(file: string, text: string): Script {
  const real = realPathOf(file) ?? path.join(realPathOf(path.dirname(file)) ?? path.dirname(file), path.basename(file));
  return scriptFrom(Buffer.from(text), real, file, stampAt(real) ?? 'unsaved');
}

export class ScriptDocument {
  parts: ScriptPart[] = [];
  script: Script;
  options: Options = {};
  /** Resolves when the workspaces are as the last save has them. */
  ready: Promise<void> = Promise.resolve();
  private saved: Part[] = [];
  private ownDiagnostics: Diagnostic[] = [];
  private readonly failures = new Map<ScriptPart, unknown>();
  private readonly consents = new Map<string, Consent>();
  /** The text that `add` gave the editor. Its user has agreed to those dependencies. */
  private added?: string;
  private timer?: NodeJS.Timeout;
  private isClosed = false;
  private isInstalling = false;
  private readonly onInstall = new Set<() => void>();
  private readonly host: Host;

  constructor(
    private readonly editor: Editor,
    private readonly file: string,
    private document: TextDocument,
    others: Pick<Host, 'uriOf' | 'guardOf' | 'onOtherDiagnostics'>,
    private readonly onReady: () => void,
  ) {
    this.script = scriptOf(file, document.text);
    const uriOf = (each: string): string => (each === this.script.path ? this.document.uri : others.uriOf(each));
    this.host = { ...others, uriOf, editor, document: () => this.document, onDiagnostics: () => this.publish() };
    this.save();
  }

  partAt(line: number | undefined): ScriptPart | undefined {
    const served = this.parts.filter((each) => each.snapshot);
    if (line === undefined) return served[0];
    return this.parts.find(({ firstLine, lastLine }) => line >= firstLine && line <= lastLine);
  }

  /** For what needs no packages. */
  readyOrInstalling(): Promise<void> {
    return new Promise((resolve) => {
      if (this.isInstalling) return resolve();
      this.onInstall.add(resolve);
      void this.ready.then(resolve).then(() => this.onInstall.delete(resolve));
    });
  }

  /** Undefined while a tag line is unfinished. */
  private partsNow(): Part[] | undefined {
    try {
      return partsOf(this.script, this.options);
    } catch (error) {
      if (error instanceof PolyrunError) return undefined;
      throw error;
    }
  }

  change(document: TextDocument): void {
    this.document = document;
    this.script = scriptOf(this.file, document.text);
    const parts = this.partsNow();
    const isSame = parts?.length === this.parts.length;
    for (const [index, part] of (isSame ? parts : []).entries()) this.parts[index]?.edit(part);
    this.wake();
    clearTimeout(this.timer);
    // Until the manifest can be read there is no server, so it is tried again without a save.
    const isStuck = !isSame || this.parts.some((part) => !part.snapshot && this.failures.has(part));
    this.timer = setTimeout(() => (isStuck ? this.save() : this.diagnose()), TYPING_MS);
  }

  save(): void {
    this.inTurn(async () => {
      this.options = await fallbackOptions(this.script, this.editor.language);
      this.saved = this.partsNow() ?? this.saved;
      await Promise.all(this.parts.splice(this.saved.length).map((part) => part.close()));
      for (const [index, part] of this.saved.entries()) {
        this.parts[index] ??= new ScriptPart(this.host, part);
        this.parts[index].edit(part);
      }
      for (const [key, consent] of this.consents) if (typeof consent === 'object') this.consents.delete(key);
      const isAgreed = this.added !== undefined && this.headerIn(this.added) === this.headerIn(this.document.text);
      if (isAgreed && (await hasLock(this.script, this.options))) await lockScript(this.file, this.options);
      await this.updateParts(isAgreed);
      if (isAgreed) this.added = undefined;
      for (const part of this.parts) part.backend.saved(this.document.uri);
      this.wake();
      await this.diagnose();
    });
  }

  private headerIn(text: string): string {
    const script = scriptOf(this.file, text);
    const { lines } = headerOf(script, this.parts[0]?.snapshot?.language.recipe.name);
    return script.text
      .split('\n')
      .filter((_, index) => lines.includes(index))
      .join('\n');
  }

  /** A file near the script has come or gone. */
  refresh(): void {
    this.inTurn(async () => {
      const before = this.parts.map((part) => part.settings);
      await this.updateParts(false);
      // The server has then been stopped, and the editor still shows what it said.
      if (this.parts.some((part, index) => part.settings !== before[index])) this.wake();
    });
  }

  private inTurn(action: () => Promise<void>): void {
    this.ready = this.ready
      .then(() => (this.isClosed ? undefined : action()))
      .catch((error) => this.editor.showError(error));
  }

  private async updateParts(isAgreed: boolean): Promise<void> {
    for (const [index, part] of this.parts.entries()) {
      const saved = this.saved[index] as Part;
      try {
        await part.update(saved);
        this.failures.delete(part);
      } catch (error) {
        if (!(error instanceof PolyrunError)) throw error;
        this.failures.set(part, error);
        continue;
      }
      const key = part.snapshot?.uninstalled;
      if (key !== undefined && (isAgreed || this.consents.get(key) === 'agreed'))
        await this.installFor(part, saved, key);
      else if (key !== undefined && !this.consents.has(key)) void this.ask(part, key);
    }
    this.onReady();
  }

  private async ask({ snapshot }: ScriptPart, key: string): Promise<void> {
    this.consents.set(key, 'asked');
    const names = snapshot?.request.plan.stages.flatMap(({ blame = [] }) => blame.map(({ name }) => name)) ?? [];
    const listed = names.length > 0 ? ` (${names.join(', ')})` : '';
    const question = `install the dependencies of ${path.basename(this.file)}${listed}? That may run their code.`;
    const isAgreed = await this.editor.ask(question, 'Install', 'Not now');
    if (this.consents.get(key) === 'asked') this.consents.set(key, isAgreed ? 'agreed' : 'declined');
    this.proceed();
  }

  private proceed(): void {
    this.inTurn(async () => {
      await this.updateParts(false);
      this.wake();
      this.publish();
    });
  }

  private async installFor(part: ScriptPart, saved: Part, key: string): Promise<void> {
    this.isInstalling = true;
    for (const resolve of this.onInstall) resolve();
    try {
      if (part.snapshot) await part.workspace.install(part.snapshot);
      await part.update(saved);
      this.consents.delete(key);
    } catch (failure) {
      if (!(failure instanceof PolyrunError)) throw failure;
      this.consents.set(key, { failure });
    } finally {
      this.isInstalling = false;
    }
  }

  private consentOf({ snapshot }: ScriptPart): Consent | undefined {
    return snapshot?.uninstalled === undefined ? undefined : (this.consents.get(snapshot.uninstalled) ?? 'asked');
  }

  /** A server without the packages would only have false things to say, so it waits for the answer. */
  private isWaiting(part: ScriptPart): boolean {
    return ['asked', 'agreed'].includes(this.consentOf(part) as string);
  }

  private wake(): void {
    for (const part of this.parts)
      if (part.snapshot && !this.isWaiting(part) && !this.isClosed) void part.backend.start();
  }

  private async diagnose(): Promise<void> {
    const { script } = this;
    const diagnostics = await manifestDiagnostics(script, this.options);
    const isNews = JSON.stringify(diagnostics) !== JSON.stringify(this.ownDiagnostics);
    if (script !== this.script) return;
    this.ownDiagnostics = diagnostics;
    if (isNews || this.failures.size > 0 || this.parts.some((part) => this.consentOf(part))) this.publish();
  }

  private publish(): void {
    const all = [
      ...this.ownDiagnostics,
      ...this.parts.flatMap((part) => [...this.noticesOf(part), ...this.findingsOf(part)]),
    ];
    if (!this.isClosed) this.editor.publish(this.document.uri, all);
  }

  private noticesOf(part: ScriptPart): Diagnostic[] {
    const line = part.firstLine + (part.header.manifests[0]?.position.line ?? 1) - 1;
    const consent = this.consentOf(part);
    const failure = typeof consent === 'object' ? consent.failure : !part.snapshot && this.failures.get(part);
    if (failure && this.ownDiagnostics.length === 0) return [diagnosticOf(failure, this.script, line)];
    return consent === 'declined' ? [diagnosticAt(this.script, line, 0, Severity.information, NOT_INSTALLED)] : [];
  }

  private findingsOf(part: ScriptPart): Diagnostic[] {
    const server = part.snapshot?.language.tooling.server;
    if (!server || this.isWaiting(part)) return [];
    const isTrue = (each: Diagnostic): boolean => {
      const { line } = each.range.start;
      if (line <= part.lastLine && part.guard?.isHidden(line)) return false;
      return (
        !server.isFalse?.(complaintOf(each, part)) &&
        !(this.consentOf(part) && server.missingPackage?.(complaintOf(each, part)))
      );
    };
    // A `main` that polyrun added ends after the script does.
    const end = { line: part.lastLine, character: 0 };
    const inside = ({ start, end: own }: Range): Range => ({
      start: start.line > end.line ? end : start,
      end: own.line > end.line ? end : own,
    });
    return part.diagnostics.filter(isTrue).map((each) => ({ ...each, range: inside(each.range) }));
  }

  /** polyrun's own, for the lines of `range`. */
  actionsFor(range: Range): CodeAction[] {
    const part = this.partAt(range.start.line);
    const action = (title: string, name: Action, ...args: string[]): CodeAction => ({
      title,
      kind: 'quickfix',
      command: { title, command: commandName(name, this.editor.language), arguments: [this.document.uri, ...args] },
    });
    if (!part?.snapshot) return [];
    if (this.consentOf(part)) return [action("Install the script's dependencies", 'install')];
    const { language, request } = part.snapshot;
    if (request.script.section || request.manifest.build || request.manifest.scriptisto) return [];
    const near = part.diagnostics.filter(
      (each) => each.range.start.line <= range.end.line && each.range.end.line >= range.start.line,
    );
    const byName = new Map(
      near.map((each) => [language.tooling.server?.missingPackage?.(complaintOf(each, part)), each]),
    );
    return [...byName].flatMap(([name, cause]) =>
      name ? { ...action(`Add ${name} to the script's dependencies`, 'add', name), diagnostics: [cause] } : [],
    );
  }

  install(): Promise<void> {
    for (const { snapshot } of this.parts) if (snapshot?.uninstalled) this.consents.set(snapshot.uninstalled, 'agreed');
    this.proceed();
    return this.ready;
  }

  async add(name: string): Promise<void> {
    const { uri, text } = this.document;
    const changed = await textWithDependency(this.script, name, this.options);
    if (this.document.text !== text)
      throw new PolyrunError(`${path.basename(this.file)} changed meanwhile`, { hint: 'try again' });
    this.added = changed;
    await this.editor.connection.sendRequest('workspace/applyEdit', {
      label: `Add ${name}`,
      edit: { changes: { [uri]: editsBetween(text, changed) } },
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.editor.publish(this.document.uri, []);
    await Promise.all(this.parts.map((part) => part.close()));
    // An update that was under way may have taken a folder.
    void this.ready.then(() => Promise.all(this.parts.map((part) => part.close())));
  }
}

function complaintOf(
  { message, code, range }: Diagnostic,
  part: ScriptPart,
): { message: string; code?: string | number; text: string } {
  return { message: typeof message === 'string' ? message : '', code, text: part.textAt(range) };
}
