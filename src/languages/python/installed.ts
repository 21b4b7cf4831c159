// What an environment holds, by the records that its installer left.
import path from 'node:path';
import { namesIn, readText } from '../../util/files.js';
import { normalName } from './pins.js';

/** `direct_url.json`, which a package from an index does not have. */
interface Origin {
  url: string;
  subdirectory?: string;
  dir_info?: { editable?: boolean };
  vcs_info?: { commit_id: string };
}

export interface Distribution {
  name: string;
  version: string;
  /** Its `.dist-info` folder. */
  record: string;
  origin?: Origin;
}

function inside(folder: string): string[] {
  return namesIn(folder).map((name) => path.join(folder, name));
}

function distributionAt(record: string): Distribution {
  const origin = readText(path.join(record, 'direct_url.json'));
  return {
    name: normalName(path.basename(record).split('-')[0] as string),
    version: /^Version: *(\S+)/im.exec(readText(path.join(record, 'METADATA')) ?? '')?.[1] ?? '',
    record,
    origin: origin === undefined ? undefined : JSON.parse(origin),
  };
}

/** `folder` is that of a stage. */
export function installedIn(folder: string): Distribution[] {
  return inside(path.join(folder, 'venv/lib'))
    .flatMap((version) => inside(path.join(version, 'site-packages')))
    .filter((record) => record.endsWith('.dist-info'))
    .map(distributionAt);
}

export function isFromThisMachine(each: Distribution): each is Required<Distribution> {
  return Boolean(each.origin?.url.startsWith('file:') && !each.origin.vcs_info);
}
