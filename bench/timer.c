/* Times commands in turns, so that a noisy moment hits them all alike, and adds almost nothing itself.
   Usage: timer ROUNDS BEFORE COMMAND... [";" COMMAND...]...
   BEFORE is a shell command run, untimed, ahead of every run; it may be empty.
   Prints a line for each run: the command's index, nanoseconds, and peak memory in KiB. */
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>

extern char **environ;

static long long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int main(int argc, char **argv) {
  char **commands[16] = {argv + 3};
  int count = 1;
  for (int i = 3; i < argc && count < 16; i++)
    if (!strcmp(argv[i], ";")) argv[i] = NULL, commands[count++] = argv + i + 1;
  posix_spawn_file_actions_t quiet;
  posix_spawn_file_actions_init(&quiet);
  posix_spawn_file_actions_addopen(&quiet, 1, "/dev/null", O_WRONLY, 0);
  for (int run = 0, runs = atoi(argv[1]) * count; run < runs; run++) {
    /* Each round starts one command later, so none always follows the same other. */
    int index = (run + run / count) % count, status;
    if (*argv[2] && system(argv[2])) return 1;
    struct rusage usage;
    pid_t child;
    long long start = now();
    if (posix_spawnp(&child, commands[index][0], &quiet, NULL, commands[index], environ) ||
        wait4(child, &status, 0, &usage) < 0 || status) {
      fprintf(stderr, "timer: %s failed\n", commands[index][0]);
      return 1;
    }
    printf("%d %lld %ld\n", index, now() - start, usage.ru_maxrss);
  }
  return 0;
}
