// Why a script would not start through its shebang.

import { findTools } from '../../build/tools.js';
import { missingTool, usageError } from '../../model/errors.js';
import type { Job } from '../../model/plan.js';
import { shimNamed } from '../../model/runner.js';
import type { Script } from '../../model/script.js';
import { parseShebang } from '../../model/shebang.js';
import { findFile, isStream } from '../../script/find.js';
import { findOnPath, isExecutableFile } from '../../util/files.js';
import { quote } from '../../util/shell.js';
import { decode, shebangOf } from '../../util/text.js';
import { requestFor } from '../request.js';
import { type Problem, problemsOf } from './problem.js';

export async function problemsOfScript(word: string): Promise<Problem[]> {
  if (isStream(word)) throw usageError('a script from a pipe has no shebang to check', 'save it to a file');
  let script: Script | undefined;
  const unreadable = await problemsOf(() => {
    script = findFile(word).script;
  });
  return script ? problemsOfRead(script) : unreadable;
}

async function problemsOfRead(script: Script): Promise<Problem[]> {
  const name = quote(script.invoked);
  return [
    ...(isExecutableFile(script.path) ? [] : [{ message: `${name} has no run bit`, fix: `chmod +x ${name}` }]),
    ...problemsOfEncoding(script, name),
    ...problemsOfShebang(script.text),
    ...(await problemsOf(() => requireTools(script))),
  ];
}

function problemsOfEncoding({ encoding, bytes }: Script, name: string): Problem[] {
  const problems: Problem[] = [];
  if (encoding !== 'utf-8') {
    const mark = encoding === 'utf-8-bom' ? 'starts with a byte order mark' : 'is UTF-16';
    problems.push({
      message: `${name} ${mark}, which hides the shebang from the kernel`,
      fix: 'save it as UTF-8 without a mark',
    });
  }
  if (/^#![^\n]*\r\n/.test(decode(bytes).text)) {
    const fix = "save it with LF line ends; in git, set 'eol=lf' for it in .gitattributes";
    problems.push({ message: `the shebang of ${name} ends in CRLF, and the kernel takes the CR for part of it`, fix });
  }
  return problems;
}

function problemsOfShebang(text: string): Problem[] {
  const shebang = shebangOf(text);
  if (shebang === undefined && parseShebang(text)) return [];
  if (shebang === undefined)
    return [{ message: 'the first line is no shebang', fix: "start the file with '#!/usr/bin/env polyrun'" }];
  const [interpreter = '', ...words] = shebang.slice(2).trim().split(/\s+/);
  const isEnv = interpreter.endsWith('/env');
  const program = parseShebang(text)?.program ?? interpreter;
  const problems: Problem[] = [];
  if (isEnv && words.length > 1 && !/^-(\w*S|-split-string)/.test(words[0] as string))
    problems.push({
      message: "without -S, env takes the shebang's words for one name",
      fix: `write '#!${interpreter} -S ${words.join(' ')}'`,
    });
  if (!isEnv && (!interpreter.includes('/') || (words.length > 1 && /polyrun$/.test(interpreter)))) {
    const line = ['#!/usr/bin/env', ...(words.length > 0 ? ['-S'] : []), interpreter, ...words].join(' ');
    problems.push({
      message: 'the kernel neither searches PATH for a shebang nor splits its words',
      fix: `write '${line}'`,
    });
  }
  for (const missing of [...new Set([interpreter, program])].filter((each) => !findOnPath(each))) {
    const fix = shimNamed(missing)
      ? `polyrun shim install ${missing}`
      : "put it on PATH, or write '#!/usr/bin/env polyrun'";
    problems.push({ message: `the shebang names ${missing}, which was not found`, fix });
  }
  return problems;
}

async function requireTools(script: Script): Promise<void> {
  const loaded = await requestFor(script, {});
  for (const { plan } of [loaded, ...loaded.sections]) {
    for (const job of [...plan.stages.map((stage) => stage.job), plan.build])
      await findTools(job.tools, { ...process.env, ...knownVariables(job) }, loaded.languages);
    const { program, install } = plan.run;
    // A zero byte marks a place that only the build fills in.
    if (!program.includes('\0') && !findOnPath(program)) throw missingTool(program, install);
  }
}

/** Those of the job's variables that have a value before it runs. One of them may pick the toolchain. */
function knownVariables({ env }: Job): Job['env'] {
  return Object.fromEntries(Object.entries(env).filter(([, value]) => !value.includes('\0')));
}
