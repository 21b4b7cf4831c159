/* Execs what a launch record says, and on any doubt asks the TypeScript side for one.
   It knows no language, manifest or option. */
#include "record.h"

/* Written by install.ts, or slots.h in a prebuilt launcher: BUILD_ID, NODE_PROGRAM, OWN_PATH, INSTALLER_UID and INSTALLER_HOME. */
#include "settings.h"

#ifdef __APPLE__
#define CACHE_UNDER_HOME "/Library/Caches/polyrun"
#else
#define CACHE_UNDER_HOME "/.cache/polyrun"
#endif

enum { WORDS_TRIED = 32, DAY = 24 * 60 * 60, HANDOVER_TRIES = 3 };

static const char *last_component(const char *path) {
  while (has_slash(path)) path += span(path, '/') + 1;
  return path;
}

static char *hexadecimal(uint32_t number) {
  char *digits = allocate(9);
  for (int i = 0; i < 8; i++) digits[i] = "0123456789abcdef"[number >> (28 - 4 * i) & 15];
  digits[8] = 0;
  return digits;
}

__attribute__((noreturn)) static void fail(int status, const char *problem, const char *detail) {
  const char *line = join("polyrun: ", problem, join(detail, "\n", ""));
  if (write(2, line, strlen(line)) < 0) _exit(status);
  _exit(status);
}

/* A text file with no shebang goes to sh, as it does under execvp. */
static void exec_file(char *path, char **argv, char **env) {
  execve(path, argv, env);
  if (errno != ENOEXEC) return;
  char **words = allocate((count(argv) + 2) * sizeof(char *));
  memcpy(words + 1, argv, (count(argv) + 1) * sizeof(char *));
  words[0] = "sh";
  words[1] = path;
  execve("/bin/sh", words, env);
}

/* Returns only on failure, with errno set. */
static void exec_on_path(char *program, char **argv, char **env) {
  if (has_slash(program)) {
    exec_file(program, argv, env);
    return;
  }
  const char *path = value_of(env, "PATH");
  char *folder = join(path ? path : "/bin:/usr/bin", "", "");
  int failure = ENOENT;
  for (int more = 1; more; folder += strlen(folder) + 1) {
    size_t length = span(folder, ':');
    more = folder[length];
    folder[length] = 0;
    exec_file(join(length ? folder : ".", "/", program), argv, env);
    if (!is_missing()) failure = errno;
  }
  errno = failure;
}

static void exec_launch(const struct launch *launch) {
  struct stat info;
  if (launch->last_use && !stat(launch->last_use, &info) && time(NULL) - info.st_mtim.tv_sec > DAY)
    utimensat(AT_FDCWD, launch->last_use, NULL, 0);
  exec_on_path(launch->program, launch->argv, launch->env);
}

static int is_private(const struct stat *info, uint32_t user) {
  return (info->st_uid == user || info->st_uid == 0) && !(info->st_mode & 022);
}

static const char *cache_root(char **env, uint32_t user) {
  const char *folder = value_of(env, "POLYRUN_CACHE_DIR");
  if (folder && *folder) return folder;
#ifndef __APPLE__
  if ((folder = value_of(env, "XDG_CACHE_HOME")) && *folder) return join(folder, "/polyrun", "");
#endif
  if ((folder = value_of(env, "HOME")) && *folder) return join(folder, CACHE_UNDER_HOME, "");
  return user == INSTALLER_UID ? join(INSTALLER_HOME, CACHE_UNDER_HOME, "") : NULL;
}

/* A file is known by its real path and the name it was reached by; any other word by its text. */
static void set_key(struct call *call, const struct stat *store) {
  static char real[PATH_SIZE];
  const char *parts[WORDS_TRIED + 5], *word = call->argv[call->script];
  struct stat info;
  int is_file = !stat(word, &info) && S_ISREG(info.st_mode) && realpath(word, real), length = 0;
  parts[length++] = BUILD_ID;
  /* The store's inode keeps a copied cache from launching the programs of the original. */
  parts[length++] = hexadecimal((uint32_t)store->st_ino);
  parts[length++] = last_component(call->argv[0]);
  for (int i = 1; i < call->script; i++) parts[length++] = call->argv[i];
  parts[length++] = is_file ? last_component(word) : word;
  parts[length++] = is_file ? real : "";
  call->key_size = 0;
  for (int i = 0; i < length; i++) call->key_size += strlen(parts[i]) + 1;
  char *key = allocate(call->key_size);
  call->key = key;
  for (int i = 0; i < length; key += strlen(parts[i++]) + 1) memcpy(key, parts[i], strlen(parts[i]) + 1);
}

/* A file holds the records of one key, newest first. */
static void try_records(const struct call *call, const char *store, uint32_t user) {
  const char *name = join(hexadecimal(checksum(1, call->key, call->key_size)),
                          hexadecimal(checksum(2, call->key, call->key_size)), "");
  int fd = open(join(store, "/records/", name), O_RDONLY | O_NONBLOCK | O_NOCTTY);
  if (fd < 0) return;
  struct stat info;
  int usable = !fstat(fd, &info) && S_ISREG(info.st_mode) && is_private(&info, user) && info.st_size < 1 << 30;
  size_t size = usable ? (size_t)info.st_size : 0;
  char *data = allocate(size), *end = data + read_fully(fd, data, size);
  close(fd);
  struct launch launch;
  for (struct record record; open_record(data, (size_t)(end - data), &record); data = record.end)
    if (plan_launch(record, call, &launch)) exec_launch(&launch);
}

/* Any early word may be the script: a record exists only where that reading is right. */
static void try_cache(struct call call) {
  uint32_t user = geteuid();
  const char *root = cache_root(call.env, user);
  struct stat info;
  if (!root || stat(root, &info) || !is_private(&info, user)) return;
  const char *store = join(root, "/polyrun-v1", "");
  if (stat(store, &info) || !is_private(&info, user)) return;
  for (int given = call.argc; ++call.script <= given && call.script <= WORDS_TRIED;) {
    /* Last, the reading in which no word names the script; it is known by an empty one. */
    if (call.script == given) {
      call.argv = memcpy(allocate(((size_t)given + 1) * sizeof(char *)), call.argv, (size_t)given * sizeof(char *));
      call.argv[call.argc++] = "";
    }
    if (call.argv[call.script][0] == '-') continue;
    set_key(&call, &info);
    try_records(&call, store, user);
  }
}

__attribute__((noreturn)) static void become_node(const struct call *call, const char *self, int handover) {
  static char real[PATH_SIZE];
  /* The flags shorten Node's start: the path is real already, and it has little work for threads.
     Without `--` it would take an --env-file among the script's arguments for its own. */
  char *start[] = {NODE_PROGRAM, "--preserve-symlinks-main", "--v8-pool-size=1", "--",
                   join(realpath(self, real) ? real : OWN_PATH, ".cjs", ""), "compiled", hexadecimal((uint32_t)handover)};
  size_t words_size = ((size_t)call->argc + 1) * sizeof(char *);
  char **argv = memcpy(allocate(sizeof start + words_size), start, sizeof start);
  memcpy((char *)argv + sizeof start, call->argv, words_size);
  /* The caller's Node settings are for builds and the script; node-settings.ts gives them back. */
  for (char **entry = call->env; *entry; entry++)
    if (span(*entry, '_') == 4 && !memcmp(*entry, "NODE_", 5)) *entry = join("POLYRUN_HELD_", *entry, "");
  execve(argv[0], argv, call->env);
  exec_on_path(argv[0] = "node", argv, call->env);
  fail(EXIT_NOT_FOUND, "node was not found", ": install Node.js 20 or later and put it on PATH");
}

/* Runs the TypeScript side. Returns with its record, or ends as it ended. */
static struct record ask_node(const struct call *call, const char *self) {
  int ends[2], status = 0;
  /* Were SIGCHLD ignored, the child's status would be lost. */
  void (*callers_handler)(int) = signal(SIGCHLD, SIG_DFL);
  int child = pipe(ends) ? -1 : fork();
  if (child < 0) fail(EXIT_FAILED, "cannot start Node", ": out of processes or descriptors");
  close(ends[child ? 1 : 0]);
  if (!child) {
    /* The lowest free descriptor past the standard three, which Node keeps from its own children. */
    int handover = fcntl(ends[1], F_DUPFD, 3);
    close(ends[1]);
    become_node(call, self, handover);
  }
  char header[HEADER_SIZE], *data = NULL;
  size_t size = 0;
  if (read_fully(ends[0], header, HEADER_SIZE) == HEADER_SIZE) {
    size = number_at(header + 4);
    data = memcpy(allocate(HEADER_SIZE + size), header, HEADER_SIZE);
    size = HEADER_SIZE + read_fully(ends[0], data + HEADER_SIZE, size);
  }
  close(ends[0]);
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {}
  signal(SIGCHLD, callers_handler);
  if (WIFSIGNALED(status)) {
    kill(getpid(), WTERMSIG(status));
    _exit(128 + WTERMSIG(status));
  }
  struct record record;
  if (WEXITSTATUS(status) || !open_record(data, size, &record)) _exit(WEXITSTATUS(status));
  return record;
}

int main(int argc, char **argv, char **env) {
  static char real[PATH_SIZE];
  const char *self = "/proc/self/exe";
  if (argc < 1) return EXIT_FAILED;
  if (argc == 2 && same(argv[1], "--launcher-check"))
    return !realpath(argv[0], real) || write(1, BUILD_ID, sizeof BUILD_ID - 1) < 0;
  /* The sh script cannot set argv[0], so it passes its own. */
  if (argc > 2 && same(argv[1], "--called-as")) argc -= 2, argv += 2, self = argv[0];
  /* A shim behind a package manager's script cannot either. */
  if (argc > 2 && same(argv[1], "--shim")) argc -= 2, argv += 2;

  struct call call = {argc, 0, argv, env, NULL, 0};
  struct launch launch;
  try_cache(call);
  /* Asked again when a clean took the program between the handover and the exec. */
  for (int tries = 1;; tries++) {
    if (!plan_launch(ask_node(&call, self), &call, &launch)) fail(EXIT_FAILED, "unreadable launch record", "");
    exec_launch(&launch);
    if (!is_missing() || tries == HANDOVER_TRIES) break;
  }
  fail(EXIT_CANNOT_EXECUTE, join("cannot execute ", launch.program, ": "),
       is_missing()     ? "it, or the interpreter or loader that it names, does not exist"
       : errno == EACCES ? "permission denied (is the cache on a noexec mount? POLYRUN_CACHE_DIR moves it)"
                         : "the system refused it");
}
