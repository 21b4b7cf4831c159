// Times a cached run against the floor: a shebang that names the finished program itself.
import fs from 'node:fs';
import { bin, install, measure, run, write } from './rig.mjs';

install();
write('hello.c', '#!/usr/bin/env polyrun\n#include <stdio.h>\nint main(void) { puts("hello"); }\n');
run(['polyrun', 'build', 'hello.c']);
fs.copyFileSync(run(['polyrun', 'cache', 'get', 'program', 'hello.c']), `${bin}/finished`);
write('floor', '#!/usr/bin/env finished\n');
const { polyrun, floor } = measure(2000, { polyrun: ['./hello.c'], floor: ['./floor'] });
console.log(
  `cached C: ${polyrun.ms.toFixed(3)} ms, floor ${floor.ms.toFixed(3)} ms, ratio ${(polyrun.ms / floor.ms).toFixed(2)}`,
);
