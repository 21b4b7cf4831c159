// An npm registry on the loopback address, which a test fills with packages of its own.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { test as base, withBlock } from '../../support/sandbox';

/** In a process of its own, since tests wait for commands without yielding. */
const SERVER = `const server = require('http').createServer(({ url }, response) =>
  require('fs').readFile('served/' + encodeURIComponent(decodeURIComponent(url.slice(1))), (error, bytes) =>
    response.writeHead(error ? 404 : 200, { 'cache-control': 'no-store' }).end(bytes)));
server.listen(0, '127.0.0.1', () => console.log(server.address().port));`;

class Registry {
  documents = {};

  constructor(box, url) {
    this.box = box;
    this.url = url;
  }

  /** A package gives its version, what its install script wrote, and what the packages that it finds give. */
  folder(name, version, fields = {}) {
    const folder = `sources/${name}-${version}/package`;
    const needs = Object.keys({ ...fields.dependencies, ...fields.optionalDependencies, ...fields.peerDependencies });
    this.box.write(`${folder}/package.json`, JSON.stringify({ name, version, ...fields }));
    this.box.write(
      `${folder}/index.js`,
      `const has = (name) => { try { return require.resolve(name) } catch {} };
      const parts = ${JSON.stringify([...needs, './built'])}.filter(has).map((name) => require(name));
      module.exports = '${name}@${version}' + (parts.length ? '(' + parts + ')' : '');`,
    );
    return this.box.path(folder);
  }

  tarball(name, version, fields) {
    const folder = this.folder(name, version, fields);
    this.box.out(['tar', '-czf', `${folder}.tgz`, '-C', `${folder}/..`, 'package']);
    return `${folder}.tgz`;
  }

  repository(name, version, fields) {
    const repository = this.box.path(`repositories/${name}`);
    fs.cpSync(this.folder(name, version, fields), repository, { recursive: true });
    const commit =
      'git -c init.defaultBranch=main init -q; git add .; git -c user.name=a -c user.email=a@example.com commit -qm a';
    this.box.sh(commit, { cwd: repository });
    return `git+file://${repository}`;
  }

  fileOf(address) {
    return this.box.path(`../served/${encodeURIComponent(address)}`);
  }

  serve(address, content) {
    this.box.write(this.fileOf(address), content);
    return `${this.url}/${address}`;
  }

  /** Version N dates from the year 2000 + N. Returns the tarball's URL. */
  publish(name, version, fields = {}, tag = 'latest') {
    const bytes = fs.readFileSync(this.tarball(name, version, fields));
    const tarball = this.serve(`${name}/-/${name}-${version}.tgz`, bytes);
    const integrity = `sha512-${createHash('sha512').update(bytes).digest('base64')}`;
    this.documents[name] ??= { name, versions: {}, time: {}, 'dist-tags': {} };
    const document = this.documents[name];
    document.versions[version] = { name, version, ...fields, dist: { tarball, integrity } };
    document.time[version] = `${2000 + Number.parseInt(version, 10)}-06-01T00:00:00.000Z`;
    document['dist-tags'][tag] = version;
    this.serve(name, JSON.stringify(document));
    return tarball;
  }
}

export const BUILDS = { scripts: { install: `echo 'module.exports = "built"' > built.js` } };

/** Writes `a.js`, which prints what each of `deps` gives. */
export function writeScript(box, deps, trusted?) {
  const code = `console.log(${deps.map((dep) => `require('${dep.split('@')[0]}')`)})`;
  box.write('a.js', withBlock('// ', JSON.stringify({ deps, 'trusted-deps': trusted }), code));
}

export const test = base.extend({
  registry: async ({ box }, use) => {
    box.need('npm', 'git');
    const server = box.start([process.execPath, '-e', SERVER], { cwd: '..' });
    await server.sees(/\d\n/);
    const url = `http://127.0.0.1:${server.text.stdout.trim()}`;
    for (const name of Object.keys(box.env)) if (/^npm_config_|_proxy$/i.test(name)) delete box.env[name];
    box.write(`${box.env.HOME}/.npmrc`, `registry=${url}\nfetch-retries=0\n`);
    await use(new Registry(box, url));
  },
});
