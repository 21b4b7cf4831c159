/* The few libc calls that the launcher makes, as Linux x86-64 system calls.
   Not loading and starting libc is most of what a cached run can still save. */
#include <stddef.h>
#include <stdint.h>

enum { ENOENT = 2, EINTR = 4, ENOEXEC = 8, EACCES = 13, ENOTDIR = 20 };
enum { O_RDONLY = 0, O_NOCTTY = 0400, O_NONBLOCK = 04000, O_PATH = 010000000 };
enum { F_DUPFD = 0, AT_FDCWD = -100, SIGCHLD = 17 };
enum { PROT_READ = 1, PROT_WRITE = 2, MAP_PRIVATE = 2, MAP_ANONYMOUS = 0x20 };

typedef void (*signal_handler)(int);
#define SIG_DFL ((signal_handler)0)
#define MAP_FAILED ((void *)-1)
#define S_ISCHR(mode) (((mode) & 0170000) == 0020000)
#define S_ISDIR(mode) (((mode) & 0170000) == 0040000)
#define S_ISREG(mode) (((mode) & 0170000) == 0100000)
#define WIFSIGNALED(status) (((status) & 0x7f) != 0)
#define WTERMSIG(status) ((status) & 0x7f)
#define WEXITSTATUS(status) (((status) >> 8) & 0xff)

struct timespec { long tv_sec, tv_nsec; };
struct stat {
  uint64_t st_dev, st_ino, st_nlink;
  uint32_t st_mode, st_uid, st_gid, padding;
  uint64_t st_rdev;
  long st_size, st_blksize, st_blocks;
  struct timespec st_atim, st_mtim, st_ctim;
  long reserved[3];
};

static int errno;

static long system_call(long number, long a, long b, long c, long d, long e) {
  register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("r9") = 0;
  long result;
  __asm__ volatile("syscall" : "=a"(result)
                   : "a"(number), "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                   : "rcx", "r11", "memory");
  if (result >= 0 || result < -4095) return result;
  errno = (int)-result;
  return -1;
}
#define CALL(number, a, b, c) system_call(number, (long)(a), (long)(b), (long)(c), 0, 0)

static long read(int fd, void *to, size_t size) { return CALL(0, fd, to, size); }
static long write(int fd, const void *from, size_t size) { return CALL(1, fd, from, size); }
static int open(const char *path, int flags) { return CALL(2, path, flags, 0); }
static int close(int fd) { return CALL(3, fd, 0, 0); }
static int stat(const char *path, struct stat *info) { return CALL(4, path, info, 0); }
static int fstat(int fd, struct stat *info) { return CALL(5, fd, info, 0); }
static int pipe(int ends[2]) { return CALL(22, ends, 0, 0); }
static int getpid(void) { return CALL(39, 0, 0, 0); }
static int fork(void) { return CALL(57, 0, 0, 0); }
static int execve(const char *path, char *const *argv, char *const *env) { return CALL(59, path, argv, env); }
static int waitpid(int pid, int *status, int options) { return CALL(61, pid, status, options); }
static int kill(int pid, int number) { return CALL(62, pid, number, 0); }
static int fcntl(int fd, int command, int argument) { return CALL(72, fd, command, argument); }
static char *getcwd(char *to, size_t size) { return CALL(79, to, size, 0) < 0 ? NULL : to; }
static long readlink(const char *path, char *to, size_t size) { return CALL(89, path, to, size); }
static uint32_t geteuid(void) { return CALL(107, 0, 0, 0); }
static long time(long *to) { return CALL(201, to, 0, 0); }

static void *mmap(void *at, size_t size, int protection, int flags, int fd, long offset) {
  (void)offset;
  return (void *)system_call(9, (long)at, size, protection, flags, fd);
}

static int utimensat(int folder, const char *path, const struct timespec *times, int flags) {
  return system_call(280, folder, (long)path, (long)times, flags, 0);
}

/* Only ever sets "default" or "ignore", so it needs no signal trampoline. */
static signal_handler signal(int number, signal_handler handler) {
  struct { signal_handler handler; long flags, restorer, mask; } next = {handler, 0, 0, 0}, old = next;
  system_call(13, number, (long)&next, (long)&old, 8, 0);
  return old.handler;
}

__attribute__((noreturn)) static void _exit(int status) {
  for (;;) CALL(231, status, 0, 0);
}

/* Not static: the compiler may emit calls to these on its own. */
void *memcpy(void *to, const void *from, size_t size) {
  void *start = to;
  __asm__ volatile("rep movsb" : "+D"(to), "+S"(from), "+c"(size) : : "memory");
  return start;
}

void *memset(void *to, int byte, size_t size) {
  void *start = to;
  __asm__ volatile("rep stosb" : "+D"(to), "+c"(size) : "a"(byte) : "memory");
  return start;
}

int memcmp(const void *left, const void *right, size_t size) {
  const unsigned char *a = left, *b = right;
  for (uint64_t x, y; size >= 8; a += 8, b += 8, size -= 8) {
    __builtin_memcpy(&x, a, 8);
    __builtin_memcpy(&y, b, 8);
    if (x != y) break;
  }
  for (; size; a++, b++, size--)
    if (*a != *b) return *a - *b;
  return 0;
}

size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

/* Needs /proc. Without it the launcher fails its self-check and is built with libc instead. */
static char *realpath(const char *path, char *to) {
  char link[32] = "/proc/self/fd/", *digit = link + 14;
  int fd = open(path, O_PATH), scale = 1;
  if (fd < 0) return NULL;
  while (fd / scale >= 10) scale *= 10;
  for (; scale; scale /= 10) *digit++ = (char)('0' + fd / scale % 10);
  long length = readlink(link, to, 4095);
  close(fd);
  if (length <= 0 || length == 4095) return NULL;
  to[length] = 0;
  return to;
}

int main(int argc, char **argv, char **env);

__attribute__((used)) void start(long *stack) {
  char **argv = (char **)(stack + 1);
  _exit(main((int)stack[0], argv, argv + stack[0] + 1));
}

__asm__(".text\n.globl _start\n_start:\n xor %ebp, %ebp\n mov %rsp, %rdi\n and $-16, %rsp\n call start\n");
