// One folder of jars for each set of Maven coordinates.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, type Job, job, languageStep, type Pins, Place, type Stage } from '../../model/plan.js';
import { namesIn, readText } from '../../util/files.js';
import type { Table } from '../../util/table.js';
import { compareVersions } from '../../util/versions.js';
import { blameFor, type Dependency, dependenciesOf, type Ecosystem } from '../dependencies.js';
import { dependencyStage, keepsPin, type Relocking } from '../lock-file.js';

/** Lines of coordinates and a SHA-256. Maven has no lock file of its own. */
const PINS = 'artifacts';
const ORDERED = 'ordered';
export const PLUGIN = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1';
export const NO_OTHERS: Table = { exclusion: { groupId: '*', artifactId: '*' } };
const COORDINATES = /^(\w[\w.-]*):(\w[\w.-]*)(?::([\w.+,()[\]-]+|(?=:))(?::([\w.-]+))?)?(?:@([\w-]+))?$/;

interface Artifact {
  groupId: string;
  artifactId: string;
  version: string;
  classifier?: string;
  /** `pom` makes it a BOM, and with `fatjar` it brings no others. */
  type?: string;
}

function parseArtifact({ text, fail }: Dependency): Artifact {
  const [, groupId, artifactId = '', version, classifier, type] = COORDINATES.exec(text) ?? [];
  if (groupId === undefined) throw fail('is not Maven coordinates', "write them as 'group:artifact:version'");
  return { groupId, artifactId, version: version || 'RELEASE', classifier, type };
}

function jarOf({ groupId, artifactId, version, classifier }: Artifact): string {
  return `lib/${groupId}.${[artifactId, version, classifier].filter(Boolean).join('-')}.jar`;
}

export const maven: Ecosystem = {
  nameOf(dependency) {
    const { groupId, artifactId } = parseArtifact(dependency);
    return `${groupId}:${artifactId}`;
  },
  pinsIn(folder) {
    const lines = resolvedIn(folder).map((artifact) => {
      const { groupId, artifactId, version, classifier } = artifact;
      const hash = createHash('sha256')
        .update(fs.readFileSync(path.join(folder, jarOf(artifact))))
        .digest('hex');
      return `${[groupId, artifactId, version, classifier].filter(Boolean).join(':')} ${hash}`;
    });
    return { [PINS]: [...new Set(lines)].sort().join('\n') };
  },
  hashesIn: (pins) => new Map(pinnedIn(pins).map(([artifact, hash]) => [path.basename(jarOf(artifact)), hash])),
};

/** Types such as `test-jar` and `ejb` are jars too, so the file decides. */
export function resolvedIn(folder: string): Artifact[] {
  const lines = (readText(path.join(folder, 'resolved')) ?? '').matchAll(
    /^ +([^:\s]+):([^:]+):[^:]+:(?:([^:\s]+):)?([^:\s]+):(?:compile|runtime)\b/gm,
  );
  return [...lines]
    .map(([, groupId = '', artifactId = '', classifier, version = '']) => ({
      groupId,
      artifactId,
      version,
      classifier,
    }))
    .filter((artifact) => fs.existsSync(path.join(folder, jarOf(artifact))));
}

/** What the manifest asks for, with the locked version in place of a range that has not changed. */
function withKeptPins(parsed: ParsedScript, pins: Pins | undefined, relocking: Relocking): Table {
  const locked = pins ? pinnedIn(pins).map(([artifact]) => artifact) : [];
  return listsOf(parsed, (dependency, asked) => {
    const pin = locked.find((each) => jarOf({ ...each, version: asked.version }) === jarOf(asked));
    return pin && keepsPin(dependency.text, maven.nameOf(dependency), relocking) ? pin.version : undefined;
  });
}

/** Of two versions of one jar JBang takes the higher, where a POM would take the later. */
function isOutranked(artifact: Artifact, other: Artifact): boolean {
  const areExact = [artifact, other].every(({ version }) => /^\d/.test(version));
  const isSame = other.type !== 'pom' && jarOf({ ...other, version: artifact.version }) === jarOf(artifact);
  return areExact && isSame && compareVersions(other.version, artifact.version) > 0;
}

/** The POM's lists of what the script asks for. Under a BOM, an entry without a version gets the BOM's. */
function listsOf(parsed: ParsedScript, pinOf?: (dependency: Dependency, asked: Artifact) => string | undefined): Table {
  const all = dependenciesOf(parsed).map((dependency) => ({ dependency, asked: parseArtifact(dependency) }));
  const boms = all.filter(({ asked }) => asked.type === 'pom').map(({ asked }) => ({ ...asked, scope: 'import' }));
  const dependency = all
    .filter(({ asked }) => asked.type !== 'pom')
    .filter(({ asked }) => !parsed.manifest.jbang || !all.some((other) => isOutranked(asked, other.asked)))
    .map(({ dependency: each, asked }) => {
      const isManaged = boms.length > 0 && !each.text.split(':')[2];
      const entry = { ...asked, version: isManaged ? undefined : (pinOf?.(each, asked) ?? asked.version) };
      return asked.type === 'fatjar' ? { ...entry, type: undefined, exclusions: NO_OTHERS } : entry;
    });
  return {
    ...(boms.length > 0 && { dependencyManagement: { dependencies: { dependency: boms } } }),
    dependencies: { dependency },
  };
}

/** Maven's own repository is `central`, which counts unless it is turned off under that name. */
function repositoriesOf({ manifest }: ParsedScript): Table {
  const named = [...new Map(manifest.jbang?.repositories.map((each) => [each.id, each])).values()];
  const repository: Table[] = named.filter(({ url }) => url !== undefined);
  const off = { enabled: false };
  if (named.length > 0 && !named.some(({ id }) => id === 'central'))
    repository.push({ id: 'central', url: 'file:///unused', releases: off, snapshots: off });
  return repository.length > 0 ? { repositories: { repository } } : {};
}

/** Maven's command for the `pom.xml` in the job's folder. */
export function mavenCommand(mvn: string, ...words: string[]): string[] {
  return [mvn, '--batch-mode', '--quiet', '--update-snapshots', '-Dstyle.color=never', ...words];
}

function pinnedIn(pins: Pins): [Artifact, string][] {
  const fail = (): PolyrunError => new PolyrunError('the lock file is damaged', { hint: 'lock again, with --force' });
  const rows = (pins[PINS] ?? '')
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' '));
  return rows.map(([text = '', hash = '']) => [parseArtifact({ text, fail }), hash]);
}

export function pomOf(parsed: ParsedScript, artifactId: string, pins: Pins | undefined, more: Table = {}): Table {
  // Every pinned jar is named, so none may bring others.
  const lists = pins
    ? { dependencies: { dependency: pinnedIn(pins).map(([artifact]) => ({ ...artifact, exclusions: NO_OTHERS })) } }
    : listsOf(parsed);
  const own = {
    '@_xmlns': 'http://maven.apache.org/POM/4.0.0',
    modelVersion: '4.0.0',
    groupId: 'script',
    artifactId,
    version: '0.1.0',
  };
  return { project: { ...own, ...repositoriesOf(parsed), ...lists, ...more } };
}

/** Maven is done before its JVM's optimiser would pay off. `MAVEN_OPTS` comes later, and so wins. */
const SHORT_LIVED = { path: '.mvn/jvm.config', text: '-XX:+IgnoreUnrecognizedVMOptions -XX:TieredStopAtLevel=1\n' };

/** The jars that a JBang script names, in its order, if there are several. A range's version is not known yet. */
function namedJars(parsed: ParsedScript): string[] {
  const all = parsed.manifest.jbang ? dependenciesOf(parsed).map(parseArtifact) : [];
  const names = [...new Set(all.filter(({ type }) => type !== 'pom').map(unversioned))];
  return names.length > 1 ? names : [];
}

function unversioned({ groupId, artifactId, classifier = '' }: Artifact): string {
  return `${groupId}:${artifactId}:${classifier}`;
}

/** In the stage. A JVM lists a folder in no fixed order, so each named jar has one. The last has all others too. */
export function jarFolders(parsed: ParsedScript): string[] {
  const names = namedJars(parsed);
  return names.length === 0 ? ['lib'] : names.map((_, index) => `${ORDERED}/${index}`);
}

/** Fills those folders with links. */
export function orderJars(names: string[], { work }: JobContext): void {
  const artifacts = new Map(resolvedIn(work).map((each) => [path.basename(jarOf(each)), unversioned(each)]));
  const folders = names.map((_, index) => path.join(work, ORDERED, `${index}`));
  for (const folder of folders) fs.mkdirSync(folder, { recursive: true });
  for (const jar of namesIn(path.join(work, 'lib'))) {
    const folder = folders.at(names.indexOf(artifacts.get(jar) ?? '')) as string;
    fs.symlinkSync(`../../lib/${jar}`, path.join(folder, jar));
  }
}

export function jarsStage(parsed: ParsedScript): Stage {
  const dependencies = dependenciesOf(parsed);
  const named = namedJars(parsed);
  const makeJob = (given: Pins | undefined, isLocking: boolean, relocking: Relocking): Job => {
    const pins = isLocking ? undefined : given;
    const settings = [
      '-DincludeScope=runtime',
      '-DoutputDirectory=lib',
      '-Dmdep.prependGroupId=true',
      '-DoutputFile=resolved',
    ];
    const words = mavenCommand(Place.tool('mvn'), ...settings, `${PLUGIN}:copy-dependencies`, `${PLUGIN}:list`);
    const kept = isLocking ? withKeptPins(parsed, given, relocking) : {};
    const hashes = Object.fromEntries((pins ? pinnedIn(pins) : []).map(([artifact, hash]) => [jarOf(artifact), hash]));
    return job({
      files: [{ path: 'pom.xml', xml: pomOf(parsed, 'script', pins, kept) }, SHORT_LIVED],
      tools: [
        {
          name: 'mvn',
          commands: ['mvn'],
          install: "Maven: 'apt install maven', or https://maven.apache.org",
          role: 'not-in-result',
        },
      ],
      steps: [
        command(words, { offlineWords: ['--offline'] }),
        ...(pins ? [languageStep('verify-jars', hashes)] : []),
        ...(named.length > 0 ? [languageStep('order-jars', named)] : []),
      ],
      outputs: ['lib', ...(named.length > 0 ? [ORDERED] : [])],
    });
  };
  const requested = dependencies.map(({ text }) => text).sort();
  return dependencyStage(parsed, {
    language: 'java',
    requested,
    blame: blameFor(dependencies, maven),
    pinFiles: [PINS],
    dependsOnListAlone: true,
    job: makeJob,
  });
}
