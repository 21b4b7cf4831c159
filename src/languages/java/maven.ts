// One folder of jars for each set of Maven coordinates.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { PolyrunError } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, type Job, job, languageStep, type Pins, Place, type Stage } from '../../model/plan.js';
import { readText } from '../../util/files.js';
import type { Table } from '../../util/table.js';
import { blameFor, type Dependency, dependenciesOf, type Ecosystem } from '../dependencies.js';
import { dependencyStage } from '../lock-file.js';

/** Lines of coordinates and a SHA-256. Maven has no lock file of its own. */
const PINS = 'artifacts';
const PLUGIN = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1';
const COORDINATES = /^(\w[\w.-]*):(\w[\w.-]*)(?::([\w.+,()[\]-]+)(?::([\w.-]+))?)?$/;

interface Artifact {
  groupId: string;
  artifactId: string;
  version: string;
  classifier?: string;
}

function parseArtifact({ text, fail }: Dependency): Artifact {
  const [, groupId, artifactId = '', version = 'RELEASE', classifier] = COORDINATES.exec(text) ?? [];
  if (groupId === undefined) throw fail('is not Maven coordinates', "write them as 'group:artifact:version'");
  return { groupId, artifactId, version, classifier };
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
    const listed = (readText(path.join(folder, 'resolved')) ?? '').matchAll(
      /^ +([^:\s]+):([^:]+):jar:(?:([^:\s]+):)?([^:\s]+):(?:compile|runtime)\b/gm,
    );
    const lines = [...listed].map(([, groupId = '', artifactId = '', classifier, version = '']) => {
      const bytes = fs.readFileSync(path.join(folder, jarOf({ groupId, artifactId, version, classifier })));
      return `${[groupId, artifactId, version, classifier].filter(Boolean).join(':')} ${createHash('sha256').update(bytes).digest('hex')}`;
    });
    return { [PINS]: lines.sort().join('\n') };
  },
};

function pinnedIn(pins: Pins): [Artifact, string][] {
  const fail = (): PolyrunError => new PolyrunError('the lock file is damaged', { hint: 'lock again, with --force' });
  const rows = (pins[PINS] as string)
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' '));
  return rows.map(([text = '', hash = '']) => [parseArtifact({ text, fail }), hash]);
}

export function pomOf(parsed: ParsedScript, artifactId: string, pins: Pins | undefined, more: Table = {}): Table {
  // Every pinned jar is named, so none may bring others.
  const exclusions = { exclusion: { groupId: '*', artifactId: '*' } };
  const dependency = pins
    ? pinnedIn(pins).map(([artifact]) => ({ ...artifact, exclusions }))
    : dependenciesOf(parsed).map(parseArtifact);
  const own = {
    '@_xmlns': 'http://maven.apache.org/POM/4.0.0',
    modelVersion: '4.0.0',
    groupId: 'script',
    artifactId,
    version: '0.1.0',
  };
  return { project: { ...own, dependencies: { dependency }, ...more } };
}

export function jarsStage(parsed: ParsedScript): Stage {
  const dependencies = dependenciesOf(parsed);
  const makeJob = (given: Pins | undefined, isLocking: boolean): Job => {
    const pins = isLocking ? undefined : given;
    const settings = [
      '-DincludeScope=runtime',
      '-DoutputDirectory=lib',
      '-Dmdep.prependGroupId=true',
      '-DoutputFile=resolved',
    ];
    const words = [
      Place.tool('mvn'),
      '--batch-mode',
      '--quiet',
      '--update-snapshots',
      '-Dstyle.color=never',
      ...settings,
      `${PLUGIN}:copy-dependencies`,
      `${PLUGIN}:list`,
    ];
    const hashes = Object.fromEntries((pins ? pinnedIn(pins) : []).map(([artifact, hash]) => [jarOf(artifact), hash]));
    return job({
      files: [{ path: 'pom.xml', xml: pomOf(parsed, 'script', pins) }],
      tools: [
        {
          name: 'mvn',
          commands: ['mvn'],
          install: "Maven: 'apt install maven', or https://maven.apache.org",
          role: 'not-in-result',
        },
      ],
      steps: [command(words, { offlineWords: ['--offline'] }), languageStep('verify-jars', hashes)],
      outputs: ['lib'],
    });
  };
  const requested = dependencies.map(({ text }) => text).sort();
  return dependencyStage(parsed, {
    language: 'java',
    requested,
    blame: blameFor(dependencies, maven),
    pinFiles: [PINS],
    job: makeJob,
  });
}
