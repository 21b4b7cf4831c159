// Real builds in Podman, from an image that is made here out of BusyBox, in storage of the test's own.

import fs from 'node:fs';
import { stringify } from 'smol-toml';
import { expect } from 'vitest';
import { test as base, cPrinting, scriptisto, which, withBlock } from '../support/sandbox';

const IMAGE = 'localhost/tiny';
const CONFIGURATION = {
  containers: { netns: 'none', default_ulimits: ['nofile=4096:4096', 'nproc=4096:4096'] },
  engine: { runtime: 'runc', cgroup_manager: 'cgroupfs', events_logger: 'none' },
};

const test = base.extend({
  box: async ({ box }, use) => {
    box.need('podman', 'runc', 'busybox');
    // Podman limits the length of this path.
    const runroot = fs.mkdtempSync('/tmp/polyrun-run-');
    const storage = { driver: 'vfs', graphroot: `${box.root}/storage`, runroot };
    box.env.CONTAINERS_CONF = box.write('../containers.conf', stringify(CONFIGURATION));
    box.env.CONTAINERS_STORAGE_CONF = box.write('../storage.conf', stringify({ storage }));
    box.env.POLYRUN_CONTAINER_ENGINE = 'podman';
    // Without root, Podman needs more of the machine than its own package brings.
    const { status, stderr } = box.run(['podman', 'images']);
    const isUnusable = !process.env.CI && (status !== 0 || stderr !== '');
    if (isUnusable) fs.rmSync(runroot, { recursive: true, force: true });
    box.context.skip(isUnusable, `needs a Podman that works for this user: ${stderr.trim()}`);
    box.write('../image/bin/busybox', fs.readFileSync(which('busybox')));
    box.write('../image/in-image', 'from the image');
    box.sh(
      `cd ../image; for name in sh cat chmod cp id; do ln -s busybox bin/$name; done; tar c . | podman import -q - ${IMAGE} >/dev/null`,
    );
    await use(box);
    fs.rmSync(runroot, { recursive: true, force: true });
  },
});
const leftovers = (box) => box.sh("podman images -a --format '{{.Repository}}'; podman volume ls -q; podman ps -aq");

test('a program is built in a container and runs on the host, where a cached run calls no engine', ({ box }) => {
  const manifest = `source: main.sh
container:
  dockerfile: |
    FROM ${IMAGE}
    USER 1234
  workdir: /work
  args: [--env, ARG=a b]
setup: echo set up > note
inputs: [near]
build-env: [PASSED]
build:
  - cat /in-image "$POLYRUN_SETUP_DIR/note" "$POLYRUN_SCRIPT_DIR/near" > facts; echo "$PWD $ARG $PASSED $(id -u)" >> facts
  - echo '#!/bin/sh' | cat - main.sh > script; chmod +x script`;
  box.env.PASSED = 'p';
  box.write('near', 'near\n');
  box.write('a', withBlock('# ', manifest, 'cat "$POLYRUN_BUILD_DIR/facts"; test ! -e /in-image'));
  const facts = 'from the imageset up\nnear\n/work a b p 1234';
  expect(box.out(['./a'])).toBe(facts);
  expect(fs.statSync(box.polyrun('cache', 'get', 'program', './a')).uid).toBe(process.geteuid());
  const again = box.traced(['./a']);
  expect([again.stdout, again.programs.includes('podman')]).toEqual([facts, false]);
  expect(leftovers(box)).toContain('polyrun-');
  box.polyrun('cache', 'clean');
  expect(leftovers(box)).toBe(IMAGE);
});

test('a compiler in the container makes a native program, and its errors point into the script', ({ box }) => {
  box.need('cc');
  const mounts = ['/usr', '/lib', '/lib64', '/etc/alternatives']
    .filter(fs.existsSync)
    .map((folder) => `--volume=${folder}:${folder}:ro`);
  const manifest = `container: {image: ${IMAGE}, args: ${JSON.stringify(mounts)}}\nbuild: TMPDIR=. /usr/bin/cc main.c -o script`;
  box.write('a.c', withBlock('// ', manifest, cPrinting('"native"').replace(/.*\n/, '')));
  expect(box.out(['./a.c'])).toBe('native');
  box.write('a.c', withBlock('// ', manifest, 'oops'));
  expect(box.fails(125, ['./a.c'])).toContain('./a.c:6:1');
  expect(leftovers(box)).toBe(IMAGE);
});

test('docker_build keeps a volume between builds, and cache clean removes it with the image', ({ box }) => {
  box.shims('scriptisto');
  const manifest = `script_src: main.sh
target_bin: out dir/run
target_interpreter: sh
build_cmd: printf x >> count; busybox mkdir -p 'out dir'; echo "echo $(cat count) $SCRIPTISTO_SOURCE" | cat - main.sh > 'out dir/run'
docker_build:
  dockerfile: "FROM ${IMAGE}\\nWORKDIR /src"
  src_mount_dir: /src
  extra_args: [-e, A=b:c]`;
  for (const [word, count] of [
    ['one', 'x'],
    ['two', 'xx'],
  ]) {
    const file = box.write('My Tool', scriptisto('# ', manifest, `echo ${word}`));
    expect(box.out([file])).toBe(`${count} ${file}\n${word}`);
  }
  for (const item of ['docker_image', 'docker_src_volume'])
    expect(leftovers(box)).toContain(box.out(['scriptisto', 'cache', 'get', item, 'My Tool']));
  box.out(['scriptisto', 'cache', 'clean', 'My Tool']);
  expect(leftovers(box)).toBe(IMAGE);
});

test('an entry point is kept if it runs its arguments, and otherwise set aside', ({ box }) => {
  const build = (lines) => {
    const container = JSON.stringify({ dockerfile: `FROM ${IMAGE}\n${lines}` });
    box.write('a', withBlock('# ', `container: ${container}\nbuild: echo "built $TOOLS" > made\nrun: cat ./made`));
    return box.out(['./a']);
  };
  expect(build('ENTRYPOINT ["busybox", "echo"]')).toBe('built ');
  expect(build('ENTRYPOINT exit 3')).toBe('built ');
  expect(build('ENTRYPOINT ["busybox", "env", "TOOLS=prepared"]')).toBe('built prepared');
  expect(build('ENTRYPOINT ["sh", "-c", "cd /bin; TOOLS=moved exec $0 \\"$@\\""]')).toBe('built moved');
  // It would hide a build's failure.
  expect(build('ENTRYPOINT ["sh", "-c", "TOOLS=hidden $0 \\"$@\\"; true"]')).toBe('built ');
  expect(box.sh('podman ps -aq')).toBe('');
});

test.for(['RUN busybox mkdir /src', 'VOLUME /src'])(
  'the build folder may be one that the image has: %s',
  (line, { box }) => {
    const container = JSON.stringify({ dockerfile: `FROM ${IMAGE}\n${line}\nUSER 1234` });
    box.write('a', withBlock('# ', `container: ${container}\nbuild: id -u > made\nrun: cat ./made`));
    expect(box.out(['./a'])).toBe('1234');
  },
);

test('a user who is not root can build under umask 077, and what is private stays so', ({ box }) => {
  const manifest = `files: {sub/note: noted}
container: {dockerfile: "FROM ${IMAGE}\\nCOPY sub /copied\\nUSER 1234"}
setup: echo set up > key
inputs: [data]
build:
  - cat /copied/note "$POLYRUN_SETUP_DIR/key" "$POLYRUN_SCRIPT_DIR/data/near" >> sub/note
  - cp sub/note sub/made; chmod 555 sub
run: [sh, -c, 'cat sub/made; stat -c %a . sub sub/* "$POLYRUN_SETUP_DIR/key"']`;
  box.write('own/a', withBlock('# ', manifest.replace("'cat", `'cd "$POLYRUN_BUILD_DIR"; cat`)));
  box.write('own/data/near', 'near\n');
  const lines = box.sh('chmod -R go= own; umask 077; own/a').split('\n');
  expect(lines).toEqual(['notednotedset up', 'near', '700', '700', '600', '600', '600']);
});

test("docker_build hands 'sh -c COMMAND' to the entry point, whatever the user and umask", ({ box }) => {
  box.shims('scriptisto');
  const manifest = `script_src: main.sh
target_interpreter: sh
build_cmd: word
docker_build:
  dockerfile: |
    FROM ${IMAGE}
    WORKDIR /src
    USER 1234
    ENTRYPOINT ["sh", "-c", "echo echo $0 $* | cat - main.sh > script"]
  src_mount_dir: /src`;
  box.write('a', scriptisto('# ', manifest, 'echo done'));
  expect(box.sh('umask 077; ./a')).toBe('sh -c word\ndone');
});

base('a missing engine, or a container that cannot work, is a clear error', ({ box }) => {
  box.write('a', withBlock('# ', 'container: {image: x}\nbuild: true'));
  const PATH = box.pathWith('node');
  expect(box.fails(127, ['./a'], { env: { PATH } })).toMatch(/needs a container engine[\s\S]*install Podman/);
  box.write(`${box.bin}/docker`, '#!/bin/sh\nexit 1');
  expect(box.fails(127, ['./a'], { env: { PATH: `${box.bin}:${PATH}` } })).toContain('does not answer');
  for (const [yaml, message] of [
    ['container: {image: x}\nrun: x', "needs 'build'"],
    ['container: {}\nbuild: x', "either 'image' or 'dockerfile'"],
    ['container: {image: --privileged}\nbuild: x', 'not the name of an image'],
  ]) {
    box.write('a', withBlock('# ', yaml));
    expect(box.fails(125, ['./a'])).toContain(message);
  }
});
