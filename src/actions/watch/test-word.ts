// `watch test SCRIPT` reruns tests, but a script may be called `test` too.
import { EXTENSIONS, recipeForFile } from '../../languages/registry.js';
import { statOf } from '../../util/files.js';

/** `rest` are the words that follow. */
export function namesTestMode(word: string, rest: string[]): boolean {
  const isFile = (file: string): boolean => Boolean(statOf(file)?.isFile());
  if ((word !== 'test' && word !== 'bench') || isFile(word)) return false;
  const isScriptsName = EXTENSIONS.some((extension) => isFile(word + extension));
  return !isScriptsName || rest.some((each) => isFile(each) && recipeForFile(each));
}
