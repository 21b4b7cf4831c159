// Which JDK builds and runs a script.
import path from 'node:path';
import { Exit, PolyrunError } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { Tool } from '../../model/plan.js';
import { findOnPath } from '../../util/files.js';

export const INSTALL = "a JDK: 'apt install default-jdk-headless', or https://adoptium.net";

/** The home of the JDK that `//JAVA` asks for. Undefined where the usual one will do. */
export async function wantedJdk({ manifest, env }: ParsedScript): Promise<string | undefined> {
  const wanted = manifest.jbang?.java;
  if (!wanted) return undefined;
  const all = (await import('./installed-jdks.js')).installedJdks(env);
  const fitting = all.find(({ major }) => major === wanted.major || (wanted.orLater && major > wanted.major));
  if (fitting) return fitting.home;
  const installed = [...new Set(all.map(({ major }) => major))].join(', ') || 'none';
  throw new PolyrunError(
    `the script needs JDK ${wanted.major}${wanted.orLater ? ' or later' : ''}; installed: ${installed}`,
    {
      key: wanted.key,
      exit: Exit.notFound,
      hint: `install JDK ${wanted.major} from https://adoptium.net or with 'sdk install java', or set JAVA_HOME to one`,
    },
  );
}

/** The JDK of the `java` that would run the file. If that has no javac, the one on PATH, and then JAVA_HOME. */
export async function jdkTools(parsed: ParsedScript): Promise<{ tools: Tool[]; variables: string[] }> {
  const { settings, env } = parsed;
  const wanted = await wantedJdk(parsed);
  const home = env.JAVA_HOME && !findOnPath('javac') ? [path.resolve(env.JAVA_HOME, 'bin/javac')] : [];
  return {
    tools: [
      {
        name: 'launcher',
        commands: [wanted ? path.join(wanted, 'bin/java') : (settings.interpreter?.program ?? 'java')],
      },
      { name: 'javac', commands: ['javac', ...home], install: INSTALL, besideTool: 'launcher' },
      { name: 'java', commands: ['java'], install: INSTALL, role: 'needed-to-run', besideTool: 'javac' },
    ],
    variables: home.length > 0 ? ['JAVA_HOME', 'PATH'] : [],
  };
}
