// tsc and Prettier.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { Finding } from '../../model/finding.js';
import { formatWith, requireExplained } from '../tool-output.js';
import type { HelperTool, PinnedPackage, Server, Tooling, Workspace, WorkspaceInput } from '../tooling.js';
import { isCommonJs } from './runtime/syntax.js';
import { nodeWorkspace, sourceName } from './workspace.js';

const TYPESCRIPT: PinnedPackage = { registry: 'npm', spec: 'typescript@7.1.2' };
/** The workspace's settings need 5.4. */
const CHECKER: HelperTool = {
  commands: [['tsc']],
  version: /Version (5\.([4-9]|\d\d)|[6-9]|\d\d)/,
  pinned: TYPESCRIPT,
  install: 'TypeScript',
};
const FORMATTER: HelperTool = {
  commands: [['prettier']],
  pinned: { registry: 'npm', spec: 'prettier@3.10.3' },
  install: 'Prettier',
};
const FINDING = /^(.+)\((\d+),(\d+)\): (error|warning) (TS\d+): (.*(?:\n +.*)*)/gm;

const server: Server = {
  tool: {
    commands: [
      ['tsc', '--lsp', '--stdio'],
      ['tsgo', '--lsp', '--stdio'],
      ['typescript-language-server', '--stdio'],
    ],
    // Before version 7, tsc is no server. The last of these prints a bare number.
    version: /^(Version ([7-9]|\d\d)|\d)/,
    pinned: TYPESCRIPT,
    install: 'TypeScript',
  },
  missingPackage({ message }) {
    const name = /^Cannot find module '((?:@[\w.-]+\/)?\w[\w.-]*)[/']/.exec(message)?.[1];
    return name && !isBuiltin(name) ? name : undefined;
  },
};

async function check({ root, document }: Workspace, { tools, code }: WorkspaceInput): Promise<Finding[]> {
  const result = await tools.run([...(await tools.find(CHECKER)), '--pretty', 'false', '--project', '.'], {
    cwd: root,
  });
  const findings = [...result.stdout.matchAll(FINDING)].map(
    ([, file = '', line, column, severity, number, message = '']): Finding => ({
      file: path.resolve(root, file),
      line: Number(line),
      column: Number(column),
      severity: severity as Finding['severity'],
      message: message.replace(/$/m, ` [${number}]`),
    }),
  );
  // Node runs a CommonJS file as the body of a function.
  const mayReturn = /\.c?js$/.test(document) && isCommonJs(code);
  const isFalse = ({ message }: Finding): boolean => mayReturn && message.endsWith('[TS1108]');
  // A package without types is read for what it exports, and is not the user's to mend.
  const isOwn = ({ file }: Finding): boolean => file === document || !file.includes('/node_modules/');
  return requireExplained(findings, result).filter((each) => isOwn(each) && !isFalse(each));
}

export function toolingFor(isTypeScript: boolean): Tooling {
  return {
    workspace: (input) => nodeWorkspace(input, isTypeScript),
    // CommonJS may return at the top level. A diagnostic does not say which kind of module it is about.
    server: { ...server, isFalse: ({ code }) => !isTypeScript && code === 1108 },
    check,
    async format(input) {
      const file = path.join(input.base, sourceName(input, isTypeScript));
      return formatWith([...(await input.tools.find(FORMATTER)), `--stdin-filepath=${file}`], input);
    },
  };
}
