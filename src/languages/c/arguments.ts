// What the words of a compiler's command line mean.

export const SOURCE_FILE = /^[^-@].*\.(c|cc|cp|cpp|cxx|c\+\+|C|CPP|m|mm|s|S|sx)$/;
export const LINKED_FILE = /^[^-@].*\.(o|a|so)$/;
/** Options that name a folder to search, in the same word or the next. */
export const FOLDER_OPTIONS: string[] = ['-I', '-L', '-isystem', '-iquote', '-idirafter'];
/** Options of the linker alone, and those of them whose value is the next word. */
const LINKER_FLAG =
  /^-(l|L|Wl,|T|fuse-ld=|-ld-path=|static-|-?(rtlib|unwindlib)=|(s|rdynamic|shared|pie|no-pie|nostartfiles)$)/;
const LINKER_OPTION = /^-(l|L|T|u|z|e|Xlinker|framework|rpath)$/;
/** Other options whose value is the next word, and may look like a file. */
const VALUE_OPTION = /^-(include|imacros|include-pch|D|U|I|isystem|iquote|idirafter|MF|MT|MQ|o|Xclang)$/;

/** Whether the word at `index` is a source to compile, and not the value of an option. */
export function isSource(word: string, index: number, words: string[]): boolean {
  const previous = words[index - 1] ?? '';
  return SOURCE_FILE.test(word) && !VALUE_OPTION.test(previous) && !LINKER_OPTION.test(previous);
}

/** Under `-Werror`, Clang refuses an argument that a step has no use for. */
export function withoutLinkerFlags(words: string[]): string[] {
  const kept: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index] as string;
    if (LINKER_OPTION.test(word)) index++;
    else if (!LINKER_FLAG.test(word) && !isSource(word, index, words) && !LINKED_FILE.test(word)) kept.push(word);
  }
  return kept;
}

/** The values of an option, whether written `-Lx`, `-L x` or `--library-path=x`. */
export function valuesOf(option: string, words: string[]): string[] {
  const joined = option.startsWith('--') ? `${option}=` : option;
  return words.flatMap((word, index) => {
    if (word === option) return words.slice(index + 1, index + 2);
    return word.startsWith(joined) ? [word.slice(joined.length)] : [];
  });
}

/** With what is passed on to the preprocessor, the assembler and the linker as words of its own. */
export function unwrapped(words: string[]): string[] {
  return words.flatMap((word) => {
    if (/^-X(linker|assembler|preprocessor|clang)$/.test(word)) return [];
    return /^-W[lap],/.test(word) ? word.split(',').slice(1) : [word];
  });
}
