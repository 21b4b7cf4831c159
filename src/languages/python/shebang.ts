// Shebangs that name Python, `uv run` or `pipx run`.
import type { ParsedScript } from '../../model/parsed-script.js';
import type { Script } from '../../model/script.js';
import type { ShebangOptions } from '../../model/settings.js';
import { parseShebang, type Shebang } from '../../model/shebang.js';
import { findOnPath } from '../../util/files.js';

const INTERPRETER = /^(python|pypy)(3(\.\d+)?[dmt]?)?$/;

function options(names: string): Set<string> {
  return new Set(names.split(/\s+/).map((name) => `--${name}`));
}

const SHORT: Record<string, string> = {
  C: '--config-setting',
  P: '--upgrade-package',
  f: '--find-links',
  i: '--index-url',
  m: '--module',
  p: '--python',
  q: '--quiet',
  s: '--script',
  v: '--verbose',
  w: '--with',
};
/** They change nothing that a script with a block can see. */
const WITHOUT_EFFECT = options(`script gui-script quiet verbose color no-progress no-project isolated exact no-dev
  no-env-file path`);
/** uv is given these when it installs. */
const FOR_INSTALLING = options(`index default-index index-url extra-index-url find-links no-index index-strategy
  keyring-provider resolution prerelease exclude-newer exclude-newer-package no-sources no-build no-build-package
  no-binary no-binary-package config-setting compile-bytecode link-mode managed-python no-managed-python
  python-preference no-python-downloads native-tls system-certs allow-insecure-host`);
const LOCATIONS = options('index default-index index-url extra-index-url find-links');
const WITH_VALUE = options(`with with-editable with-requirements python python-platform python-preference extra no-extra
  group no-group only-group package env-file index default-index index-url extra-index-url find-links index-strategy
  keyring-provider upgrade-package upgrade-group resolution prerelease prerelease-package fork-strategy exclude-newer
  exclude-newer-package no-sources-package reinstall-package refresh-package link-mode config-setting
  config-settings-package no-build-isolation-package no-build-package no-binary-package no-editable-package cache-dir
  color allow-insecure-host directory project config-file spec pip-args backend`);

interface Option {
  name: string;
  value?: string;
}

/** What a `uv run` or `pipx run` shebang asks for. */
export interface RunnerShebang {
  name: 'uv' | 'pipx';
  /** As they are written, with `run`. */
  words: string[];
  deps: string[];
  python?: string;
  isOffline: boolean;
  isScript: boolean;
  installOptions: string[];
  ignored: string[];
}

/** Takes the first word's options off `words`, with the next word if that is a value. */
function takeOptions(words: string[]): Option[] {
  const word = words.shift() as string;
  const withValue = (name: string, attached: string | undefined): Option => ({
    name,
    value: attached ?? (WITH_VALUE.has(name) ? words.shift() : undefined),
  });
  const long = /^(--[^=]*)(?:=(.*))?$/.exec(word);
  if (long) return [withValue(long[1] as string, long[2])];
  const taken: Option[] = [];
  for (let at = 1; at < word.length; at++) {
    const name = SHORT[word[at] as string] ?? `-${word[at]}`;
    if (WITH_VALUE.has(name)) return [...taken, withValue(name, word.slice(at + 1).replace(/^=/, '') || undefined)];
    taken.push({ name });
  }
  return taken;
}

/** A comma parts two requirements, except among extras and version specifiers. */
function splitRequirements(list: string): string[] {
  return list.split(/,(?![^[]*\]|\s*[<>=!~])/).flatMap((each) => each.trim() || []);
}

function note(runner: RunnerShebang, { name, value }: Option): void {
  const written = value === undefined ? name : `${name}=${value}`;
  // uv finds a local path from the working folder, on which an install does not depend.
  const isRelative = LOCATIONS.has(name) && !/^\/|:\/\//.test(value ?? '');
  const isLocalPackage = name === '--with' && /^[./]/.test(value ?? '');
  if (name === '--script' || name === '--gui-script') runner.isScript = true;
  else if (name === '--with' && !isLocalPackage) runner.deps.push(...splitRequirements(value ?? ''));
  else if (name === '--python') runner.python = value;
  else if (name === '--offline') runner.isOffline = true;
  else if (runner.name === 'uv' && FOR_INSTALLING.has(name) && !isRelative) runner.installOptions.push(written);
  else if (!WITHOUT_EFFECT.has(name) && name !== '--') runner.ignored.push(written);
}

/** Undefined also where the runner is to start something other than the script, as in `uv run pytest`. */
function readRunner({ name, words }: Shebang): RunnerShebang | undefined {
  if (name !== 'uv' && name !== 'pipx') return undefined;
  const runner: RunnerShebang = {
    name,
    words,
    deps: [],
    isOffline: false,
    isScript: false,
    installOptions: [],
    ignored: [],
  };
  const operands: string[] = [];
  for (const rest = [...words]; rest.length > 0; ) {
    if (rest[0]?.startsWith('-')) for (const option of takeOptions(rest)) note(runner, option);
    else operands.push(rest.shift() as string);
  }
  return operands.join(' ') === 'run' && !runner.ignored.includes('--module') ? runner : undefined;
}

/** In `uv run python -O`. A script with a block gets its environment from polyrun, so only the flags are left to honour. */
function flagsBehindUv({ name, words }: Shebang, script: Script): ShebangOptions | undefined {
  const at = words.findIndex((word) => /^python3?$/.test(word));
  if (name !== 'uv' || words[0] !== 'run' || at < 0 || !script.text.includes('# /// script')) return undefined;
  return { interpreter: { flags: words.slice(at + 1) }, ignored: words.slice(1, at) };
}

export function readShebang(shebang: Shebang, script: Script): ShebangOptions | undefined {
  const { name, program, words } = shebang;
  if (INTERPRETER.test(name)) return { interpreter: { program, flags: words } };
  const runner = readRunner(shebang);
  if (!runner) return flagsBehindUv(shebang, script);
  const { deps, python, ignored, installOptions, isOffline } = runner;
  const hasUv = name === 'uv' && findOnPath(program) !== undefined;
  const isLeftToUv = hasUv && !script.text.includes('# /// script');
  return {
    deps,
    offline: isOffline,
    interpreter: { program: name === 'uv' ? program : undefined, flags: [], version: python },
    ignored: isLeftToUv ? [] : [...ignored, ...(hasUv ? [] : installOptions)],
  };
}

/** The script's `uv run` or `pipx run` shebang, unless something overrules it. */
export function runnerShebangOf({ script, settings }: ParsedScript): RunnerShebang | undefined {
  const shebang = settings.interpreter && parseShebang(script.text);
  return shebang && readRunner(shebang);
}

/** The Python that the shebang names, if it is installed. */
export function namedInterpreter(parsed: ParsedScript): string | undefined {
  return runnerShebangOf(parsed) ? undefined : parsed.settings.interpreter?.program;
}
