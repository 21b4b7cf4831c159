// Packs the built dist/ into a tarball that has no scripts, since npm warns about those when it installs one.
// Usage: node package.config.mjs [--prebuilt] [FOLDER]. Prints the tarball's path.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({ options: { prebuilt: { type: 'boolean' } }, allowPositionals: true });
const destination = path.resolve(positionals[0] ?? '.');
process.chdir(path.dirname(fileURLToPath(import.meta.url)));
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'polyrun-package-'));

try {
  const root = path.join(scratch, 'package');
  const { scripts, ...description } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
  for (const name of [...description.files, 'README.md']) fs.cpSync(name, path.join(root, name), { recursive: true });
  fs.writeFileSync(`${root}/package.json`, `${JSON.stringify(description, null, 2)}\n`);
  if (values.prebuilt) (await import('./prebuilt.config.mjs')).addPrebuilt(root, scratch);
  const tarball = execFileSync('npm', ['pack', '--silent', '--pack-destination', destination], { cwd: root });
  console.log(path.join(destination, String(tarball).trim()));
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
