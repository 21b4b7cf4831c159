import { command, inBuild, languageStep, Place, runWith } from '../../model/plan.js';
import { hasDependencies } from '../dependencies.js';
import { type Recipe, SLASH_COMMENTS } from '../recipe.js';
import { asArgument, jobWithSource } from '../source.js';
import { outlineJava } from './outline.js';

const INSTALL = "a JDK: 'apt install default-jdk-headless', or https://adoptium.net";
/** Flags that the JVM takes and javac does not. */
const RUN_FLAG =
  /^(-D|-X(m[sxn]|ss|X:|share)|-(ea|da)\b|-(enable|disable)assertions|--add-opens=|--enable-native-access=)/;

export const java: Recipe = {
  name: 'java',
  aliases: [],
  extensions: ['.java'],
  comments: SLASH_COMMENTS,
  isCompiled: true,
  commands: ['javac'],
  install: INSTALL,
  buildEnv: ['JDK_JAVAC_OPTIONS'],
  takes: ['deps'],
  lacksPackage: /error: package \S+ does not exist/,
  steps: {
    'java-classes': async () => (await import('./report.js')).readJavaClasses,
    'verify-jars': async () => (await import('./verify.js')).verify,
  },
  ecosystem: async () => (await import('./maven.js')).maven,
  project: async (parsed, input) => (await import('./project.js')).javaProject(parsed, input),
  async plan(parsed) {
    const { code, manifest, settings } = parsed;
    const stages = hasDependencies(parsed) ? [(await import('./maven.js')).jarsStage(parsed)] : [];
    const jars = stages.length > 0 ? `:${Place.stage('deps')}/lib/*` : '';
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
        `.classes${jars}`,
        '-sourcepath',
        '.:.beside',
        '-Xprefer:source',
      ],
      ...(settings.debug ? ['-g'] : []),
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
      steps: [command(compile), languageStep('java-classes', '.classes')],
      outputs: ['.classes'],
    });
    const runFlags = manifest.flags.filter((flag) => RUN_FLAG.test(flag) || flag === '--enable-preview');
    const main = outline.package ? `${outline.package}.${outline.mainClass}` : outline.mainClass;
    return { stages, build, run: runWith(Place.tool('java'), [...runFlags, '-cp', inBuild('.classes') + jars, main]) };
  },
};
