// Tests get a scratch home. From the person's own they borrow three things, and nothing that is not named here:
// the toolchains, the way to the registries, and the package managers' download caches.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import tls from 'node:tls';
import { parse, stringify } from 'smol-toml';

const isMac = process.platform === 'darwin';

const BORROWED_VARIABLES = [
  // The machine. Podman without root needs the last two.
  /^(PATH|TMPDIR|USER|LOGNAME|CI|XDG_RUNTIME_DIR|DBUS_SESSION_BUS_ADDRESS)$/,
  // Toolchains.
  /^(JAVA_HOME|GOROOT|DOTNET_ROOT|SDKROOT|DEVELOPER_DIR|LD_LIBRARY_PATH|PKG_CONFIG_PATH|NIX_\w+)$/,
  /^(RUSTUP_(TOOLCHAIN|AUTO_INSTALL)|(PY|RB|GO|NOD|J)ENV_VERSION|ASDF_\w+|OPAM_SWITCH_PREFIX)$/,
  // Proxies and certificates.
  /^(https?|all|no)_proxy$/i,
  /^(SSL_CERT_(FILE|DIR)|\w+_CA_BUNDLE|GIT_SSL_CA(INFO|PATH))$/,
  // Mirrors.
  /^npm_config_(registry|(https_|no)?proxy|cafile|strict_ssl)$/i,
  /^CARGO_(HTTP|NET|REGISTRY|REGISTRIES)_/,
  /^PIP_((EXTRA_)?INDEX_URL|FIND_LINKS|TRUSTED_HOST|(CLIENT_)?CERT|PROXY|(DEFAULT_)?TIMEOUT)$/,
  /^UV_((DEFAULT_|EXTRA_)?INDEX\w*|FIND_LINKS|INSECURE_HOST|NATIVE_TLS|SYSTEM_CERTS|HTTP_TIMEOUT)$/,
];

/** Version managers look under HOME unless a variable says where they are. */
const TOOLCHAIN_FOLDERS = {
  RUSTUP_HOME: '.rustup',
  PYENV_ROOT: '.pyenv',
  RBENV_ROOT: '.rbenv',
  GOENV_ROOT: '.goenv',
  NODENV_ROOT: '.nodenv',
  JENV_ROOT: '.jenv',
  ASDF_DATA_DIR: '.asdf',
  VOLTA_HOME: '.volta',
  OPAMROOT: '.opam',
  MISE_DATA_DIR: '.local/share/mise',
  MISE_CONFIG_DIR: '.config/mise',
  UV_PYTHON_INSTALL_DIR: '.local/share/uv/python',
};

/** These only pick a toolchain or say how to reach a server, so they are borrowed whole. */
const WHOLE = ['.tool-versions', '.choosenim', '.netrc', '.m2/settings.xml', '.m2/settings-security.xml'];

/** The same for everyone, so that messages and terminals are too. */
const FIXED_VARIABLES = {
  LANG: isMac ? 'en_US.UTF-8' : 'C.UTF-8',
  TERM: 'xterm',
  SHELL: '/bin/sh',
  // At level 0, with a socket for its input, bash takes itself for a remote shell and reads start-up files.
  SHLVL: '1',
};

const read = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');

/** The lines that a tool prints, or none if it is not installed. */
function ask({ env }, program, ...words) {
  const { stdout } = spawnSync(program, words, { env, cwd: '/', encoding: 'utf8' });
  return (stdout ?? '').split('\n').filter(Boolean);
}

function tomlWithOnly(keys, file) {
  return stringify(Object.fromEntries(Object.entries(parse(read(file))).filter(([key]) => keys.test(key))));
}

function shared(folder) {
  fs.mkdirSync(folder, { recursive: true });
  return folder;
}

function toolchains({ env, home }) {
  const folders = Object.entries(TOOLCHAIN_FOLDERS).map(([name, usual]) => [name, env[name] || path.join(home, usual)]);
  return {
    variables: Object.fromEntries(folders.filter(([, folder]) => fs.existsSync(folder))),
    links: Object.fromEntries(WHOLE.map((name) => [name, path.join(home, name)])),
  };
}

function npm(person) {
  const route = /^(\/\/.*|(@.*:)?registry|(https-|no)?proxy|ca(file|\[\])?|cert|key|strict-ssl|fetch-[\w-]+)\s*=/;
  const [file] = ask(person, 'npm', 'config', 'get', 'userconfig');
  const [cache] = ask(person, 'npm', 'config', 'get', 'cache');
  const lines = read(file)
    .split('\n')
    .filter((line) => route.test(line))
    .map((line) => line.replace(/\$\{(\w+)\}/g, (_, name) => person.env[name] ?? ''));
  // A mirror may not answer these requests.
  const quiet = ['audit=false', 'fund=false', 'update-notifier=false'];
  const files = { '.npmrc': [...lines, ...quiet].join('\n') };
  return { variables: { npm_config_cache: cache, ...npmCertificates(person, lines) }, files };
}

/** NODE_EXTRA_CA_CERTS would triple the time of every Node's start, and only npm needs what it names. */
function npmCertificates({ env }, settings) {
  const extra = read(env.NODE_EXTRA_CA_CERTS ?? '');
  if (!extra || settings.some((line) => line.startsWith('ca'))) return {};
  const file = path.join(shared(path.resolve('node_modules/.cache')), 'certificates.pem');
  fs.writeFileSync(file, [...tls.rootCertificates, extra].join('\n'));
  return { npm_config_cafile: file };
}

function cargo({ env, home }) {
  const own = env.CARGO_HOME || path.join(home, '.cargo');
  const config = ['config', 'config.toml'].map((name) => path.join(own, name)).find(fs.existsSync) ?? '';
  const links = {
    '.cargo/registry': shared(path.join(own, 'registry')),
    '.cargo/credentials.toml': path.join(own, 'credentials.toml'),
  };
  // Cargos that share a registry must share its locks.
  for (const lock of ['.package-cache', '.package-cache-mutate']) {
    links[`.cargo/${lock}`] = path.join(own, lock);
    fs.appendFileSync(path.join(own, lock), '');
  }
  return {
    // A scratch home does not know what the person still uses.
    variables: { CARGO_CACHE_AUTO_CLEAN_FREQUENCY: 'never' },
    files: { '.cargo/config.toml': tomlWithOnly(/^(source|registry|registries|http|net)$/, config) },
    links,
  };
}

function go(person) {
  const names = ['GOPROXY', 'GOSUMDB', 'GONOPROXY', 'GONOSUMDB', 'GOINSECURE', 'GOPATH', 'GOMODCACHE', 'GOCACHE'];
  return { variables: JSON.parse(ask(person, 'go', 'env', '-json', ...names).join('') || '{}') };
}

function python(person) {
  const { env, home } = person;
  const caches = env.XDG_CACHE_HOME || path.join(home, '.cache');
  const variables = {
    PIP_CACHE_DIR: env.PIP_CACHE_DIR || path.join(isMac ? path.join(home, 'Library/Caches') : caches, 'pip'),
    UV_CACHE_DIR: ask(person, 'uv', 'cache', 'dir', '--color', 'never')[0] ?? path.join(caches, 'uv'),
  };
  // pyenv's stub takes longer than Python's own start.
  const [stub, real] = ask(person, 'sh', '-c', 'command -v python3 && pyenv which python3');
  if (real && stub.includes('/shims/'))
    variables.PATH = env.PATH.replace(path.dirname(stub), `${path.dirname(real)}:$&`);
  for (const line of ask(person, 'python3', '-m', 'pip', 'config', 'list')) {
    const [, key = '', value] = /^(?:global|install)\.([\w-]+)='(.*)'$/.exec(line) ?? [];
    const name = `PIP_${key.toUpperCase().replaceAll('-', '_')}`;
    if (isBorrowed(name)) variables[name] = env[name] ?? value.replaceAll('\\n', ' ').trim();
  }
  const route = /^((extra-)?index(-url|-strategy)?|find-links|allow-insecure-host|native-tls|system-certs)$/;
  const config = env.UV_CONFIG_FILE || path.join(env.XDG_CONFIG_HOME || path.join(home, '.config'), 'uv/uv.toml');
  return { variables, files: { '../config/uv/uv.toml': tomlWithOnly(route, config) } };
}

function maven({ env, home }) {
  const options = `${env.JAVA_TOOL_OPTIONS ?? ''} ${env.MAVEN_OPTS ?? ''}`.split(/\s+/);
  const route = /^-D(https?\.|javax?\.net\.|maven\.repo\.local=)/;
  return {
    variables: { MAVEN_OPTS: options.filter((option) => route.test(option)).join(' ') },
    links: { '.m2/repository': shared(path.join(home, '.m2/repository')) },
  };
}

function git(person) {
  // Without safe.directory, git refuses a checkout that another user owns.
  const settings = ask(person, 'git', 'config', '--get-regexp', String.raw`^(http\.|url\.|safe\.directory)`);
  const sections = settings.map((line) => {
    const [, section, subsection, key, value = 'true'] = /^(\w+)\.(?:(\S+)\.)?([\w-]+)(?: (.*))?$/.exec(line) ?? [];
    return section ? `[${section}${subsection ? ` "${subsection}"` : ''}]\n${key} = ${JSON.stringify(value)}\n` : '';
  });
  return { files: { '.gitconfig': sections.join('') } };
}

function isBorrowed(name) {
  return BORROWED_VARIABLES.some((pattern) => pattern.test(name));
}

/** What tests borrow from the person who has this environment. It asks the tools, so call it once. */
export function borrowFrom(env) {
  const person = { env, home: env.HOME || os.homedir() };
  const parts = [toolchains, npm, cargo, go, python, maven, git].map((part) => part(person));
  const all = (kind) => Object.assign({}, ...parts.map((part) => part[kind]));
  const variables = Object.fromEntries(Object.entries(env).filter(([name]) => isBorrowed(name)));
  return { variables: { ...variables, ...all('variables') }, files: all('files'), links: all('links') };
}

/** Makes a home under `root`, and returns the whole environment for programs that live in it. */
export function makeHome(root, { variables, files, links }) {
  const home = path.join(root, 'user');
  const place = (name) => path.join(shared(path.dirname(path.join(home, name))), path.basename(name));
  // The way to a mirror may include a password.
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(place(name), text, { mode: 0o600 });
  for (const [name, target] of Object.entries(links)) if (fs.existsSync(target)) fs.symlinkSync(target, place(name));
  return {
    ...variables,
    ...FIXED_VARIABLES,
    HOME: home,
    XDG_CONFIG_HOME: path.join(root, 'config'),
    XDG_DATA_HOME: path.join(root, 'data'),
    // Java takes the home from the user database, whatever HOME says.
    MAVEN_OPTS: `${variables.MAVEN_OPTS} -Duser.home=${home}`,
  };
}
