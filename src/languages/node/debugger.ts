// Node's own debugger. It knows no source maps, so TypeScript goes through a program that applies them.
import path from 'node:path';
import { PACKAGE_ROOT } from '../../model/package.js';
import { type Debugger, withWords } from '../debugger.js';

export const inspect: Debugger = async ({ loaded, launch, args }) => {
  const isTypeScript = loaded.plan.language === 'typescript';
  const start = isTypeScript ? ['--', path.join(PACKAGE_ROOT, 'dist/node/inspect.cjs')] : ['inspect'];
  return withWords(launch, [launch.program, ...start, ...launch.words.slice(1), ...args]);
};
