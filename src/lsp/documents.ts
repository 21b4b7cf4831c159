// The editor's open files, and the servers that each goes to. A script has its own, and ordinary files share one.
import { pathToFileURL } from 'node:url';
import type { Diagnostic, FileEvent } from 'vscode-languageserver-protocol';
import { HeldServer } from '../actions/workspace/open.js';
import { PolyrunError } from '../model/errors.js';
import { isScript } from '../script/parts.js';
import { isInside, readText, realPathOf } from '../util/files.js';
import { Backend, type Owner } from './backend.js';
import type { Editor, TextDocument } from './editor.js';
import { type Guarded, guarded } from './edits.js';
import { ScriptDocument, scriptOf } from './script-document.js';
import type { ScriptPart } from './script-part.js';
import { pathOf } from './translate.js';

const CHANGED = 2;

interface Open {
  document: TextDocument;
  /** Its real path, if it is a file. */
  file?: string;
  script?: ScriptDocument;
}

export class Documents {
  readonly ordinary: Backend;
  private readonly open = new Map<string, Open>();
  /** The files that a script's server has led to. It knows their packages, so it keeps them. */
  private readonly reached = new Map<string, ScriptPart>();

  constructor(
    private readonly editor: Editor,
    tool: ConstructorParameters<typeof HeldServer>[0],
  ) {
    const server = new HeldServer(tool, (spec) => editor.inform(`installing ${spec}`));
    const owner: Owner = {
      launch: async () => ({ words: await server.find(), cwd: process.cwd() }),
      toServer: (uri) => uri,
      toEditor: {
        uri: (uri) => this.uriOf(pathOf(uri), uri),
        edits: (edits, uri = '') => {
          const guard = this.guardOf(uri);
          return guard ? guarded(edits, guard) : edits;
        },
      },
      onDiagnostics: (uri, diagnostics) => this.onDiagnostics(this.ordinary, uri, diagnostics),
    };
    this.ordinary = new Backend(editor, owner);
  }

  get parts(): ScriptPart[] {
    return [...this.open.values()].flatMap(({ script }) => script?.parts.filter((part) => part.snapshot) ?? []);
  }

  get backends(): Backend[] {
    return [this.ordinary, ...this.parts.map((part) => part.backend)];
  }

  scriptAt(uri: string): ScriptDocument | undefined {
    return this.open.get(uri)?.script;
  }

  /** For a file that is no script. */
  partFor(uri: string): ScriptPart | undefined {
    const part = this.reached.get(this.open.get(uri)?.file ?? '');
    return part && this.parts.includes(part) ? part : undefined;
  }

  noteReached(uri: string, part: ScriptPart): void {
    const file = realPathOf(pathOf(uri) ?? '');
    if (file && !this.open.has(uri)) this.reached.set(file, part);
  }

  /** A server would read the other scripts from disk, and name places that their unsaved text no longer has. */
  shareScripts(part: ScriptPart | undefined): void {
    const backend = part?.backend ?? this.ordinary;
    for (const { script, document, file = '' } of this.open.values()) {
      if (!script || (part && (script.parts.includes(part) || !part.isNear(file)))) continue;
      const uri = pathToFileURL(file).href;
      if (backend.documents.has(document.uri) || readText(file) !== document.text)
        backend.sync(document.uri, { ...document, uri: part?.toServer(uri) ?? uri });
    }
  }

  private guardOf(uri: string): Guarded | undefined {
    return this.scriptAt(uri)?.parts[0]?.guard;
  }

  private uriOf(file: string | undefined, otherwise: string): string {
    return (file && [...this.open.values()].find((each) => each.file === file)?.document.uri) || otherwise;
  }

  private isScriptText(file: string | undefined, text: string): boolean {
    try {
      return file !== undefined && isScript(scriptOf(file, text), this.editor.language);
    } catch (error) {
      if (error instanceof PolyrunError) return false;
      throw error;
    }
  }

  private onDiagnostics(from: Backend, uri: string, diagnostics: Diagnostic[]): void {
    const file = pathOf(uri);
    const open = this.open.get(uri);
    if (open ? open.script : this.isScriptText(file, readText(file ?? '') ?? '')) return;
    const part = this.partFor(uri);
    // What is wrong in a package is not the user's to mend.
    if (part?.snapshot && !part.isNear(file ?? '')) return;
    if (from === (part?.backend ?? this.ordinary)) this.editor.publish(uri, diagnostics);
  }

  change(document: TextDocument): void {
    const { uri, text } = document;
    const given = pathOf(uri);
    const old = this.open.get(uri);
    // A header that is being typed may stop looking like one for a moment.
    const isOne = old?.script !== undefined || this.isScriptText(given, text);
    const open: Open = { ...old, document, file: old?.file ?? (given && (realPathOf(given) ?? given)) };
    this.open.set(uri, open);
    if (open.script) open.script.change(document);
    else if (isOne) open.script = this.openScript(given as string, document);
    else this.share(open, true);
  }

  changeText(uri: string, version: number, text: string): void {
    const old = this.open.get(uri);
    if (old) this.change({ ...old.document, version, text });
  }

  private openScript(file: string, document: TextDocument): ScriptDocument {
    for (const backend of this.backends) backend.close(document.uri);
    const others = {
      uriOf: (each: string) => this.uriOf(each, pathToFileURL(each).href),
      guardOf: this.guardOf.bind(this),
      onOtherDiagnostics: this.onDiagnostics.bind(this),
    };
    const shareAll = (): void => {
      for (const each of this.open.values()) if (!each.script) this.share(each, false);
    };
    return new ScriptDocument(this.editor, file, document, others, shareAll);
  }

  /** A script's server also sees the unsaved text of its neighbours. */
  private share({ document, file }: Open, isChanged: boolean): void {
    const { uri } = document;
    const owner = this.partFor(uri);
    for (const part of this.parts) {
      const isWanted = part === owner || (file !== undefined && part.isNear(file));
      if (isWanted && (isChanged || !part.backend.documents.has(uri)))
        part.backend.sync(uri, { ...document, uri: part.toServer(uri) });
    }
    if (!owner && (isChanged || !this.ordinary.documents.has(uri))) this.ordinary.sync(uri, document);
    if (isChanged) void (owner?.backend ?? this.ordinary).start();
  }

  save(uri: string): void {
    const open = this.open.get(uri);
    if (!open) return;
    const own = open.script?.parts.map((part) => part.backend);
    if (own) for (const backend of this.backends) if (!own.includes(backend)) backend.close(uri);
    if (open.script && this.isScriptText(pathOf(uri), open.document.text)) open.script.save();
    else if (open.script) {
      this.close(uri);
      this.change(open.document);
    } else {
      for (const backend of this.backends) backend.saved(uri);
      this.share(open, true);
    }
    this.tellScripts([{ uri, type: CHANGED }], true);
  }

  filesChanged(changes: FileEvent[]): void {
    this.ordinary.notify('workspace/didChangeWatchedFiles', { changes });
    this.tellScripts(
      changes,
      changes.some(({ type }) => type !== CHANGED),
    );
  }

  private tellScripts(changes: FileEvent[], mayBeNew: boolean): void {
    for (const { script, document } of this.open.values()) {
      for (const part of script?.parts ?? []) {
        const store = part.snapshot?.request.store ?? '/';
        const isOther = ({ uri }: FileEvent): boolean => uri !== document.uri && !isInside(pathOf(uri) ?? store, store);
        const own = changes.filter(isOther);
        if (own.length === 0) continue;
        if (mayBeNew && own.some(({ uri }) => part.isNear(pathOf(uri) ?? ''))) script?.refresh();
        part.backend.notify('workspace/didChangeWatchedFiles', {
          changes: own.map((each) => ({ ...each, uri: part.toServer(each.uri) })),
        });
      }
    }
  }

  close(uri: string): void {
    const script = this.scriptAt(uri);
    this.open.delete(uri);
    void script?.close();
    for (const backend of this.backends) backend.close(uri);
  }

  async closeAll(): Promise<void> {
    const scripts = [...this.open.values()].flatMap(({ script }) => script?.close() ?? []);
    this.open.clear();
    await Promise.all([this.ordinary.stop(), ...scripts]);
  }
}
