// The places at which a new package would take an imported one's place, or make its import ambiguous.
import path from 'node:path';
import { type JobContext, noteLookup } from '../../build/step-api.js';
import { foldersUpFrom, isInside, statOf } from '../../util/files.js';
import { noteVariables } from './environment.js';
import { type GoPackage, noteSources } from './report.js';

function noteCandidate(folder: string, context: JobContext): void {
  if (statOf(folder)?.isDirectory()) noteSources(folder, context);
  else noteLookup(folder, context);
}

/** `roots` has the folder of each local module, by the module's path. */
export function noteModuleShadows(packages: GoPackage[], roots: Map<string, string>, context: JobContext): void {
  for (const each of packages.filter(({ Standard, DepOnly }) => DepOnly && !Standard)) {
    for (const [name, root] of roots) {
      if (name === each.Module?.Path || !isInside(each.ImportPath, name)) continue;
      const folder = path.join(root, each.ImportPath.slice(name.length));
      if (folder !== each.Dir) noteCandidate(folder, context);
    }
  }
}

/** Outside module mode, Go looks in the vendor folders above the importer, and then along GOPATH. */
export function noteGopathShadows(packages: GoPackage[], gopath: string, context: JobContext): void {
  noteVariables(context.env.GOPATH ? ['GOPATH'] : ['GOPATH', 'HOME'], context);
  const roots = gopath.split(':').flatMap((entry) => (entry ? path.join(entry, 'src') : []));
  const byName = new Map(packages.map((each) => [each.ImportPath, each]));
  for (const importer of packages.filter((each) => !each.Standard)) {
    const above = foldersUpFrom(importer.Dir).filter((folder) => roots.some((root) => isInside(folder, root)));
    const vendors = above.map((folder) => path.join(folder, 'vendor'));
    for (const imported of (importer.Imports ?? []).flatMap((name) => byName.get(name) ?? [])) {
      // This is how Go names a package that has a relative import.
      if (imported.ImportPath.startsWith('_/')) continue;
      const name = imported.ImportPath.replace(/^(.*\/)?vendor\//, '');
      for (const root of imported.Standard ? vendors : [...vendors, ...roots]) {
        if (path.join(root, name) === imported.Dir) break;
        noteCandidate(path.join(root, name), context);
      }
    }
  }
}
