// An Eclipse project around a shadow of the script, with links to the sources that it may use.
import path from 'node:path';
import type { PlanFile } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { namesIn, readText, statOf } from '../../util/files.js';
import { filesIn, linksTo } from '../shadow.js';
import type { Workspace, WorkspaceInput } from '../tooling.js';
import { jarsIn } from './class-path.js';
import { installedJdks } from './installed-jdks.js';
import { namedSources, requireNoShell } from './jbang.js';
import { javaOptions } from './options.js';

export const SOURCES = 'project/src';
const SERVER_JDK = 21;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;

export function classPathOf(input: WorkspaceInput): string[] {
  const given = (javaOptions(input).classPath ?? []).map((entry) => path.resolve(entry));
  const expanded = given.flatMap((entry) => {
    if (path.basename(entry) !== '*') return statOf(entry) ? [entry] : [];
    const jars = namesIn(path.dirname(entry)).filter((name) => /\.jar$/i.test(name));
    return jars.map((name) => path.join(path.dirname(entry), name));
  });
  return [...(input.deps ? jarsIn(input.deps) : []), ...expanded];
}

function projectFiles(input: WorkspaceInput): PlanFile[] {
  const description = {
    name: 'script',
    buildSpec: { buildCommand: { name: 'org.eclipse.jdt.core.javabuilder' } },
    natures: { nature: 'org.eclipse.jdt.core.javanature' },
  };
  const entries = [
    ['src', 'src'],
    ['con', 'org.eclipse.jdt.launching.JRE_CONTAINER'],
    ...classPathOf(input).map((jar) => ['lib', jar]),
    ['output', '.classes'],
  ];
  const classpathentry = entries.map(([kind, file]) => ({ '@_kind': kind, '@_path': file }));
  return [
    { path: 'project/.project', xml: { projectDescription: description } },
    { path: 'project/.classpath', xml: { classpath: { classpathentry } } },
  ];
}

export function packageOf(code: string): string[] {
  return /^\s*package\s+([\w$.]+)/m.exec(code.replace(COMMENT, ''))?.[1]?.split('.') ?? [];
}

/** JBang's sources may lie anywhere, and the server wants each in the folder of its package. */
function namedLinks(input: WorkspaceInput): PlanFile[] {
  return namedSources(input).map((name) => {
    const file = path.resolve(input.base, name);
    return { path: path.join(SOURCES, ...packageOf(readText(file) ?? ''), path.basename(file)), link: file };
  });
}

/** jdtls needs a newer JDK than many have on PATH. */
function serverEnv(): NodeJS.ProcessEnv {
  const home = installedJdks(process.env).find(({ major }) => major >= SERVER_JDK)?.home;
  return home ? { JAVA_HOME: home } : {};
}

/** What is guessed here only decides names and links. The compiler then says what is wrong. */
export function javaWorkspace(input: WorkspaceInput): Workspace {
  const { script, base, folder } = input;
  requireNoShell(input, 'checked');
  const code = input.code.replace(COMMENT, '');
  const folders = packageOf(code);
  const className = /\bpublic\s+(?:\w+\s+)*?(?:class|record|enum|interface)\s+([\w$]+)/.exec(code)?.[1];
  const ownName = /^[A-Za-z_$][\w$]*(?=\.java$)/.exec(realNameOf(script))?.[0];
  const here = path.join(SOURCES, ...folders);
  const shadow = path.join(here, `${className ?? ownName ?? 'Main'}.java`);
  const liesInPackage = folders.length > 0 && base.endsWith(`/${folders.join('/')}`);
  const top = liesInPackage ? path.resolve(base, ...folders.map(() => '..')) : base;

  const named = new Set(code.match(/[\w$]+/g));
  // Not every folder, which the server would read to its last file.
  const linksIn = (real: string, linked: string): PlanFile[] => {
    const isWanted = (name: string): boolean =>
      name.endsWith('.java') ? path.join(real, name) !== script.path && name !== 'module-info.java' : named.has(name);
    return linksTo(real, linked, namesIn(real).filter(isWanted));
  };
  const levels = [[], ...(liesInPackage ? folders.map((_, index) => folders.slice(0, index + 1)) : [])];
  const links = levels.flatMap((parts) => linksIn(path.join(top, ...parts), path.join(SOURCES, ...parts)));
  return {
    root: path.join(folder, 'project'),
    document: path.join(folder, shadow),
    languageId: 'java',
    files: [...projectFiles(input), ...filesIn(SOURCES, input.files), ...namedLinks(input), ...links],
    links: { real: top, linked: path.join(folder, SOURCES) },
    env: input.isForServer ? serverEnv() : {},
    serverArgs: ['-data', path.join(folder, '.data')],
    initializationOptions: { extendedClientCapabilities: { classFileContentsSupport: true } },
  };
}
