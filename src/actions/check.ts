// Type-checks and lints a script with its dependencies, and runs none of it.
import path from 'node:path';
import { withLasting } from '../cache/lasting.js';
import type { Finding } from '../model/finding.js';
import type { Options } from '../model/settings.js';
import { findFile } from '../script/find.js';
import { type Part, partsOf } from '../script/parts.js';
import { isInside } from '../util/files.js';
import { requestFor } from './request.js';
import { installDependencies, toolingOf, userPathOf, writeWorkspace } from './workspace/describe.js';
import { Tools } from './workspace/toolbox.js';

/** Each finding has the path to show. */
export async function checkScript(word: string, options: Options): Promise<Finding[]> {
  const { script } = findFile(word);
  const shown = (file: string): string => {
    if (file === script.path) return script.invoked;
    return isInside(file, process.cwd()) ? path.relative(process.cwd(), file) : file;
  };
  const findings: Finding[] = [];
  for (const part of partsOf(script, options)) findings.push(...(await checkPart(part)));
  const unique = new Map(findings.map((each) => [JSON.stringify(each), { ...each, file: shown(each.file) }]));
  return [...unique.values()];
}

export async function checkPart({ script, options }: Part, mayInstall = true): Promise<Finding[]> {
  const request = await requestFor(script, options, 'resolve');
  const language = await toolingOf(request, 'checker');
  const deps = mayInstall ? await installDependencies(request) : undefined;
  const name = `check ${script.path} ${script.section?.number ?? ''}`;
  const findings = await withLasting(request.store, name, { script: script.path, onWait: () => {} }, async (folder) => {
    const setting = { folder, deps, tools: new Tools(options), isForServer: false };
    const workspace = await writeWorkspace(request, language, setting);
    const found = await language.tooling.check(workspace, workspace.input);
    return found.map((each) => ({ ...each, file: userPathOf(each.file, workspace) }));
  });
  // A `main` that polyrun added ends after the script does.
  const lastLine = (script.linesBefore ?? 0) + script.text.trimEnd().split('\n').length;
  return findings.map((each) => (each.file === script.path ? { ...each, line: Math.min(each.line, lastLine) } : each));
}
