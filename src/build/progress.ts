// All that a build says while it works: a line on a terminal once it is slow, and everything under --verbose.
import fs from 'node:fs';
import tty from 'node:tty';
import { writeError } from '../util/terminal.js';

const QUIET_MS = 1000;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

export class Progress {
  private readonly startedAt: number = Date.now();
  private timer?: NodeJS.Timeout;
  private isDrawn = false;
  private activity = '';
  private detail = '';

  constructor(
    private readonly isVerbose: boolean,
    readonly showsOutput: boolean,
  ) {}

  private get isShown(): boolean {
    return !this.showsOutput && tty.isatty(2) && process.env.TERM !== 'dumb';
  }

  get isWatched(): boolean {
    return this.isShown || this.showsOutput;
  }

  begin(activity: string): void {
    if (activity !== this.activity) this.note(activity);
    this.activity = activity;
    this.detail = '';
    if (this.isShown) this.timer ??= setInterval(() => this.draw(), REDRAW_MS).unref();
  }

  note(message: string): void {
    if (this.isVerbose) writeError(`polyrun: ${message}\n`);
  }

  /** Whole lines that a tool printed. */
  output(text: string): void {
    if (this.showsOutput) writeError(text);
    // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being removed
    const plain = text.replace(/\x1b\[[0-9;?]*[A-Za-z]|[\0-\x09\x0b-\x1f]/g, '');
    this.detail = plain.trim().split('\n').at(-1)?.trim() || this.detail;
  }

  end(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    if (this.isDrawn) fs.writeSync(2, CLEAR_LINE);
    this.isDrawn = false;
  }

  private draw(): void {
    const elapsed = Date.now() - this.startedAt;
    if (elapsed < QUIET_MS) return;
    const line = `polyrun: ${this.activity} (${Math.floor(elapsed / 1000)} s)${this.detail && `  ${this.detail}`}`;
    writeError(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.isDrawn = true;
  }
}
