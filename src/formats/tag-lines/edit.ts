// Changes to a tag-line file that touch only the lines that they must.
import { errorAt, PolyrunError } from '../../model/errors.js';
import { DEFAULT_HEAD, PLACEHOLDER, referencesOf, type Section, type SectionFile } from '../../model/sections.js';
import { lineEndOf } from '../../util/text.js';
import { linesOf } from '../edits/block.js';
import { isTagLine } from './read.js';

/** A section's lines with their ends. `was` is absent for a new one. */
interface Piece {
  was?: Section;
  lines: string[];
  /** A new body came with its last line end, which stays even where the file had none. */
  hasOwnEnd?: boolean;
}

export class SectionEditor {
  private readonly preface: string[];
  private readonly pieces: Piece[];
  private readonly end: string;
  private readonly head: string;
  private readonly isUnfinished: boolean;

  /** `text` has its own line ends. */
  constructor(text: string, { sections, options }: SectionFile) {
    this.end = lineEndOf(text);
    this.head = options.head ?? DEFAULT_HEAD;
    this.isUnfinished = text !== '' && !text.endsWith('\n');
    const lines = linesOf(this.isUnfinished ? text + this.end : text);
    this.preface = lines.slice(0, (sections[0]?.line ?? lines.length + 1) - 1);
    this.pieces = sections.map((was) => ({ was, lines: lines.slice(was.line - 1, was.line + was.body.length) }));
  }

  /** The head may be left off. */
  tagLine(tag: string): string {
    const line = tag.startsWith(this.head) ? tag : `${this.head} ${tag.trim()}`;
    if (/[\r\n]/.test(line) || !isTagLine(line, this.head)) throw new PolyrunError(`'${tag}' is not one tag line`);
    return line;
  }

  /**
   * The body keeps its own line ends, and `name` is where it comes from. With `isSpaced`, an empty line goes on each
   * side of the tag line.
   */
  add(tag: string, body: string, name: string, { at = this.pieces.length + 1, isSpaced = false } = {}): void {
    const lines = linesOf(body);
    const clash = lines.findIndex((line) => isTagLine(line.replace(/\r?\n$/, ''), this.head));
    if (clash >= 0) {
      const hint = 'indent it, or give the file another tag head with --head';
      throw new PolyrunError('this line would start a section', {
        file: name,
        position: { line: clash + 1, column: 1 },
        hint,
      });
    }
    if (isSpaced && !this.isUnfinished) (this.pieces.at(-1)?.lines ?? this.preface).push(this.end);
    const own = [this.tagLine(tag), ...(isSpaced ? [''] : []), ...lines];
    this.pieces.splice(at - 1, 0, {
      lines: own.map((line) => (line.endsWith('\n') ? line : line + this.end)),
      hasOwnEnd: !isSpaced && body.endsWith('\n'),
    });
  }

  retag({ number }: Section, tag: string): void {
    const piece = this.pieces[number - 1] as Piece;
    piece.lines[0] = this.tagLine(tag) + /\r?\n$/.exec(piece.lines[0] as string)?.[0];
  }

  move({ number }: Section, to: number): void {
    this.pieces.splice(to - 1, 0, ...this.pieces.splice(number - 1, 1));
  }

  remove(section: Section): void {
    for (const { was } of this.pieces) {
      const reference = was && was !== section && referencesOf(was).find(({ number }) => number === section.number);
      if (!reference) continue;
      const position = { line: was.line, column: reference.column };
      throw errorAt(position, `section ${was.number} needs section ${section.number}`, 'change that tag line first');
    }
    this.pieces.splice(section.number - 1, 1);
  }

  /** With each `>N<` still naming the section that it named. */
  toString(): string {
    const numbers = new Map(this.pieces.map(({ was }, index) => [was?.number, index + 1]));
    const renumbered = (placeholder: string, digits?: string): string => {
      const now = numbers.get(Number(digits));
      return now === undefined || now === Number(digits) ? placeholder : `>${now}<`;
    };
    const lines = this.pieces.flatMap(({ was, lines: [tag = '', ...body] }) => {
      // A label is only text; a command that is held back with `!` will be wanted again.
      const start = was ? was.tag.length - was.tag.slice(this.head.length + was.label.length).length : tag.length;
      return [tag.slice(0, start) + tag.slice(start).replace(PLACEHOLDER, renumbered), ...body];
    });
    const text = [...this.preface, ...lines].join('');
    // An empty last line cannot do without its end.
    return this.isUnfinished && !this.pieces.at(-1)?.hasOwnEnd ? text.replace(/(?<=[^\r\n])\r?\n$/, '') : text;
  }
}
