// How the launcher is compiled, on first use and for a package alike.

export const COMMON_FLAGS: string[] = ['-std=gnu11', '-O2'];

/** Only for Linux on x86-64. */
export const WITHOUT_LIBC: string[] = [
  '-DWITHOUT_LIBC',
  '-static',
  '-nostdlib',
  '-ffreestanding',
  '-fno-stack-protector',
  '-fno-pie',
  '-fno-asynchronous-unwind-tables',
  '-s',
];

export const STATIC: string[] = ['-static', '-s'];
