/** What a checker says of one place. */
export interface Finding {
  /** Absolute. */
  file: string;
  /** Both from 1. */
  line: number;
  column: number;
  severity: 'error' | 'warning';
  message: string;
}
