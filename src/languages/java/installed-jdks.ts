// The JDKs that are installed where installers put them.
import os from 'node:os';
import path from 'node:path';
import { findOnPath, isExecutableFile, namesIn, readText, realPathOf } from '../../util/files.js';
import { askTool } from '../ask-tool.js';

const SYSTEM_FOLDERS: string[] = ['/usr/lib/jvm', '/usr/java', '/opt/java', '/Library/Java/JavaVirtualMachines'];
const HOME_FOLDERS: string[] = [
  ...[
    '.sdkman/candidates/java',
    '.jbang/cache/jdks',
    '.jdks',
    '.asdf/installs/java',
    '.local/share/mise/installs/java',
  ],
  'Library/Java/JavaVirtualMachines',
];

export interface InstalledJdk {
  major: number;
  /** Undefined for the one on PATH. */
  home?: string;
}

function majorIn(text: string | undefined): number | undefined {
  const major = /(?:^JAVA_VERSION="|^javac )(?:1\.)?(\d+)/m.exec(text ?? '')?.[1];
  return major === undefined ? undefined : Number(major);
}

function onPath(env: NodeJS.ProcessEnv): InstalledJdk[] {
  const java = realPathOf(findOnPath('java') ?? '');
  const javac = findOnPath('javac', [path.dirname(java ?? '/')]) ?? findOnPath('javac');
  if (javac === undefined) return [];
  // A version manager's stub has no such file, and has to be asked.
  const major =
    majorIn(readText(path.join(realPathOf(javac) ?? javac, '../../release'))) ??
    majorIn(askTool([javac, '-version'], { cwd: '/', env }));
  return major === undefined ? [] : [{ major }];
}

/** In the order of preference: the one on PATH, JAVA_HOME, and then the others from the oldest. */
export function installedJdks(env: NodeJS.ProcessEnv): InstalledJdk[] {
  const at = (home: string): InstalledJdk[] => {
    const major = isExecutableFile(path.join(home, 'bin/javac'))
      ? majorIn(readText(path.join(home, 'release')))
      : undefined;
    return major === undefined ? [] : [{ major, home: realPathOf(home) }];
  };
  const folders = [...SYSTEM_FOLDERS, ...HOME_FOLDERS.map((name) => path.join(os.homedir(), name))];
  const homes = folders.flatMap((folder) =>
    namesIn(folder).flatMap((name) => [path.join(folder, name), path.join(folder, name, 'Contents/Home')]),
  );
  return [
    ...onPath(env),
    ...(env.JAVA_HOME ? at(env.JAVA_HOME) : []),
    ...homes.flatMap(at).sort((a, b) => a.major - b.major),
  ];
}
