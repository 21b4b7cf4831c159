// Pieces of a text whose every line has an end.

export type Span = [start: number, end: number];

export function splice(text: string, [start, end]: Span, insert = ''): string {
  return text.slice(0, start) + insert + text.slice(end);
}

export function insertAt(text: string, at: number, insert: string): string {
  return splice(text, [at, at], insert);
}

/** The whole lines that a span is on, with the last one's end. */
export function linesAround(text: string, [start, end]: Span): Span {
  return [text.slice(0, start).lastIndexOf('\n') + 1, text.indexOf('\n', end - 1) + 1 || text.length];
}

/** What stands on a line before this place. */
export function lineBefore(text: string, at: number): string {
  return text.slice(text.slice(0, at).lastIndexOf('\n') + 1, at);
}
