import type { Usage } from 'clipanion';
import type { TestMode } from '../../model/settings.js';
import { TestCommand } from './test.js';

export class BenchCommand extends TestCommand {
  static override paths: string[][] = [['bench']];
  static override usage: Usage = {
    description: "Run a script's own benchmarks",
    details: "ARGS go to the language's benchmark runner.",
    examples: [['Time every #[bench] function', '$0 bench tool.rs']],
  };

  protected override mode: TestMode = 'bench';
}
