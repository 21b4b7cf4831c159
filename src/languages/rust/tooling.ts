// rust-analyzer, Clippy and rustfmt.
import path from 'node:path';
import { PolyrunError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import { rustCode } from '../../util/rust-tokens.js';
import { formatWith, requireExplained } from '../tool-output.js';
import type { FormatInput, HelperTool, Tooling, Workspace, WorkspaceInput } from '../tooling.js';
import { configFlags } from './cargo.js';
import { crateOf, rustWorkspace } from './workspace.js';

/** rustup leaves a stub on PATH for a component that is not installed. */
function component(name: string, command: string = name): HelperTool {
  return { commands: [[command]], version: /\d/, install: `${name}: 'rustup component add ${name}'` };
}

const CARGO: HelperTool = { commands: [['cargo']], install: 'Rust: https://rustup.rs' };
const NOT_A_PACKAGE = /^(std|core|alloc|crate|self|super|test|proc_macro)$/;
/** The `main` that polyrun adds ends in a `let () =`. */
const WRAPPER_LINTS: string[] = ['-A', 'clippy::let_unit_value', '-A', 'clippy::unused_unit'];

interface Message {
  level: string;
  message: string;
  code: { code: string } | null;
  spans: Span[];
}

interface Span {
  file_name: string;
  line_start: number;
  column_start: number;
  is_primary: boolean;
  label: string | null;
  expansion: { span: Span } | null;
}

function findingOf({ level, message, code, spans }: Message, root: string): Finding[] {
  let span = spans.find((each) => each.is_primary);
  const label = span?.label ? `: ${span.label}` : '';
  while (span?.expansion) span = span.expansion.span;
  if (!span) return [];
  const place = { file: path.resolve(root, span.file_name), line: span.line_start, column: span.column_start };
  const severity = level.startsWith('error') ? 'error' : 'warning';
  return [{ ...place, severity, message: `${message}${label}${code ? ` [${code.code}]` : ''}` }];
}

async function check({ root, env, complete }: Workspace, input: WorkspaceInput): Promise<Finding[]> {
  const { tools, settings, base } = input;
  const hasClippy = await tools.find(component('clippy', 'cargo-clippy')).then(
    () => true,
    (error) => (error instanceof PolyrunError ? false : Promise.reject(error)),
  );
  const words = [
    ...(await tools.find(CARGO)),
    ...[hasClippy ? 'clippy' : 'check', '--quiet', '--message-format=json', ...configFlags(settings)],
    ...settings.features.map((list) => `--features=${list}`),
    ...(settings.offline ? ['--offline'] : []),
    ...(hasClippy ? ['--', ...(complete ? WRAPPER_LINTS : []), ...lintFlags(input.manifest.flags)] : []),
  ];
  const result = await tools.run(words, { cwd: root, env: { ...env, CLIPPY_CONF_DIR: base } });
  const lines = result.stdout.split('\n').filter((line) => line.startsWith('{"reason":"compiler-message"'));
  const findings = lines.flatMap((line) => findingOf(JSON.parse(line).message, root));
  const hasError = findings.some(({ severity }) => severity === 'error');
  return hasError || result.status === 0 ? findings : requireExplained([], result);
}

/** Those that decide which code counts and what is said of it. */
function lintFlags(flags: string[]): string[] {
  const takesValue = (flag: string): boolean => /^(-[ADWF]|--cfg)$/.test(flag);
  return flags.filter((flag, index) => /^(-[ADWF]|--cfg)/.test(flag) || takesValue(flags[index - 1] ?? ''));
}

async function format(input: FormatInput): Promise<string> {
  const { isWrapped, table } = crateOf(input);
  const words = [
    ...(await input.tools.find(component('rustfmt'))),
    `--edition=${table.package.edition}`,
    '--color=never',
  ];
  if (!isWrapped) return formatWith(words, input);
  // rustfmt takes only items, so the statements are formatted inside a function and taken out again.
  const inMain = (code: string): Promise<string> =>
    formatWith(words, { ...input, text: `fn main() {/**/${code}\n}\n` });
  const indent = /^[ \t]+/m.exec(await inMain('\nf();'))?.[0] ?? '';
  // rustfmt leaves some lines as they are, and those must have an indent to lose.
  const text = await inMain(replacedInCode(input.text, /(?<=\n)(?=.)/g, indent));
  const body = text.slice(text.indexOf('/**/') + '/**/'.length, text.lastIndexOf('}')).replace(/^ *\n?/, '');
  return replacedInCode(body, new RegExp(`^${indent}`, 'gm'), '');
}

/** A line inside a string stays as it is. */
function replacedInCode(code: string, pattern: RegExp, replacement: string): string {
  const strings = [...rustCode(code)].filter(({ kind, text }) => kind === 'literal' && text.includes('\n'));
  const isInString = (at: number): boolean => strings.some(({ start, text }) => at > start && at < start + text.length);
  return code.replace(pattern, (found, at) => (isInString(at) ? found : replacement));
}

export const tooling: Tooling = {
  workspace: rustWorkspace,
  check,
  format,
  server: {
    tool: { ...component('rust-analyzer'), install: "rust-analyzer: 'rustup component add rust-analyzer rust-src'" },
    missingPackage({ message }) {
      const name =
        /(?:unresolved import|unlinked crate|undeclared crate or module|find module or crate|find crate for) `(\w+)/.exec(
          message,
        )?.[1];
      return name && !NOT_A_PACKAGE.test(name) ? name : undefined;
    },
  },
};
