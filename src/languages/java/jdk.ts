// Which JDK builds and runs a script.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { Tool } from '../../model/plan.js';
import { findOnPath } from '../../util/files.js';

export const INSTALL = "a JDK: 'apt install default-jdk-headless', or https://adoptium.net";

/** The JDK of the `java` that would run the file. If that has no javac, the one on PATH, and then JAVA_HOME. */
export function jdkTools({ settings, env }: ParsedScript): { tools: Tool[]; variables: string[] } {
  const home = env.JAVA_HOME && !findOnPath('javac') ? [path.resolve(env.JAVA_HOME, 'bin/javac')] : [];
  return {
    tools: [
      { name: 'launcher', commands: [settings.interpreter?.program ?? 'java'] },
      { name: 'javac', commands: ['javac', ...home], install: INSTALL, besideTool: 'launcher' },
      { name: 'java', commands: ['java'], install: INSTALL, role: 'needed-to-run', besideTool: 'javac' },
    ],
    variables: home.length > 0 ? ['JAVA_HOME', 'PATH'] : [],
  };
}
