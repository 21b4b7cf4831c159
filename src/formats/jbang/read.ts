// What JBang's directives mean.
import { errorAt, type KeyPath } from '../../model/errors.js';
import {
  emptyManifest,
  type JBang,
  type JBangFile,
  type Manifest,
  type ManifestWarning,
} from '../../model/manifest.js';
import type { Position } from '../../util/text.js';
import { type Directive, directivesIn, HONOURED, type Item, LISTS } from './directives.js';
import { Properties } from './properties.js';

const CENTRAL = { id: 'central' };
const JITPACK = { id: 'jitpack', url: 'https://jitpack.io/' };
const REPOSITORIES = new Map<string, JBang['repositories'][number]>([
  ['central', CENTRAL],
  ['mavencentral', CENTRAL],
  ['jitpack', JITPACK],
  ['google', { id: 'google', url: 'https://maven.google.com/' }],
]);
const GIT_URL =
  /^https?:\/\/(github\.com|gitlab\.com|bitbucket\.org)\/([\w.-]+)\/([\w.-]+)(?:\/(?:-\/)?(?:tree|commit|src|commits)\/([\w.-]+))?\/?(?:#([\w.-]*)(:SNAPSHOT)?)?$/;
const CLASS_NAME = /^[\p{L}_$][\p{L}\p{N}_$]*(\.[\p{L}_$][\p{L}\p{N}_$]*)*$/u;

/** What a source that `//SOURCES` names inherits, or what the command line says. */
export interface JBangHints {
  directives?: string[];
  properties?: Record<string, string>;
}

function keyOf({ line, column }: Position): KeyPath {
  return ['at', line, column];
}

/** Whether `add` and `remove` count it as an entry of the list. */
export function isCoordinates({ text }: Item): boolean {
  return !/^\w+:\/\/|\.(java|jsh|jar)$/.test(text);
}

function repositoryOf(item: Item, index: number): JBang['repositories'][number] {
  const [, id, target = ''] = /^(?:([\w.-]+)=)?(.*)$/s.exec(item.text) ?? [];
  const known = REPOSITORIES.get(target.toLowerCase());
  if (known) return known;
  if (/^(https?|file):\/\//.test(target)) return { id: id ?? `repository-${index + 1}`, url: target };
  throw errorAt(
    item,
    `'${item.text}' is not a repository`,
    `give its URL, or one of ${[...REPOSITORIES.keys()].join(', ')}`,
  );
}

/** JitPack builds a Git repository into a Maven artifact. */
function jitpackCoordinates(item: Item): string {
  const [, host, owner, repository, ref, module, snapshot] = GIT_URL.exec(item.text) ?? [];
  if (host === undefined)
    throw errorAt(item, `polyrun cannot fetch ${item.text}`, 'use Maven coordinates, or a file beside the script');
  const group = `${host.split('.').toReversed().join('.')}.${owner}`;
  const version = ref === undefined ? 'HEAD-SNAPSHOT' : snapshot ? `${ref}-SNAPSHOT` : ref;
  return module ? `${group}.${repository}:${module}:${version}` : `${group}:${repository}:${version}`;
}

function fileOf(item: Item, hasTarget = false): JBangFile {
  const [, target, file = ''] = (hasTarget ? /^(?:([^=]*)=)?(.*)$/s : /^()?(.*)$/s).exec(item.text) ?? [];
  if (/^\w+:\/\//.test(file))
    throw errorAt(item, `polyrun cannot fetch ${file}`, 'save it beside the script, and name that file');
  return { path: file, target: target || undefined, key: keyOf(item) };
}

function javaOf(items: Item[]): JBang['java'] {
  const versions = items.map((item) => {
    const [, major, plus] = /^(?:1\.(?=\d))?(\d+)(\+?)$/.exec(item.text) ?? [];
    if (major === undefined) throw errorAt(item, `'${item.text}' is not a version of Java`, 'write it as 17 or 17+');
    return { major: Number(major), orLater: plus === '+', key: keyOf(item) };
  });
  return versions.sort((a, b) => a.major - b.major).at(-1);
}

function propertiesOf(directives: Directive[], given: Record<string, string>): Properties {
  const properties = new Properties({ ...given });
  for (const item of directives.flatMap(({ name, items }) => (name === 'PROPS' ? items : []))) {
    const [, name = '', value = 'true'] = /^([^=]*)(?:=(.*))?$/s.exec(properties.expand(item)) ?? [];
    if (!Object.hasOwn(properties.values, name)) properties.values[name] = value;
  }
  return properties;
}

function warningsOf(own: Directive[], deps: Item[]): ManifestWarning[] {
  const ignored = own.filter(({ name }) => !HONOURED.includes(name));
  const repeated = own.filter(({ name }) => name === 'MAIN').slice(1);
  const quarkus = deps.filter(({ text }) => text.startsWith('io.quarkus')).slice(0, 1);
  return [
    ...ignored.map((each) => ({ key: keyOf(each), message: `//${each.name} is ignored` })),
    ...repeated.map((each) => ({ key: keyOf(each), message: 'a second //MAIN is ignored' })),
    ...quarkus.map((each) => ({ key: keyOf(each), message: "Quarkus's own build step is not run" })),
  ];
}

export function readJBang(own: Directive[], hints: JBangHints): Manifest {
  const atTop = (each: Directive): Directive => ({
    ...each,
    items: each.items.map((item) => ({ ...item, line: 1, column: 1, isLiteral: !LISTS.includes(each.name) })),
  });
  const given = directivesIn(hints.directives ?? []).map(atTop);
  const properties = propertiesOf([...given.toReversed(), ...own], hints.properties ?? {});
  const itemsIn = (directives: Directive[], ...names: string[]): Item[] =>
    directives
      .flatMap(({ name, items }) => (names.includes(name) ? items : []))
      .map((item) => ({ ...item, text: properties.expand(item) }));
  const all = (...names: string[]): Item[] => itemsIn([...own, ...given], ...names).filter(({ text }) => text !== '');
  const options = (...names: string[]): string[] =>
    [...own, ...given]
      .flatMap(({ name, items }) => (names.includes(name) ? items : []))
      .flatMap((item) => properties.expandOption(item));
  const textsOf = (items: Item[]): string[] => items.map(({ text }) => text);

  const written = own.flatMap(({ name, items }) => (name === 'DEPS' ? items.filter(isCoordinates) : []));
  const deps = written.map((item) => ({ ...item, text: properties.expand(item) }));
  const fromGit = all('DEPS').filter(({ text }) => /^\w+:\/\//.test(text));
  const local = all('DEPS').filter((item) => !isCoordinates(item) && !fromGit.some(({ text }) => text === item.text));
  const named = all('REPOS').map(repositoryOf);
  const repositories = fromGit.length > 0 ? [...(named.length > 0 ? named : [CENTRAL]), JITPACK] : named;
  const [main] = itemsIn([...given, ...own], 'MAIN');
  if (main && !CLASS_NAME.test(main.text)) throw errorAt(main, `'${main.text}' is not the name of a class`);
  const preview = [...own, ...given].some(({ name }) => name === 'PREVIEW') ? ['--enable-preview'] : [];
  const jbang: JBang = {
    repositories,
    sources: [...all('SOURCES'), ...local.filter(({ text }) => !text.endsWith('.jar'))].map((item) => fileOf(item)),
    resources: all('FILES').map((item) => fileOf(item, true)),
    jars: local.filter(({ text }) => text.endsWith('.jar')).map((item) => fileOf(item)),
    otherDeps: [...textsOf(itemsIn(given, 'DEPS').filter(isCoordinates)), ...fromGit.map(jitpackCoordinates)],
    computedDeps: textsOf(deps.filter((item, index) => item.text !== written[index]?.text)),
    runtimeOptions: [...preview, ...options('RUNTIME_OPTIONS', 'JAVA_OPTIONS')],
    java: javaOf(itemsIn(given, 'JAVA')) ?? javaOf(itemsIn(own, 'JAVA')),
    main: main?.text,
    properties: properties.values,
    variables: [],
  };
  const flags = [...preview, ...options('COMPILE_OPTIONS', 'JAVAC_OPTIONS')];
  return {
    ...emptyManifest('jbang'),
    deps: textsOf(deps),
    flags,
    jbang: { ...jbang, variables: [...properties.variables] },
    warnings: warningsOf(own, deps),
    async locate([kind, first, second]) {
      if (kind === 'at') return { line: Number(first), column: Number(second) };
      const item = kind === 'deps' ? deps[Number(first ?? 0)] : own[0];
      return item && { line: item.line, column: item.column };
    },
  };
}
