// A script, or one section of a tag-line file, with a server of its own.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Diagnostic, Range } from 'vscode-languageserver-protocol';
import { documentText, userPathOf } from '../actions/workspace/describe.js';
import { OpenWorkspace, type Snapshot } from '../actions/workspace/open.js';
import { firstCodeLine, type Header, headerOf } from '../script/header.js';
import type { Part } from '../script/parts.js';
import { isInside, realPathOf } from '../util/files.js';
import { lineEndOf } from '../util/text.js';
import { Backend, type Launch } from './backend.js';
import type { Editor, TextDocument } from './editor.js';
import { type Guarded, guarded } from './edits.js';
import { pathOf, type Translation } from './translate.js';

const CREATED = 1;
const CHANGED = 2;

/** What a part needs to know of the file that it is in, and of the editor's other files. */
export interface Host {
  editor: Editor;
  document(): TextDocument;
  /** The editor's URI of a file, which it may have opened through a link. */
  uriOf(file: string): string;
  /** The view of another open script, which an edit of this part's server may reach. */
  guardOf(uri: string): Guarded | undefined;
  onDiagnostics(): void;
  /** For a file other than the script. */
  onOtherDiagnostics(backend: Backend, uri: string, diagnostics: Diagnostic[]): void;
}

export class ScriptPart {
  readonly backend: Backend;
  readonly workspace: OpenWorkspace;
  snapshot?: Snapshot;
  header: Header = { lines: [], manifests: [] };
  guard?: Guarded;
  diagnostics: Diagnostic[] = [];

  constructor(
    private readonly host: Host,
    public part: Part,
  ) {
    const { editor } = host;
    this.workspace = new OpenWorkspace((spec) => editor.inform(`installing ${spec}`));
    this.backend = new Backend(editor, {
      launch: () => this.launch(),
      toServer: (uri) => this.toServer(uri),
      toEditor: this.translation(),
      isHidden: (uri, line) => uri === host.document().uri && Boolean(this.guard?.isHidden(line)),
      onDiagnostics: (uri, diagnostics) => {
        if (uri !== host.document().uri) return host.onOtherDiagnostics(this.backend, uri, diagnostics);
        this.diagnostics = diagnostics;
        host.onDiagnostics();
      },
    });
    this.edit(part);
  }

  get firstLine(): number {
    return this.part.script.linesBefore ?? 0;
  }

  /** A section's text ends in a line end, after which the next one may start. */
  get lastLine(): number {
    const { text, section } = this.part.script;
    return this.firstLine + text.split('\n').length - (section ? 2 : 1);
  }

  /** The server is replaced when this changes. */
  get settings(): string | undefined {
    return this.snapshot && settingsOf(this.snapshot);
  }

  /** Takes the editor's text, which need not be saved. */
  edit(part: Part): void {
    this.part = part;
    const { script, options } = part;
    const header = headerOf(script, this.snapshot?.language.recipe.name ?? options.lang);
    this.header = header;
    if (!this.snapshot) return;
    const { language, workspace } = this.snapshot;
    const { uri, version, text: whole } = this.host.document();
    const { firstLine, lastLine } = this;
    const text = documentText(script, language.recipe, workspace);
    this.guard = {
      text,
      isHidden: (line) => line < firstLine || line > lastLine || header.lines.includes(line - firstLine),
      isShifted: (line) => {
        const own = header.lines.includes(line - firstLine) ? '' : script.text.split('\n')[line - firstLine];
        return own !== undefined && !text.split('\n')[line]?.startsWith(own);
      },
      firstCodeLine: firstLine + firstCodeLine(script.text, header, language.recipe.comments.line[0] as string),
      lineEnd: lineEndOf(whole),
    };
    this.backend.sync(uri, { uri: this.toServer(uri), languageId: workspace.languageId, version, text });
  }

  /** Writes the workspace for the saved text. The server is replaced if more than the code and the links have changed. */
  async update(saved: Part): Promise<void> {
    const before = this.snapshot;
    const snapshot = await this.workspace.update(saved);
    if (!snapshot) {
      // The manifest may have changed to a language that has no server.
      this.snapshot = this.guard = undefined;
      this.diagnostics = [];
      await this.close();
      if (before) this.host.onDiagnostics();
      return;
    }
    const isOther = this.settings !== settingsOf(snapshot);
    const stopped = isOther ? this.backend.reset() : undefined;
    if (isOther) this.diagnostics = [];
    this.snapshot = snapshot;
    if (isOther) this.edit(this.part);
    const { written, input } = snapshot.workspace;
    const changes = written.map((file) => ({
      uri: pathToFileURL(file).href,
      type: file === input.copy ? CHANGED : CREATED,
    }));
    if (changes.length > 0) this.backend.notify('workspace/didChangeWatchedFiles', { changes });
    await stopped;
  }

  /** Whether the file may be one that the script imports. */
  isNear(file: string): boolean {
    const { snapshot } = this;
    return (
      snapshot !== undefined &&
      isInside(realPathOf(file) ?? file, snapshot.workspace.links?.real ?? snapshot.request.base)
    );
  }

  textAt({ start, end }: Range): string {
    return (
      this.guard?.text
        .split('\n')
        [start.line]?.slice(start.character, end.line === start.line ? end.character : undefined) ?? ''
    );
  }

  toServer(uri: string): string {
    const workspace = this.snapshot?.workspace;
    const given = pathOf(uri);
    if (!workspace || given === undefined) return uri;
    if (uri === this.host.document().uri) return pathToFileURL(workspace.document).href;
    const { links } = workspace;
    const file = realPathOf(given) ?? given;
    const isLinked = links && isInside(file, links.real) && !isInside(file, this.snapshot?.request.store ?? '/');
    const linked = isLinked ? path.join(links.linked, path.relative(links.real, file)) : file;
    return pathToFileURL(realPathOf(linked) === file ? linked : file).href;
  }

  private translation(): Translation {
    const { host } = this;
    const fileOf = (uri: string): string | undefined => {
      const file = pathOf(uri);
      return file && this.snapshot && userPathOf(file, this.snapshot.workspace);
    };
    return {
      uri(uri) {
        const file = fileOf(uri);
        return file === undefined ? uri : host.uriOf(file);
      },
      edits: (edits, uri = host.document().uri) => {
        const guard = uri === host.document().uri ? this.guard : host.guardOf(uri);
        if (guard) return guarded(edits, guard);
        // What polyrun wrote is not the user's to edit.
        return isInside(pathOf(uri) ?? '', this.snapshot?.workspace.input.folder ?? '/') ? [] : edits;
      },
      // Renaming a Java class would rename the script.
      isFixed: (uri) => pathOf(uri) === this.snapshot?.workspace.document,
    };
  }

  private async launch(): Promise<Launch> {
    const { language, workspace } = this.snapshot as Snapshot;
    const { root, env, initializationOptions, settings, serverArgs = [] } = workspace;
    const words = await this.workspace.findServer(language);
    return { words: [...words, ...serverArgs], cwd: root, root, env, initializationOptions, settings };
  }

  async close(): Promise<void> {
    this.backend.documents.clear();
    await this.backend.stop();
    this.workspace.close();
  }
}

function settingsOf({ workspace: { input, written: _, files, complete, ...rest } }: Snapshot): string {
  return JSON.stringify([rest, input.deps, complete?.name, files.filter((file) => !('link' in file))]);
}
