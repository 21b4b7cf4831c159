// The Plan of a script with a scriptisto block: its own commands, in one lasting folder.

import path from 'node:path';
import { errorAtKey } from '../../model/errors.js';
import type { Scriptisto } from '../../model/manifest.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { type ContainerStep, inBuild, job, Place, type Plan, runWith, type Step } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { isInside } from '../../util/files.js';
import { shebangOf } from '../../util/text.js';
import { toolsNamedIn } from '../shell-tools.js';

export function scriptistoPlan({ script, base }: ParsedScript, spec: Scriptisto): Plan {
  // Some build tools name their output after the folder.
  const name = realNameOf(script);
  const folder = inBuild(name);
  const shebang = shebangOf(script.text);
  const code =
    shebang === undefined ? script.text : (spec.replace_shebang_with ?? '') + script.text.slice(shebang.length);
  const texts = new Map([
    ...(spec.files ?? []).map((file) => [file.path, file.content] as const),
    [spec.script_src, code],
  ]);
  const target = spec.target_bin ?? './script';
  const targetPath = path.isAbsolute(target) ? target : inBuild(path.join(name, target));
  const container = containerStep(spec, name, target);
  const onHost = container ? undefined : spec.build_cmd;
  const steps: Step[] = [
    ...(spec.build_once_cmd ? [{ kind: 'shell' as const, command: spec.build_once_cmd, cwd: folder, once: true }] : []),
    ...(onHost
      ? [
          {
            kind: 'shell' as const,
            command: onHost,
            cwd: spec.build_in_script_dir ? Place.base : folder,
            observed: true,
          },
        ]
      : []),
    ...(container ? [container] : []),
  ];
  const [interpreter, ...words] = (spec.target_interpreter ?? '').split(/\s+/).filter(Boolean);
  const run = interpreter
    ? runWith(interpreter, [...words, targetPath])
    : { program: targetPath, words: [Place.invoked] };
  return {
    base,
    stages: [],
    build: job({
      lasting: { name: `scriptisto ${script.path}${script.section?.tag ?? ''}`, setup: JSON.stringify(spec) },
      files: [...texts].map(([file, text]) => ({ path: path.join(name, file), text })),
      source: path.join(name, spec.script_src),
      alsoCalled: spec.build_in_script_dir ? undefined : spec.script_src,
      tools: toolsNamedIn(onHost ? [onHost] : []),
      steps,
      env: { SCRIPTISTO_CACHE_DIR: folder, SCRIPTISTO_SOURCE: Place.script, SCRIPTISTO_SOURCE_DIR: Place.base },
      inputs: spec.extra_src_paths ?? [],
      located: true,
      outputs: [path.isAbsolute(target) ? target : path.join(name, target)],
    }),
    run: { ...run, env: { SCRIPTISTO_CACHE_DIR: folder }, target: { path: targetPath, name: target } },
    reads: { variables: ['SCRIPTISTO_BUILD'] },
  };
}

function containerStep(
  { docker_build: docker, build_cmd: command }: Scriptisto,
  name: string,
  target: string,
): ContainerStep | undefined {
  if (!docker?.dockerfile || !command) return undefined;
  const inner = path.join(name, target);
  if (path.isAbsolute(target) || !isInside(inner, name))
    throw errorAtKey(['target_bin'], "with 'docker_build', 'target_bin' must be inside the script's cache folder");
  return {
    kind: 'container',
    name: `scriptisto-${name
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .slice(0, 60)}`,
    owner: Place.script,
    dockerfile: docker.dockerfile,
    folder: inBuild(name),
    mount: docker.src_mount_dir,
    keepsVolume: true,
    args: [...['--env', `SCRIPTISTO_SOURCE=${Place.script}`], ...(docker.extra_args ?? [])],
    commands: [command],
    result: path.normalize(target),
  };
}
