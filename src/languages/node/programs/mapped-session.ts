// Stands between a debugger and a program, so that the debugger sees TypeScript's source in place of its translation.
import fs from 'node:fs';
import type { Debugger } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import { SourceMaps } from './source-maps.js';

/** A message of the inspector's protocol. */
interface Message {
  id?: number;
  method?: string;
  params?: unknown;
  result?: unknown;
}

/** A breakpoint in a file that is not loaded yet, and so has no map. */
interface Waiting {
  wanted: Debugger.SetBreakpointByUrlParameterType;
  /** The inspector's id for it, once it has been placed. */
  placed?: string;
}

/** Above any that the debugger uses. */
const FIRST_OWN_ID = 2 ** 30;
const TYPED_NAME = /\.([cm]?ts|[jt]sx)\$?$/;

export class MappedSession {
  private readonly maps = new SourceMaps();
  private readonly answers = new Map<number, (result?: { breakpointId: string }) => void>();
  private readonly waiting = new Map<string, Waiting>();
  /** The breakpoints at the start of files, by which the waiting ones are placed in time. */
  private readonly atStart = new Set<string>();
  private nextId = FIRST_OWN_ID;
  private hasReachedSource = false;

  constructor(
    private readonly toProgram: (message: Message) => void,
    private readonly toDebugger: (message: Message) => void,
  ) {}

  fromProgram(message: Message): void {
    const { id = 0, method, params } = message;
    if (id >= FIRST_OWN_ID) {
      this.answers.get(id)?.(message.result as { breakpointId: string });
      this.answers.delete(id);
      return;
    }
    if (method === 'Debugger.scriptParsed') this.maps.note(params as Debugger.ScriptParsedEventDataType);
    if (method === 'Debugger.paused' && this.goesOn(params as Debugger.PausedEventDataType)) return;
    const revive = (_: string, value: Debugger.Location): unknown =>
      typeof value?.lineNumber === 'number' ? (this.maps.inSource(value) ?? value) : value;
    this.toDebugger(JSON.parse(JSON.stringify(message), revive));
  }

  fromDebugger(message: Message): void {
    const result = this.answer(message);
    if (result) this.toDebugger({ id: message.id, result });
    else this.toProgram(message);
  }

  /** Undefined for a request that the program is to answer, perhaps with its place changed. */
  private answer({ method, params }: Message): object | undefined {
    if (method === 'Debugger.getScriptSource') {
      const url = this.maps.scripts.get((params as Debugger.GetScriptSourceParameterType).scriptId)?.url;
      if (url) return { scriptSource: fs.readFileSync(url.startsWith('file:') ? fileURLToPath(url) : url, 'utf8') };
    } else if (method === 'Debugger.setBreakpoint') {
      const wanted = params as Debugger.SetBreakpointParameterType;
      wanted.location = this.maps.inTranslation(wanted.location);
    } else if (method === 'Debugger.setBreakpointByUrl') {
      const wanted = params as Debugger.SetBreakpointByUrlParameterType;
      if (TYPED_NAME.test(wanted.urlRegex ?? '')) return { breakpointId: this.wait(wanted), locations: [] };
    } else if (method === 'Debugger.removeBreakpoint') {
      const { breakpointId } = params as Debugger.RemoveBreakpointParameterType;
      const placed = this.waiting.get(breakpointId)?.placed;
      if (placed) this.ask('Debugger.removeBreakpoint', { breakpointId: placed });
      if (this.waiting.delete(breakpointId)) return {};
    }
    return undefined;
  }

  private ask(method: string, params?: object, onBreakpoint?: (id: string) => void): void {
    const id = this.nextId++;
    this.answers.set(id, (result) => result && onBreakpoint?.(result.breakpointId));
    this.toProgram({ id, method, params });
  }

  private wait(wanted: Waiting['wanted']): string {
    const name = `waiting:${this.nextId}`;
    this.waiting.set(name, { wanted });
    this.ask('Debugger.setBreakpointByUrl', { urlRegex: wanted.urlRegex, lineNumber: 0 }, (id) => this.atStart.add(id));
    return name;
  }

  private placeWaiting(scriptId: string): void {
    const url = this.maps.scripts.get(scriptId)?.url ?? '';
    for (const each of this.waiting.values()) {
      const { urlRegex = '', lineNumber, condition } = each.wanted;
      if (!new RegExp(urlRegex).test(url)) continue;
      const location = this.maps.inTranslation({ scriptId, lineNumber });
      this.ask('Debugger.setBreakpoint', { location, condition }, (placed) => Object.assign(each, { placed }));
    }
  }

  /** Moves on from a pause that is not the user's, and says whether it did. */
  private goesOn({ callFrames, hitBreakpoints = [] }: Debugger.PausedEventDataType): boolean {
    const [own, caller] = callFrames.map(({ location }) => location);
    if (!own) return false;
    if (hitBreakpoints.some((id) => this.atStart.has(id))) {
      this.placeWaiting(own.scriptId);
      this.ask('Debugger.resume');
      return true;
    }
    this.hasReachedSource ||= !this.maps.scripts.has(own.scriptId) || this.maps.inSource(own) !== undefined;
    if (this.hasReachedSource) return false;
    // A translation starts with a wrapper and esbuild's helpers.
    this.ask(caller?.scriptId === own.scriptId ? 'Debugger.stepOver' : 'Debugger.stepInto');
    return true;
  }
}
