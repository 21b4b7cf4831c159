// ShellCheck and shfmt.
import path from 'node:path';
import { readText } from '../../util/files.js';
import { filesIn } from '../shadow.js';
import { compilerFindings, formatWith, requireExplained } from '../tool-output.js';
import type { HelperTool, Tooling } from '../tooling.js';

const SHELLCHECK: HelperTool = { commands: [['shellcheck']], install: "ShellCheck: 'apt install shellcheck'" };
const SHFMT: HelperTool = { commands: [['shfmt']], install: "shfmt: 'apt install shfmt'" };

export function toolingFor(shell: string): Tooling {
  return {
    workspace: ({ base, script, files }) => ({
      root: base,
      document: script.path,
      languageId: 'shellscript',
      files: filesIn('files', files),
    }),
    async check({ root, document }, { tools, copy }) {
      // From standard input, so that it finds the `.shellcheckrc` and the sourced files of the script's folder.
      const words = [...(await tools.find(SHELLCHECK)), `--shell=${shell}`, '--format=gcc', '--external-sources', '-'];
      const result = await tools.run(words, { cwd: root, input: readText(copy) });
      const findings = compilerFindings(result.stdout, root, true);
      return requireExplained(findings, result).map((each) =>
        path.basename(each.file) === '-' ? { ...each, file: document } : each,
      );
    },
    async format(input) {
      // An option for the dialect would turn `.editorconfig` off, and a shebang does not.
      const shebang = `#!/bin/${shell}\n`;
      const words = [...(await input.tools.find(SHFMT)), `--filename=${input.script.path}`];
      // It takes the place of a masked shebang, so that a mistake is reported at its own line.
      const replaced = input.script.text.startsWith('#!') ? input.text.replace(/\n.*/s, '\n') : '';
      const text = await formatWith(words, { ...input, text: shebang + input.text.slice(replaced.length) });
      return replaced + text.slice(shebang.length);
    },
  };
}
