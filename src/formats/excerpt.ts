// A manifest's text, cut out of the comments that hold it, with the way back to the script's lines and columns.
import { enforceLimit } from '../model/limits.js';
import type { Position } from '../util/text.js';
import { positionOf } from '../util/text.js';

export interface ExcerptLine {
  text: string;
  /** The line's number in the script. */
  line: number;
  /** How many characters were cut from its start. */
  cut: number;
}

export class Excerpt {
  readonly text: string;

  /** `opening` is where the manifest starts, for errors that have no better place. */
  constructor(
    readonly lines: ExcerptLine[],
    readonly opening: Position,
    ending = '\n',
  ) {
    this.text = lines.map((line) => line.text).join('\n') + ending;
    enforceLimit('manifestBytes', Buffer.byteLength(this.text), { position: opening });
  }

  at(offset: number): Position {
    return this.inScript(positionOf(this.text, offset));
  }

  inScript({ line, column }: Position): Position {
    const own = this.lines[line - 1];
    if (own) return { line: own.line, column: own.cut + column };
    const last = this.lines.at(-1);
    return last ? { line: last.line, column: last.cut + last.text.length + 1 } : this.opening;
  }
}

/** A parsed manifest, before its keys are understood. */
export interface Document {
  value: unknown;
  locate(key: (string | number)[], onName?: boolean): Promise<Position>;
}
