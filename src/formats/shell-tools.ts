import type { Tool } from '../model/plan.js';

const SHELL_WORDS = /^(if|then|else|elif|fi|for|while|until|do|done|case|esac|in|exec|env|time|command|!)$/;

/** They shape no result, and a system update that replaces them should build nothing. */
const PLUMBING =
  /^(cd|echo|printf|test|true|false|cat|cp|mv|rm|ln|mkdir|chmod|touch|sleep|read|export|set|exit|sh|kill|pwd)$/;

/** The programs that shell commands name, as far as a glance shows, so that a replaced compiler is noticed. */
export function toolsNamedIn(commands: string[]): Tool[] {
  const names = commands.flatMap((line) =>
    line.split(/[;&|(){}`\n]/).flatMap((part) => {
      const words = part.trim().split(/\s+/);
      const first = words.find((word) => !/^\w+=/.test(word) && !SHELL_WORDS.test(word));
      return first && /^(\/[\w./+-]+|\w[\w.+-]*)$/.test(first) && !PLUMBING.test(first) ? [first] : [];
    }),
  );
  return [...new Set(names)].map((name) => ({ name, commands: [name] }));
}
