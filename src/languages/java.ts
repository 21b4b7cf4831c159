import { command, Place, runWith } from '../shared/plan.js';
import { type Recipe, SLASH_COMMENTS } from './recipe.js';
import { asArgument, inBuild, jobWithSource } from './source.js';

const INSTALL = "a JDK: 'apt install default-jdk-headless', or https://adoptium.net";
const NOT_CODE = /\/\/.*|\/\*[\s\S]*?\*\/|"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
const LANDMARKS =
  /[{}]|(?<![.\w$])(?:public|(?:class|interface|enum|record)\s+([\p{L}_$][\p{L}\p{N}_$]*)|void\s+main\s*\()/gu;
/** Flags that the JVM takes and javac does not. */
const RUN_FLAG =
  /^(-D|-X(m[sxn]|ss|X:|share)|-(ea|da)\b|-(enable|disable)assertions|--add-opens=|--enable-native-access=)/;

export interface JavaOutline {
  package?: string;
  /** The class that the file must be named after. */
  fileClass: string;
  mainClass: string;
}

export function outlineJava(code: string): JavaOutline {
  const bare = code.replace(NOT_CODE, ' ');
  const classes: { name: string; isPublic: boolean; hasMain: boolean }[] = [];
  let depth = 0;
  let isPublic = false;
  let isCompact = false;
  for (const [token, name] of bare.matchAll(LANDMARKS)) {
    const current = classes.at(-1);
    if (token === '{' || token === '}') depth += token === '{' ? 1 : -1;
    else if (name && depth === 0) classes.push({ name, isPublic, hasMain: false });
    else if (token.startsWith('void') && depth === 0) isCompact = true;
    else if (token.startsWith('void') && depth === 1 && current) current.hasMain = true;
    isPublic = token === 'public';
  }
  // A file with `main` outside any class is a class named after the file.
  const named = isCompact ? [] : classes;
  const mainClass =
    (named.find((each) => each.hasMain && each.isPublic) ?? named.find((each) => each.hasMain) ?? named[0])?.name ??
    'Main';
  return {
    package: /^\s*package\s+([\w.]+)\s*;/m.exec(bare)?.[1],
    fileClass: named.find((each) => each.isPublic)?.name ?? mainClass,
    mainClass,
  };
}

export const java: Recipe = {
  name: 'java',
  aliases: [],
  extensions: ['.java'],
  comments: SLASH_COMMENTS,
  commands: ['javac'],
  install: INSTALL,
  buildEnv: ['JDK_JAVAC_OPTIONS'],
  draft({ code, manifest, options }) {
    const outline = outlineJava(code);
    const source = manifest.source ?? `${outline.fileClass}.java`;
    const compile = [
      Place.tool('javac'),
      // javac's own JVM lives for a moment, so it is told not to optimise.
      ...['-J-XX:TieredStopAtLevel=1', '-J-XX:+UseSerialGC', '-J-Xshare:auto'],
      ...[
        '-encoding',
        'UTF-8',
        '-d',
        '.classes',
        '-classpath',
        '.classes',
        '-sourcepath',
        '.:.beside',
        '-Xprefer:source',
      ],
      ...(options.debug ? ['-g'] : []),
      ...manifest.flags.filter((flag) => !RUN_FLAG.test(flag)),
      asArgument(source),
    ];
    const build = jobWithSource(source, code, {
      // Through a link, since a path list cannot hold a folder with a colon in its name.
      files: [{ path: '.beside', link: Place.base }],
      tools: [
        { name: 'javac', commands: ['javac'], install: INSTALL },
        { name: 'java', commands: ['java'], install: INSTALL, role: 'needed-to-run', besideTool: 'javac' },
      ],
      steps: [command(compile, { report: { format: 'java-classes', file: '.classes' } })],
      outputs: ['.classes'],
    });
    const runFlags = manifest.flags.filter((flag) => RUN_FLAG.test(flag) || flag === '--enable-preview');
    const main = outline.package ? `${outline.package}.${outline.mainClass}` : outline.mainClass;
    return { build, run: runWith(Place.tool('java'), [...runFlags, '-cp', inBuild('.classes'), main]) };
  },
};
