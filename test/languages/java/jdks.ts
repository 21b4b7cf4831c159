// Finds installed JDKs, and writes small programs for them.
import fs from 'node:fs';
import path from 'node:path';
import { installed } from '../../support/sandbox';

const FOLDERS = ['/usr/lib/jvm', '/Library/Java/JavaVirtualMachines', '/opt/java'];

function versionOf(home) {
  if (!fs.existsSync(path.join(home, 'bin/javac')) || !fs.existsSync(path.join(home, 'release'))) return 0;
  return Number(/^JAVA_VERSION="(\d+)/m.exec(fs.readFileSync(path.join(home, 'release'), 'utf8'))?.[1]);
}

/** Puts a JDK of at least this version first on the box's PATH, or skips the test. Returns its folder. */
export function useJdk(box, version) {
  const listed = FOLDERS.filter((folder) => fs.existsSync(folder)).flatMap((folder) =>
    fs.readdirSync(folder).flatMap((name) => [path.join(folder, name), path.join(folder, name, 'Contents/Home')]),
  );
  const named = Object.keys(process.env).flatMap((name) => (name.startsWith('JAVA_HOME') ? process.env[name] : []));
  const home = [...named, ...listed].find((each) => versionOf(each) >= version);
  box.context.skip(!home, `needs JDK ${version}`);
  box.env.PATH = `${home}/bin:${box.env.PATH}`;
  return home;
}

export function printing(name, expression) {
  return `class ${name} { public static void main(String[] args) throws Exception { System.out.println(${expression}); } }\n`;
}

/** In one cache, the helper is compiled once for all tests. */
export function shareCache({ box }) {
  box.env.POLYRUN_CACHE_DIR = path.join(installed.root, 'java-cache');
}
