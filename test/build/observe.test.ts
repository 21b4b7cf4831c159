// A build that reports nothing is observed, and observing never breaks it.
import fs from 'node:fs';
import { describe, expect } from 'vitest';
import { isRoot, NOBODY, scriptisto, settle, test, withBlock } from '../support/sandbox';

/** A script that prints what `build` does, which starts in the script's folder. Each build leaves a mark. */
function writeScript(box, build, name = 'a') {
  box.need('cc');
  const command = `echo >> '${box.root}/compiles'; cd "$POLYRUN_SCRIPT_DIR"; { ${build}\n} > "$POLYRUN_BUILD_DIR/out"`;
  box.write(name, withBlock('# ', `build: ${JSON.stringify(command)}\nrun: cat ./out`));
}

function compile(box, name, code, ...flags) {
  box.write(`../${name}.c`, code);
  box.out(['cc', ...flags, `../${name}.c`, '-o', `${box.bin}/${name}`]);
  return `${box.bin}/${name}`;
}

const explained = (box, options) => JSON.parse(box.out(['polyrun', 'explain', '--json', './a'], options));

describe.skipIf(process.platform !== 'linux')('on Linux', () => {
  test.for([
    ['a file that was read', 'cat data', 'echo new > data'],
    ['a file in another folder', 'cat ../far/data', 'echo new > ../far/data'],
    ['a file that was looked for', 'cat later 2>/dev/null || echo none', 'echo new > later'],
    ['a path that was tested', 'if [ -d data ]; then echo new; fi', 'rm data; mkdir data'],
    ['a folder that was listed', 'ls folder', 'touch folder/new'],
    ['a glob', 'cat folder/*.txt 2>/dev/null || :', 'echo new > folder/a.txt'],
    ['a program that was run', './tool', "echo 'echo new' >> tool"],
    ['a link', 'cat link', 'echo new > other; ln -sf other link'],
    [
      'a file behind a link that the build made',
      'ln -s "$PWD" "$POLYRUN_BUILD_DIR/l"; cat "$POLYRUN_BUILD_DIR/l/data"',
      'echo new > data',
    ],
    [
      'a file that the build linked',
      'ln data "$POLYRUN_BUILD_DIR/l"; cat "$POLYRUN_BUILD_DIR/l"',
      'rm data; echo new > data',
    ],
    ['a file that was opened for writing too', 'cat <> data', 'echo new > data'],
    ['a file whose mode the build set', 'chmod 644 data; cat data', 'echo new > data'],
    ['a file with an odd name', "cat 'a b\n#'", "echo new > 'a b\n#'"],
  ])('%s is an input', ([, build, change], { box }) => {
    for (const name of ['data', '../far/data', 'folder/old', 'a b\n#']) box.write(name, 'old\n');
    box.write('tool', '#!/bin/sh\necho old\n');
    fs.symlinkSync('data', box.path('link'));
    writeScript(box, build);
    const first = box.out(['./a']);
    expect(first).not.toContain('new');
    expect(box.sh('touch unrelated; touch data; ./a')).toBe(first);
    expect(box.compiles).toBe(1);
    expect(box.sh(`${change}; ./a`)).toContain('new');
    expect(box.compiles).toBe(2);
  });

  test.for([
    ['a link that it entered', 'cd current && cat data', 'ln -sfn two current'],
    ['a link behind a link', 'cd alias && cat data', 'ln -sfn two current'],
    ['a link that it resolved', 'cat "$(realpath current)/data"', 'ln -sfn two current'],
    ['a file behind a link that it removed', 'ln -s one/data l; cat l; rm l', 'echo two > one/data'],
    ['a source that make held to be up to date', 'make -s made; cat made', 'echo two > one/data'],
  ])('so is %s', ([, build, change], { box }) => {
    box.need('make');
    writeScript(box, build);
    box.write('Makefile', 'made: one/data\n\tcp one/data made\n');
    box.sh('mkdir one two; echo one > one/data; echo two > two/data; ln -s one current; ln -s current alias');
    box.sh('touch -d 2001-01-01 one/data; make; touch -d 2002-01-01 made');
    expect(box.sh(`./a; touch unrelated.txt; ./a; ${change}; ./a`)).toBe('one\none\ntwo');
    if (!build.startsWith('make')) expect(box.compiles).toBe(2);
  });

  test('so is a file that the build read and then rewrote, as a formatter does', ({ box }) => {
    writeScript(box, 'tr a-z A-Z < data > tidy; mv tidy data; cat data');
    box.write('data', 'one\n');
    expect(box.sh('./a; ./a; echo two > data; ./a; ./a')).toBe('ONE\nONE\nTWO\nTWO');
    expect(box.compiles).toBe(2);
  });

  test('so is a source whose compiled form was read in its place', ({ box }) => {
    box.need('python3');
    box.write('words.py', 'print("old")');
    expect(box.sh('python3 -c "import words"; ls __pycache__')).toMatch(/^old\nwords\./);
    writeScript(box, 'python3 -c "import words"');
    expect(box.out(['./a'])).toBe('old');
    box.write('words.py', 'print("newer")');
    expect(box.out(['./a'])).toBe('newer');
  });

  test('what the build wrote, what it only statted, and a search along PATH are no inputs', async ({ box }) => {
    box.write('data', 'old');
    writeScript(box, 'mkdir -p made; echo 1 > made/x; cat made/x; t=$(mktemp); rm "$t"; test -f data; basename one');
    await settle();
    expect(box.out(['./a'])).toBe('1\none');
    box.sh('echo 2 > made/x; echo new > data');
    box.write(`${box.bin}/basename`, '#!/bin/sh\necho other');
    expect(box.cached(['./a'])).toBe('1\none');
    expect(explained(box)).toMatchObject({
      inputs_from: 'observed',
      inputs: [],
      present: expect.arrayContaining([box.path('data')]),
    });
  });

  test("a static program is seen, and so is a script in a tool's cache", ({ box }) => {
    const code = '#include <stdio.h>\nint main(void) { return putchar(getc(fopen("data", "r"))) < 0; }';
    writeScript(box, compile(box, 'first', code, '-static'), '../home/.cache/x/a');
    box.env.HOME = box.path('../home');
    for (const word of ['1', '2']) {
      box.write('../home/.cache/x/data', word);
      expect(box.out(['../home/.cache/x/a'])).toBe(word);
    }
  });

  test('an input that is edited, swapped or added during the build', async ({ box }) => {
    const gate = box.gate();
    const changes = ['echo new > d/x', 'mv d old; mv next d', 'echo new > d/later'];
    for (const [index, change] of changes.entries()) {
      box.sh('rm -rf d old next; mkdir d next; echo old > d/x; echo new > next/x');
      writeScript(box, `: ${index}; cat d/x d/later 2>/dev/null; [ -z "$HOLD" ] || { ${gate.command}; }`);
      const first = box.start(['./a'], { env: { HOLD: '1' } });
      await gate.reached();
      box.sh(change);
      await gate.open();
      expect((await first.done).stdout).toBe('old\n');
      expect(box.out(['./a']), change).toContain('new');
    }
  });

  test("scriptisto's folder keeps as inputs the sources that make no longer reads", ({ box }) => {
    box.need('cc', 'make');
    box.write('rules', 'all: x y ; cat x y > out\nx y: %: $(SCRIPTISTO_SOURCE_DIR)/%.txt ; cp $< $@\n');
    const block =
      'script_src: a\nbuild_cmd: make -sf "$SCRIPTISTO_SOURCE_DIR/rules"\ntarget_bin: out\ntarget_interpreter: cat';
    box.write('a', scriptisto('# ', block));
    // make compares times, so each edit is dated after the last build.
    const edit = (name, text) =>
      box.sh(
        `touch -d 2001-01-01 "$POLYRUN_CACHE_DIR"/*/lasting/*/*/work/a/${name} 2>/dev/null; printf ${text} > ${name}.txt`,
      );
    edit('x', '1');
    edit('y', '1');
    expect(box.polyrun('./a')).toBe('11');
    edit('x', '2');
    expect(box.polyrun('./a')).toBe('21');
    edit('y', '2');
    expect(box.polyrun('./a')).toBe('22');
  });

  test('where the filter is refused, the build runs plainly and explain says so', ({ box }) => {
    const refuse = compile(
      box,
      'refuse',
      `#include <errno.h>\n#include <linux/filter.h>\n#include <linux/seccomp.h>\n#include <sys/prctl.h>\n#include <sys/syscall.h>\n#include <unistd.h>
      int main(int count, char **words) {
        struct sock_filter code[] = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0), BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_seccomp, 0, 1),
          BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
        struct sock_fprog program = {4, code};
        return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) || execvp(words[1], words + 1);
      }`,
    );
    writeScript(box, 'echo built');
    expect(box.out([refuse, './a'])).toBe('built');
    expect(box.compiles).toBe(1);
    expect(explained(box)).toMatchObject({ inputs_from: 'reported', not_observed: expect.stringContaining('refused') });
  });

  test('inside another observed build, the outer one sees what the inner one read', ({ box }) => {
    writeScript(box, 'cat data', 'inner');
    writeScript(box, './inner');
    box.write('data', 'one');
    expect(box.out(['./a'])).toBe('one');
    expect(explained(box).inputs).toEqual(expect.arrayContaining([box.path('inner'), box.path('data')]));
  });

  test.skipIf(!isRoot)('a set-uid program keeps its rights', ({ box }) => {
    const whoami = compile(
      box,
      'rights',
      '#include <stdio.h>\n#include <unistd.h>\nint main(void) { printf("%d", geteuid()); }',
    );
    fs.chmodSync(whoami, 0o4755);
    box.context.skip(box.out([whoami], NOBODY) !== '0', 'needs a mount that honours set-uid');
    fs.chmodSync(box.write('../compiles', ''), 0o666);
    fs.mkdirSync(box.cache, 0o700);
    fs.chownSync(box.cache, NOBODY.uid, NOBODY.gid);
    writeScript(box, `mkdir "$POLYRUN_BUILD_DIR/once" && ${whoami}`);
    expect(box.out(['./a'], NOBODY)).toBe('0');
    expect(explained(box, NOBODY).not_observed).toContain('set-uid');
    // The same user is observed where no such program is run.
    writeScript(box, 'cat data');
    for (const word of ['one', 'two']) {
      box.write('data', word);
      expect(box.out(['./a'], NOBODY)).toBe(word);
    }
  });

  test('a daemon outlives the step and can still open files', async ({ box }) => {
    const gate = box.gate();
    box.write('data', 'read later');
    box.sh('mkfifo ../answer');
    writeScript(box, `(${gate.command}; cat data > ../answer) </dev/null >/dev/null 2>&1 & echo built`);
    expect((await box.start(['./a']).done).stdout).toBe('built\n');
    await gate.reached();
    await gate.open();
    expect(await fs.promises.readFile(box.path('../answer'), 'utf8')).toBe('read later');
  });

  test('Ctrl-C reaches the step, whose clean-up can still use files, and leaves no process', async ({ box }) => {
    const gate = box.gate();
    // A subshell has no trap, so the signal ends the gate even if it comes before `cat` starts.
    writeScript(box, `trap 'echo cleaned > mark; exit 1' INT; [ -z "$HOLD" ] || (${gate.command}); echo built`);
    const run = box.start(['./a'], { env: { HOLD: '1' } });
    await gate.reached();
    process.kill(-run.child.pid, 'SIGINT');
    expect((await run.done).signal).toBe('SIGINT');
    const patience = { timeout: 60_000 };
    await expect.poll(() => box.list(), patience).toContain('mark');
    await expect.poll(() => box.run(['pgrep', '-f', `observer ${box.cache}`]).stdout, patience).toBe('');
    expect(box.out(['./a'])).toBe('built');
  });

  test("the step's status, signal and descriptors are as without the observer", ({ box }) => {
    writeScript(box, 'exit 3');
    expect(box.fails(125, ['./a'])).toContain('exited with status 3');
    writeScript(box, 'kill -TERM $$');
    expect(box.fails(125, ['./a'])).toContain('was killed by SIGTERM');
    const state = 'ls /proc/self/fd; grep Sig[BI] /proc/self/status';
    box.write(
      'b',
      withBlock('# ', `setup: (${state}) > s\nbuild: (${state}) | diff - "$POLYRUN_SETUP_DIR/s"\nrun: "true"`),
    );
    box.out(['./b']);
  });

  test('watch follows what was observed, also of a build that failed', async ({ box }) => {
    writeScript(box, 'name=da; cat "${name}ta" 2>/dev/null && ls folder');
    fs.mkdirSync(box.path('folder'));
    const watching = box.start(['polyrun', 'watch', './a']);
    await watching.sees('waiting for a change', 'stderr');
    box.write('data', 'one\n');
    await watching.sees('one');
    box.write('folder/two', '');
    await watching.sees('two');
  });
});

test('setup runs again for another value of build-env, and each value keeps its folder', ({ box }) => {
  const setup = `setup: echo >> '${box.root}/compiles'; echo "$VERSION" > v`;
  box.write('a.sh', withBlock('# ', `build-env: [VERSION]\n${setup}`, 'cat "$POLYRUN_SETUP_DIR/v"'));
  for (const VERSION of ['1', '2', '1']) expect(box.out(['./a.sh'], { env: { VERSION } })).toBe(VERSION);
  expect(box.compiles).toBe(2);
});
