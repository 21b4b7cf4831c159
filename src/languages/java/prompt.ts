// JShell with a script's jars and options.
import { job, Place, runWith, type Tool } from '../../model/plan.js';
import type { RecipePlan } from '../recipe.js';
import { INSTALL } from './jdk.js';
import type { JavaOptions } from './options.js';

export function promptPlan({ classPath = [], forJvm }: JavaOptions, jars: string[], jdk: Tool[]): RecipePlan {
  const shell: Tool = {
    name: 'jshell',
    commands: ['jshell'],
    install: INSTALL,
    role: 'needed-to-run',
    besideTool: 'javac',
  };
  const entries = [...jars, ...classPath];
  const words = [
    ...(entries.length > 0 ? ['--class-path', entries.join(':')] : []),
    ...forJvm.map((word) => (word === '--enable-preview' ? word : `-R${word}`)),
  ];
  return { build: job({ tools: [...jdk, shell] }), run: runWith(Place.tool('jshell'), words) };
}
