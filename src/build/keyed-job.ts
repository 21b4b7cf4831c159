// One job of one request: its key, and the search for an entry that already holds its result.

import {
  type Bucket,
  type Entry,
  entriesUnder,
  entryFile,
  readChecked,
  type Seal,
  writeChecked,
} from '../cache/entry.js';
import { checkFreshness, type Expectation, type Freshness, type Reason } from '../cache/freshness.js';
import { hashText } from '../cache/hash.js';
import { type Condition, variableAsNow } from '../model/conditions.js';
import { type Job, Place } from '../model/plan.js';
import { shownName } from '../model/script.js';
import { attempt } from '../util/files.js';
import type { BuildRequest } from './context.js';
import type { Identity } from './identity.js';
import { identityOf } from './identity.js';
import { fillAll, type Places, placesFor, polyrunVariables } from './places.js';

/** An entry that can be run. */
export interface Result {
  entry: Entry;
  seal: Seal;
  /** While these hold, it is fresh. */
  conditions: Condition[];
}

/** Why an entry that is fresh is not to be used all the same. */
export type Objection = (entry: Entry) => Promise<Reason | undefined>;

export class KeyedJob implements Expectation {
  readonly identity: string;
  readonly key: string;
  readonly bucket: Bucket;
  readonly store: BuildRequest['store'];
  readonly base: string;

  /** `stage` names the job if it is a stage; `stages` are the entries that it needs. */
  constructor(
    readonly request: BuildRequest,
    readonly job: Job,
    readonly stages: Record<string, Entry>,
    readonly stage?: string,
    private readonly objection?: Objection,
  ) {
    this.identity = JSON.stringify(identityOf(job, stages, request), (_, value) =>
      typeof value === 'bigint' ? { integer: String(value) } : value,
    );
    this.key = hashText(job.lasting?.name ?? this.identity);
    this.bucket = job.lasting ? 'lasting' : stage ? 'stages' : 'builds';
    this.store = request.store;
    this.base = request.plan.base;
  }

  get label(): string {
    const { script } = this.request;
    const invoked = (script.section ? `section ${script.section.number} of ` : '') + shownName(script);
    if (!this.stage) return `building ${invoked}`;
    return this.stage === 'setup' ? `setting up ${invoked}` : `installing the dependencies of ${invoked}`;
  }

  places(entry: Entry): Places {
    return placesFor(
      this.request.script,
      this.request.plan,
      entry,
      this.stage ? { ...this.stages, [this.stage]: entry } : this.stages,
    );
  }

  placesWithTools({ entry, seal }: Result): Places {
    return {
      ...this.places(entry),
      ...Object.fromEntries(seal.tools.map((tool) => [Place.tool(tool.name), tool.path])),
    };
  }

  ownVariables(entry: Entry): Record<string, string | undefined> {
    const places = this.places(entry);
    return { ...this.request.settings.env, ...polyrunVariables(places), ...fillAll(this.job.env, places) };
  }

  entries(): Entry[] {
    return entriesUnder(this.store, this.bucket, this.key);
  }

  async check(entry: Entry): Promise<Freshness> {
    const freshness = await checkFreshness(entry, this);
    const reason = freshness.reasons ? undefined : await this.objection?.(entry);
    if (reason) return { reasons: [reason] };
    // The cheapest tests come first.
    return freshness.reasons
      ? freshness
      : { ...freshness, conditions: [...this.job.buildEnv.map(variableAsNow), ...freshness.conditions] };
  }

  async find(): Promise<Result | undefined> {
    for (const entry of this.entries()) {
      const freshness = await this.check(entry);
      if (!freshness.reasons) return { entry, ...freshness };
    }
    return this.stage === 'setup' && this.job.buildEnv.length > 0 ? this.findEarlierSetup() : undefined;
  }

  /** A seal of version 1 has no `build-env` in its key. Its folder is kept, for the values with which it is next used. */
  private async findEarlierSetup(): Promise<Result | undefined> {
    const found = await new KeyedJob(this.request, { ...this.job, buildEnv: [] }, this.stages, this.stage).find();
    if (!found || found.seal.version !== undefined) return undefined;
    const file = entryFile.adopted(found.entry);
    const then = readChecked<Identity['variables']>(file) ?? {};
    const now = identityOf(this.job, this.stages, this.request).variables;
    if (Object.keys(now).some((name) => name in then && then[name] !== now[name])) return undefined;
    attempt(() => writeChecked(file, { ...then, ...now }));
    return { ...found, conditions: [...this.job.buildEnv.map(variableAsNow), ...found.conditions] };
  }
}
