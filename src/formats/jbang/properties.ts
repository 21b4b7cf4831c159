// `${name}`, `${name:fallback}` and `${env.NAME}` in a directive.
import os from 'node:os';
import { errorAt } from '../../model/errors.js';
import { attempt } from '../../util/files.js';
import { type Item, optionsIn } from './directives.js';

const REFERENCE = /\$\{(:(?=\})|[^:{}]*)(?::([^{}]*))?\}/g;
const ARCHITECTURES: Record<string, string> = { x64: 'x86_64', arm64: 'aarch_64', ia32: 'x86_32', arm: 'arm_32' };
const USER_VARIABLES = new Map([
  ['user.home', 'HOME'],
  ['user.name', 'USER'],
]);

function platformProperties(): Record<string, string> {
  const isMac = process.platform === 'darwin';
  const name = isMac ? 'osx' : process.platform;
  const arch = ARCHITECTURES[process.arch] ?? process.arch;
  return {
    'os.detected.name': name,
    'os.detected.arch': arch,
    'os.detected.classifier': `${name}-${arch}`,
    'os.detected.jfxname': (isMac ? 'mac' : name) + (process.arch === 'arm64' ? '-aarch64' : ''),
    'os.name': isMac ? 'Mac OS X' : os.type(),
    'os.arch': process.arch === 'x64' ? (isMac ? 'x86_64' : 'amd64') : arch.replace('aarch_', 'aarch'),
    'java.io.tmpdir': '/tmp',
    'file.separator': '/',
    'path.separator': ':',
    '/': '/',
    ':': ':',
  };
}

export class Properties {
  /** The environment variables that have been looked at. */
  readonly variables = new Set<string>();

  constructor(readonly values: Record<string, string>) {}

  private valueOf(name: string): string | undefined {
    if (Object.hasOwn(this.values, name)) return this.values[name];
    const variable = USER_VARIABLES.get(name) ?? /^env\.(\w+)$/.exec(name)?.[1];
    if (variable === undefined) return new Map(Object.entries(platformProperties())).get(name);
    this.variables.add(variable);
    if (name === 'user.name') return process.env.USER ?? attempt(() => os.userInfo().username);
    return name === 'user.home' ? os.homedir() : process.env[variable];
  }

  /** Several names, with commas between them, are tried in turn. */
  expand(item: Item): string {
    if (item.isLiteral) return item.text;
    return item.text.replace(REFERENCE, (written, names: string, fallback?: string) => {
      const value =
        names.split(',').reduce<string | undefined>((found, name) => found ?? this.valueOf(name), undefined) ??
        fallback;
      if (value !== undefined) return value;
      throw errorAt(item, `${written} has no value`, `give it one, as in \${${names}:VALUE}`);
    });
  }

  /** A reference that stands alone, outside quotes, may give several options. */
  expandOption(item: Item): string[] {
    const isAlone = /^\$\{[^{}]*\}$/.test(item.text) && item.length === item.text.length;
    return isAlone ? optionsIn(this.expand(item)) : [this.expand(item)].filter(Boolean);
  }
}
