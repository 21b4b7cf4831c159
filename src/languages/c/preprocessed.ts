// Reads what `cc -E -dI -v` prints.

export interface SearchPath {
  /** Searched for `"name"` alone, before the others. */
  quoted: string[];
  angled: string[];
  /** Left out because they do not exist. */
  missing: string[];
}

export interface Include {
  name: string;
  isQuoted: boolean;
  /** `#include_next`, which goes on from the folder in which `from` was found. */
  isNext: boolean;
  /** The file that has the directive. */
  from: string;
}

const SEARCH_LIST =
  /^#include "\.\.\." search.*\n((?: .*\n)*)(?:#include <\.\.\.> search.*\n((?: .*\n)*))?End of search/m;
const LINE =
  /^# \d+ "((?:\\.|[^"\\])*)"|^#(include|include_next|import|__include_macros) (?:"([^"\n]*)"|<([^>\n]*)>)/gm;

/** Undefined if the messages hold no search list. */
export function searchPathIn(messages: string): SearchPath | undefined {
  const list = SEARCH_LIST.exec(messages);
  if (!list) return undefined;
  const folders = (lines: string = ''): string[] =>
    [...lines.matchAll(/^ (.*?)(?: \(framework directory\))?$/gm)].map(([, folder]) => folder as string);
  const missing = [...messages.matchAll(/^ignoring nonexistent directory "(.*)"$/gm)];
  return { quoted: folders(list[1]), angled: folders(list[2]), missing: missing.map(([, name]) => name as string) };
}

/** Clang writes each byte that is not ASCII as an octal escape. */
function unescaped(name: string): string {
  const bytesOf = (run: string): number[] => (run.match(/\d+/g) ?? []).map((octal) => Number.parseInt(octal, 8));
  return name.replace(/(?:\\[0-7]{3})+|\\(.)/g, (run, single) => single ?? Buffer.from(bytesOf(run)).toString());
}

/** The directives that were carried out, in order and with their macros expanded. */
export function includesIn(output: string): Include[] {
  const includes: Include[] = [];
  // A marker with the flag 1 enters a file and one with 2 returns. Any other may come from `#line`, which moves nothing.
  const open: string[] = [];
  for (const match of output.matchAll(LINE)) {
    const [line, marker, directive, quoted, angled] = match;
    const end = match.index + line.length;
    const flag = output.slice(end, end + 2);
    if (marker === undefined) {
      const name = (quoted ?? angled) as string;
      includes.push({
        name,
        isQuoted: quoted !== undefined,
        isNext: directive === 'include_next',
        from: open.at(-1) ?? '',
      });
    } else if (flag === ' 1' || open.length === 0) open.push(unescaped(marker));
    else if (flag === ' 2') open.pop();
  }
  return includes;
}
