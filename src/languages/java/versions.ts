import path from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { type JobContext, runProcess, writeFiles } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { namesIn, readText } from '../../util/files.js';
import { compareVersions, isPrerelease, suffixOf } from '../../util/versions.js';
import { dependenciesOf } from '../dependencies.js';
import type { NewestQuery, NewestVersions, Versions } from '../versions.js';
import { mavenCommand, NO_OTHERS, PLUGIN, pomOf, resolvedIn } from './maven.js';

/** Early versions of some artifacts are dates, which would come after all later ones. */
const DATED = /^\d{8}/;

function inStage(folder: string, name: string): string[] {
  const own = resolvedIn(folder).filter(({ groupId, artifactId }) => `${groupId}:${artifactId}` === name);
  return [...new Set(own.map(({ version }) => version))];
}

/** From the lists that Maven fetched for an artifact, one for each repository. */
function versionsIn(folder: string): string[] {
  const parser = new XMLParser({ parseTagValue: false });
  return namesIn(folder)
    .filter((name) => /^maven-metadata-(?!local\.).*\.xml$/.test(name))
    .flatMap(
      (name) => parser.parse(readText(path.join(folder, name)) ?? '').metadata?.versioning?.versions?.version ?? [],
    );
}

/** Maven's RELEASE may be an alpha, or of another flavour than the one in use, as `-android` is beside `-jre`. */
function newestStable(all: string[], release: string, used = ''): string {
  const stable = all.filter((each) => !isPrerelease(each) && DATED.test(each) === DATED.test(release));
  const sorted = stable.sort(compareVersions);
  const last = sorted.at(-1) ?? release;
  const sameFlavour = last.slice(0, last.length - suffixOf(last).length) + suffixOf(used);
  return sorted.includes(sameFlavour) ? sameFlavour : last;
}

async function newest({ names }: NewestQuery, context: JobContext): Promise<NewestVersions> {
  const { work, places, settings } = context;
  const dependency = names.map((name) => {
    const [groupId, artifactId] = name.split(':');
    return { groupId, artifactId, version: 'RELEASE', type: 'pom', exclusions: NO_OTHERS };
  });
  const xml = pomOf(context, 'script', undefined, { dependencies: { dependency } });
  await writeFiles([{ path: 'pom.xml', xml }], work, {});
  const options = [
    '-DoutputFile=listed',
    '-DoutputAbsoluteArtifactFilename=true',
    ...(settings.offline ? ['--offline'] : []),
  ];
  await runProcess(context, mavenCommand(places[Place.tool('mvn')] as string, ...options, `${PLUGIN}:list`));
  const listed = (readText(path.join(work, 'listed')) ?? '').matchAll(/^ +([^:\s]+:[^:]+):pom:([^:]+):\w+:(.*\.pom)/gm);
  const asked = dependenciesOf(context).map(({ text }) => text);
  const pairs = [...listed].map(([, name = '', release = '', pom = '']) => {
    const all = versionsIn(path.dirname(path.dirname(pom)));
    return [name, newestStable(all, release, asked.find((text) => text.startsWith(`${name}:`))?.split(':')[2])];
  });
  return Object.fromEntries(pairs);
}

export const versions: Versions = { inStage, newest };
