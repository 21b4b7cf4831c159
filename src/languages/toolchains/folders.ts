// Where toolchains and their caches are, outside the system's own folders.
import os from 'node:os';
import path from 'node:path';
import { attempt } from '../../util/files.js';

/** Under the home folder, each with the variable that moves it. */
const FOLDERS: [usual: string, variable?: string][] = [
  ['.cache', 'XDG_CACHE_HOME'],
  ['Library/Caches'],
  ['.ccache', 'CCACHE_DIR'],
  ['.cache/sccache', 'SCCACHE_DIR'],
  ['.rustup', 'RUSTUP_HOME'],
  ['.cache/go-build', 'GOCACHE'],
  ['go/pkg/mod', 'GOMODCACHE'],
  ['.config/go/telemetry'],
  ['.npm', 'npm_config_cache'],
  ['.cache/uv', 'UV_CACHE_DIR'],
  ['.local/share/uv/python', 'UV_PYTHON_INSTALL_DIR'],
  ['.m2/repository'],
  ['.gradle', 'GRADLE_USER_HOME'],
  ['.pyenv', 'PYENV_ROOT'],
  ['.rbenv', 'RBENV_ROOT'],
  ['.goenv', 'GOENV_ROOT'],
  ['.nodenv', 'NODENV_ROOT'],
  ['.jenv', 'JENV_ROOT'],
  ['.nvm', 'NVM_DIR'],
  ['.asdf', 'ASDF_DATA_DIR'],
  ['.volta', 'VOLTA_HOME'],
  ['.local/share/mise', 'MISE_DATA_DIR'],
  ['.local/state/mise'],
  ['.sdkman', 'SDKMAN_DIR'],
  ['.opam', 'OPAMROOT'],
  ['.ghcup'],
  ['.stack', 'STACK_ROOT'],
  ['.cabal', 'CABAL_DIR'],
  ['.choosenim'],
  ['.nuget'],
  ['.dotnet', 'DOTNET_ROOT'],
  ['.pub-cache', 'PUB_CACHE'],
];
/** Cargo's home also has its configuration, which is an input. */
const IN_CARGO_HOME: string[] = ['bin', 'registry', 'git', '.package-cache', '.package-cache-mutate', '.global-cache'];

export function toolFolders(env: NodeJS.ProcessEnv): string[] {
  const home = env.HOME || attempt(() => os.userInfo().homedir) || '/';
  const cargoHome = env.CARGO_HOME || path.join(home, '.cargo');
  const named = FOLDERS.flatMap(([usual, variable]) => [path.join(home, usual), variable && env[variable]]);
  // Every JVM keeps a file here while it runs, and looks at those of the others.
  const jvms = `/tmp/hsperfdata_${attempt(() => os.userInfo().username)}`;
  const all = [...named, jvms, env.JAVA_HOME, env.GOROOT, ...IN_CARGO_HOME.map((name) => path.join(cargoHome, name))];
  return all.flatMap((folder) => (folder && path.isAbsolute(folder) ? [path.resolve(folder)] : []));
}
