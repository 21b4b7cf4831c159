// The sources and resources that a JBang script names. The directives of those sources count too.
import path from 'node:path';
import picomatch from 'picomatch';
import { directivesIn } from '../formats/jbang/directives.js';
import { readJBang } from '../formats/jbang/read.js';
import { errorAtKey, type KeyPath } from '../model/errors.js';
import { enforceLimit } from '../model/limits.js';
import { locateError } from '../model/locate.js';
import type { JBang, JBangFile, Manifest } from '../model/manifest.js';
import type { Script } from '../model/script.js';
import { namesIn, realPathOf, statOf } from '../util/files.js';
import { readScript } from './find.js';

interface Match {
  file: string;
  /** Its path from the folder that the glob starts in. Undefined for a file that is named outright. */
  inner?: string;
}

function filesUnder(folder: string, depth: number, above: string[] = []): string[] {
  const real = realPathOf(folder) ?? folder;
  if (depth === 0 || above.includes(real)) return [];
  return namesIn(folder)
    .sort()
    .flatMap((name) => {
      const info = statOf(path.join(folder, name));
      if (!info?.isDirectory()) return info?.isFile() ? name : [];
      return filesUnder(path.join(folder, name), depth - 1, [...above, real]).map((inner) => `${name}/${inner}`);
    });
}

class Gatherer {
  readonly jbang: JBang;
  readonly inputs = new Set<string>();
  readonly flags: string[];
  readonly warnings: NonNullable<Manifest['warnings']>;
  private readonly seen: Set<string>;
  private readonly base: string;

  constructor(script: Script, { jbang, flags, warnings = [] }: Manifest) {
    this.jbang = { ...structuredClone(jbang as JBang), sources: [], resources: [], jars: [] };
    this.flags = [...flags];
    this.warnings = [...warnings];
    this.seen = new Set([script.path]);
    this.base = path.dirname(script.path);
  }

  /** The paths are from the script's folder, and `folder` is that of the source which names them. */
  private matches({ path: written }: JBangFile, folder: string, key: KeyPath): Match[] {
    // In Java's globs `**` also stands inside a name.
    const glob = path.relative(this.base, path.resolve(folder, written)).replace(/\*\*(?=[^/])/g, '**/*') || '.';
    const info = statOf(path.resolve(this.base, glob));
    this.inputs.add(glob);
    if (info && !info.isDirectory()) return [{ file: glob }];
    const { base, glob: rest } = info ? { base: glob, glob: '**' } : picomatch.scan(glob, { nonegate: true });
    if (rest === '')
      throw errorAtKey(
        key,
        `there is no file ${path.join(path.relative(this.base, folder), written)}`,
        'its path starts at the folder of the source that names it',
      );
    const isMatch = picomatch(rest, { dot: true, nonegate: true });
    const found = filesUnder(
      path.resolve(this.base, base),
      rest.includes('**') ? Infinity : rest.split('/').length,
    ).filter((each) => isMatch(each));
    enforceLimit('inputs', found.length, { key });
    return found.map((inner) => ({ file: path.join(base, inner), inner }));
  }

  /** `outer` is where the script itself leads to this source, if it is another one. */
  async gather({ sources, resources, jars }: JBang, folder: string, outer?: KeyPath): Promise<void> {
    for (const resource of resources) {
      const key = outer ?? resource.key;
      const { target = '' } = resource;
      for (const { file, inner } of this.matches(resource, folder, key)) {
        const name = path.normalize(
          inner !== undefined || target === '' || target.endsWith('/')
            ? path.join(target, inner ?? path.basename(file))
            : target,
        );
        if (/^(\/|\.\.(\/|$))/.test(name))
          throw errorAtKey(key, `'${target}' is not a place on the class path`, 'use a relative path');
        this.jbang.resources = [
          ...this.jbang.resources.filter((each) => each.target !== name),
          { path: file, target: name, key },
        ];
      }
    }
    for (const jar of jars)
      for (const { file } of this.matches(jar, folder, outer ?? jar.key))
        this.jbang.jars.push({ path: file, key: outer ?? jar.key });
    for (const source of sources) {
      const key = outer ?? source.key;
      for (const { file, inner } of this.matches(source, folder, key))
        if (inner === undefined || /\.(java|jsh)$/.test(file)) await this.include(file, key);
    }
  }

  private async include(file: string, key: KeyPath): Promise<void> {
    if (!/\.(java|jsh)$/.test(file))
      throw errorAtKey(key, `${file} is not a Java source`, "name a resource with '//FILES'");
    const source = readScript(path.resolve(this.base, file));
    if (this.seen.has(source.path)) return;
    this.seen.add(source.path);
    const { jbang } = this;
    let manifest: Manifest;
    try {
      manifest = readJBang(directivesIn(source.text.split('\n')), { properties: jbang.properties });
    } catch (error) {
      throw await locateError(error, source);
    }
    const own = manifest.jbang as JBang;
    jbang.otherDeps.push(...manifest.deps, ...own.otherDeps);
    jbang.repositories.push(...own.repositories);
    jbang.runtimeOptions.push(...own.runtimeOptions);
    jbang.variables.push(...own.variables);
    jbang.properties = own.properties;
    if (own.java && own.java.major > (jbang.java?.major ?? 0)) jbang.java = { ...own.java, key };
    this.flags.push(...manifest.flags);
    this.warnings.push(...(manifest.warnings ?? []).map(({ message }) => ({ key, message: `in ${file}, ${message}` })));
    if (own.main && own.main !== jbang.main) this.warnings.push({ key, message: `in ${file}, //MAIN is ignored` });
    // JShell needs what a file uses before that file.
    await this.gather(own, path.dirname(path.resolve(this.base, file)), key);
    jbang.sources.push({ path: file, key });
  }
}

export async function withNamedFiles(script: Script, manifest: Manifest): Promise<Manifest> {
  const gatherer = new Gatherer(script, manifest);
  await gatherer.gather(manifest.jbang as JBang, path.dirname(script.path));
  const { jbang, flags, warnings, inputs } = gatherer;
  return { ...manifest, jbang, flags, warnings, inputs: [...inputs] };
}
