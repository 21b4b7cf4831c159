import { distance } from 'fastest-levenshtein';

const LONGEST_TYPO = 64;

/** "did you mean" for a near miss, else undefined. */
export function didYouMean(word: string, choices: readonly string[]): string | undefined {
  if (word.length > LONGEST_TYPO) return undefined;
  const typed = word.toLowerCase();
  const letters = (text: string): string => [...text].sort().join('');
  const score = (choice: string): number => {
    const related = typed.length > 2 && choice.length > 2 && (choice.startsWith(typed) || typed.startsWith(choice));
    return Math.min(distance(typed, choice), letters(typed) === letters(choice) ? 1 : related ? 1.5 : Infinity);
  };
  const [best] = choices.toSorted((a, b) => score(a) - score(b));
  return best !== undefined && score(best) <= Math.max(1.5, typed.length / 3) ? `did you mean '${best}'?` : undefined;
}

/** "did you mean" for a near miss, else the whole list. */
export function suggest(word: string, choices: readonly string[], plural: string): string {
  return didYouMean(word, choices) ?? `the ${plural} are: ${choices.join(', ')}`;
}
