// gopls, go vet and gofmt.
import fs from 'node:fs';
import path from 'node:path';
import type { Finding } from '../../model/finding.js';
import { formatWith, requireExplained } from '../tool-output.js';
import type { HelperTool, Tooling, Workspace, WorkspaceInput } from '../tooling.js';
import { tagsOf } from './flags.js';
import { goWorkspace } from './workspace.js';

const GO: HelperTool = { commands: [['go']], install: 'Go: https://go.dev/dl' };
const FINDING = /^(?:vet: )?([^\s#].*?):(\d+):(\d+): (.*(?:\n\t.*)*)/gm;

async function check({ root, document, env }: Workspace, input: WorkspaceInput): Promise<Finding[]> {
  const { tools, folder, copy, manifest, files } = input;
  const overlay = path.join(folder, 'overlay.json');
  fs.writeFileSync(overlay, JSON.stringify({ Replace: copy === document ? {} : { [document]: copy } }));
  const sources = [path.basename(document), ...Object.keys(files).filter((file) => /^[^/]+\.go$/.test(file))];
  const rest = [`-overlay=${overlay}`, ...tagsOf(manifest.flags), ...sources.map((file) => `./${file}`)];
  const go = await tools.find(GO);
  const run = async (words: string[]): Promise<Finding[]> => {
    const result = await tools.run([...go, ...words, ...rest], { cwd: root, env });
    const findings = [...result.stderr.matchAll(FINDING)].map(
      ([, file = '', line, column, message = '']): Finding => ({
        file: path.resolve(root, file),
        line: Number(line),
        column: Number(column),
        severity: 'error',
        message,
      }),
    );
    return requireExplained(findings, result);
  };
  // vet stops at the first error of types, and the compiler gives them all.
  const errors = await run(['build', '-buildvcs=false', '-gcflags=-e', '-ldflags=-w', '-o', '/dev/null']);
  return errors.length > 0 ? errors : run(['vet']);
}

export const tooling: Tooling = {
  workspace: goWorkspace,
  check,
  server: {
    tool: {
      commands: [['gopls']],
      pinned: { registry: 'go', spec: 'golang.org/x/tools/gopls@v0.23.0' },
      install: 'gopls',
    },
    missingPackage: ({ message }) => /^could not import (\w[\w-]*\.[^\s]+)/.exec(message)?.[1],
    // The shadow's go.mod is not the user's to tidy.
    isFalse: ({ message }) => /is not in your go\.mod file|should be direct/.test(message),
  },
  async format(input) {
    const { stdout } = await input.tools.run([...(await input.tools.find(GO)), 'env', 'GOROOT'], { cwd: '/' });
    const commands: HelperTool['commands'] = [['gofmt'], [path.join(stdout.trim(), 'bin/gofmt')]];
    return formatWith(await input.tools.find({ ...GO, commands }), input);
  },
};
