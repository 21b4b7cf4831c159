// Other versions of Node and npm, which npm has as packages.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** 20.5 is the oldest that polyrun runs on, and each of the others has another way to hook `import`. */
export const NODE_VERSIONS = ['20.5', '20', '22', '24'];
export const NPM_VERSIONS = ['10', '11', '12'];
export const TSX = path.resolve('node_modules/.bin/tsx');

/** Puts that version first on the sandbox's PATH. */
export function useNode(box, version) {
  box.slow(version === '22');
  box.context.skip(process.platform !== 'linux', 'needs Linux for other versions of Node');
  fs.symlinkSync(path.join(fetched('node', `node-linux-${process.arch}`, version), 'bin/node'), `${box.bin}/node`);
}

/** The same for npm, with a Node that it runs on. */
export function useNpm(box, version) {
  if (version === '12') useNode(box, '24');
  fs.symlinkSync(path.join(fetched('npm', 'npm', version), 'bin/npm-cli.js'), `${box.bin}/npm`);
}

function fetched(kind, name, version) {
  const prefix = path.resolve('node_modules/.cache', kind, version);
  if (!fs.existsSync(prefix)) {
    // By a rename, since test files run side by side.
    const scratch = `${prefix}.${process.pid}`;
    execFileSync('npm', ['install', '--silent', '--prefix', scratch, `${name}@${version}`]);
    if (fs.existsSync(prefix)) fs.rmSync(scratch, { recursive: true });
    else fs.renameSync(scratch, prefix);
  }
  return path.join(prefix, 'node_modules', name);
}
