/* Memory, strings and the environment, over libc or over bare.h. */
#ifdef WITHOUT_LIBC
#include "bare.h"
#else
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#endif

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

enum { PATH_SIZE = 4096, EXIT_FAILED = 125, EXIT_CANNOT_EXECUTE = 126, EXIT_NOT_FOUND = 127 };

/* The fuzzer brings its own, so that the sanitizers see every boundary. */
#ifndef OWN_ALLOCATOR
/* Nothing is ever freed: every path ends in exec or exit. */
static void *allocate(size_t size) {
  static _Alignas(8) char pool[1 << 18];
  static size_t used;
  size = (size + 7) & ~(size_t)7;
  if (size <= sizeof pool - used) return pool + (used += size) - size;
  void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) _exit(EXIT_FAILED);
  return memory;
}
#endif

static int same(const char *a, const char *b) {
  while (*a && *a == *b) a++, b++;
  return *a == *b;
}

/* The length of `text` up to its first `stop`, or all of it. */
static size_t span(const char *text, char stop) {
  size_t length = 0;
  while (text[length] && text[length] != stop) length++;
  return length;
}

static int has_slash(const char *text) { return text[span(text, '/')] == '/'; }

static size_t count(char *const *list) {
  size_t length = 0;
  while (list[length]) length++;
  return length;
}

/* Whether two "NAME" or "NAME=value" strings name one variable. */
static int same_variable(const char *a, const char *b) {
  while (*a && *a != '=' && *a == *b) a++, b++;
  return (!*a || *a == '=') && (!*b || *b == '=');
}

static const char *find_assignment(char *const *env, const char *name) {
  for (; *env; env++)
    if (same_variable(*env, name)) return *env;
  return NULL;
}

static const char *value_of(char **env, const char *name) {
  const char *assignment = find_assignment(env, name);
  return assignment && assignment[strlen(name)] ? assignment + strlen(name) + 1 : NULL;
}

static char *join(const char *a, const char *b, const char *c) {
  size_t a_size = strlen(a), b_size = strlen(b), c_size = strlen(c) + 1;
  char *joined = allocate(a_size + b_size + c_size);
  memcpy(joined, a, a_size);
  memcpy(joined + a_size, b, b_size);
  memcpy(joined + a_size + b_size, c, c_size);
  return joined;
}

/* Reads until `size` bytes have come or the file ends. */
static size_t read_fully(int fd, char *to, size_t size) {
  size_t done = 0;
  while (done < size) {
    long got = read(fd, to + done, size - done);
    if (got > 0) done += (size_t)got;
    else if (got == 0 || errno != EINTR) break;
  }
  return done;
}
