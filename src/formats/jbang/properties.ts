// `${name}`, `${name:fallback}` and `${env.NAME}` in a directive.
import os from 'node:os';
import { errorAt } from '../../model/errors.js';
import type { Item } from './directives.js';

const REFERENCE = /\$\{([^:{}]*)(?::([^{}]*))?\}/g;
const ARCHITECTURES: Record<string, string> = { x64: 'x86_64', arm64: 'aarch_64', ia32: 'x86_32', arm: 'arm_32' };

function platformProperties(): Record<string, string> {
  const isMac = process.platform === 'darwin';
  const name = isMac ? 'osx' : process.platform;
  const arch = ARCHITECTURES[process.arch] ?? process.arch;
  return {
    'os.detected.name': name,
    'os.detected.arch': arch,
    'os.detected.classifier': `${name}-${arch}`,
    'os.detected.jfxname': (isMac ? 'mac' : name) + (process.arch === 'arm64' ? '-aarch64' : ''),
    'file.separator': '/',
    'path.separator': ':',
  };
}

export class Properties {
  /** The environment variables that have been looked at. */
  readonly variables = new Set<string>();

  constructor(readonly values: Record<string, string>) {}

  private valueOf(name: string): string | undefined {
    if (Object.hasOwn(this.values, name)) return this.values[name];
    const variable = name === 'user.home' ? 'HOME' : /^env\.(\w+)$/.exec(name)?.[1];
    if (variable === undefined) return new Map(Object.entries(platformProperties())).get(name);
    this.variables.add(variable);
    return name === 'user.home' ? os.homedir() : process.env[variable];
  }

  /** Several names, with commas between them, are tried in turn. */
  expand(item: Item): string {
    return item.text.replace(REFERENCE, (written, names: string, fallback?: string) => {
      const value =
        names.split(',').reduce<string | undefined>((found, name) => found ?? this.valueOf(name), undefined) ??
        fallback;
      if (value !== undefined) return value;
      throw errorAt(item, `${written} has no value`, `give it one, as in \${${names}:VALUE}`);
    });
  }
}
