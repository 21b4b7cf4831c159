// What `#!/usr/bin/java --source 17 -ea` asks for.
import type { ShebangOptions } from '../../model/settings.js';
import type { Shebang } from '../../model/shebang.js';
import { type Option, parseOptions } from './words.js';

/** With these, `java` does something else than run the script. */
const RUNS_NOTHING = /^(--?(version|help)|-[hX?]|--(help-extra|dry-run|(list|validate)-modules|describe-module))$/;

export function isVersion(text: string | undefined): boolean {
  return /^(1\.)?\d{1,4}$/.test(text ?? '');
}

export function readJavaShebang({ name, program, words }: Shebang): ShebangOptions | undefined {
  if (name !== 'java') return undefined;
  const options = parseOptions(words);
  // A jar, a module or a class is the program, and the script is only its argument.
  if (options.some((option) => /^(-jar|-m|--module)$|^[^-@]/.test(option.name))) return undefined;
  const isIgnored = (option: Option): boolean =>
    option.name === '--source' ? !isVersion(option.value) : RUNS_NOTHING.test(option.name);
  const flags = options.filter((option) => !isIgnored(option)).flatMap((option) => option.words);
  return {
    interpreter: { program, flags },
    ignored: options.filter(isIgnored).map((option) => option.words.join(' ')),
  };
}
