// Builds dist/: the bundle, the manifest's schema, the `sh` command and the launcher's source. Installs what it needs first.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(path.dirname(fileURLToPath(import.meta.url)));
const { version, optionalDependencies, devDependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));

// To install from git globally, npm links to its temporary clone, and then deletes that. A failure here undoes the link.
const { _PACOTE_NO_PREPARE_: clones, npm_config_global_prefix: prefix } = process.env;
const installed = `${prefix}/lib/node_modules/polyrun`;
if (clones && fs.existsSync(installed) && fs.realpathSync(installed) === process.cwd()) {
  const url = clones.split('\n').at(-1);
  console.error(
    `polyrun: npm would leave a link to a temporary folder. Run: npm install --global --install-links ${url}`,
  );
  process.exit(1);
}

if (Object.keys(devDependencies).some((name) => !fs.existsSync(`node_modules/${name}`))) {
  // A global install from git runs this script without the dev dependencies, and with settings that say "global".
  const flags = [
    '--include=dev',
    '--ignore-scripts',
    '--global=false',
    '--location=project',
    '--dry-run=false',
    '--prefix',
    '.',
  ];
  execFileSync('npm', ['ci', ...flags], { stdio: ['ignore', 2, 2] });
}

const sources = fs.readdirSync('src', { recursive: true }).map((file) => path.join('src', file));
const hash = createHash('sha256').update(version);
for (const file of [...sources.sort(), 'package-lock.json', 'build.config.mjs', 'bundle.config.mjs']) {
  if (fs.statSync(file, { throwIfNoEntry: false })?.isFile()) hash.update(`${file}\0`).update(fs.readFileSync(file));
}
const buildId = hash.digest('hex').slice(0, 16);

// Only now is esbuild sure to be installed.
const { evaluate, writeBundle } = await import('./bundle.config.mjs');
fs.rmSync('dist', { recursive: true, force: true });
const bundled = await writeBundle({ version, buildId });

const { polyrunKeys } = await evaluate('src/formats/polyrun/keys.ts');
const schema = { $schema: 'http://json-schema.org/draft-07/schema#', title: 'A polyrun block', ...polyrunKeys.schema };
fs.writeFileSync('dist/manifest.schema.json', `${JSON.stringify(schema, null, 2)}\n`);

// esbuild's package has an install script, which npm warns about. So its API is shipped, and only its program is a dependency.
const stray = Object.entries(optionalDependencies).find(([, wanted]) => wanted !== devDependencies.esbuild);
if (stray) throw new Error(`${stray[0]} must have the version of esbuild`);
fs.cpSync('node_modules/esbuild/lib/main.js', 'dist/node_modules/esbuild/lib/main.js');
fs.writeFileSync('dist/node_modules/esbuild/package.json', '{ "main": "lib/main.js" }\n');
bundled.push('node_modules/esbuild');

fs.mkdirSync('dist/launcher');
for (const file of sources.filter((each) => /\.[ch]$/.test(each)))
  fs.copyFileSync(file, `dist/launcher/${path.basename(file)}`);
fs.writeFileSync('dist/polyrun', fs.readFileSync('src/launcher/polyrun.sh', 'utf8').replace('@BUILD_ID@', buildId), {
  mode: 0o755,
});

// The bundled libraries' licences ask to travel with their code.
const libraries = new Set(bundled.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
const notices = [...libraries].sort().map((folder) => {
  const { name, license } = JSON.parse(fs.readFileSync(`${folder}/package.json`, 'utf8'));
  const file = fs.readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} (${license})\n\n${file ? fs.readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
});
fs.writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices.join(`\n${'-'.repeat(72)}\n`));
