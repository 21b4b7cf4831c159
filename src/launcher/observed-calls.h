/* The system calls that name a path, and what each does with it. */

#if defined(__x86_64__)
#define OWN_ARCHITECTURE AUDIT_ARCH_X86_64
#elif defined(__aarch64__)
#define OWN_ARCHITECTURE AUDIT_ARCH_AARCH64
#else
#error "the observer knows x86-64 and arm64"
#endif

/* The letters are those of the log. The flags of OPEN and OPEN_HOW, which follow the name, decide what they are. */
enum operation {
  READ = 'r',
  STAT = 's',
  LIST = 'l',
  EXECUTE = 'x',
  WRITE = 'w',
  /* Opened so that it may be read or written. */
  UPDATE = 'u',
  /* Its times or mode are set, and its content stays. */
  TOUCH = 't',
  /* It gets another name, under which it may be read. */
  LINK = 'k',
  OPEN = 1,
  OPEN_HOW = 2,
};

enum { NONE = -1 };
/* Which arguments hold the descriptor of a folder, and a name. */
struct operand { char operation; signed char folder, name; };
struct call { unsigned number; struct operand operands[2]; };

#define PLAIN(operation, name) {operation, NONE, name}
#define AT(operation, folder) {operation, folder, folder + 1}

static const struct call CALLS[] = {
    {SYS_openat, {AT(OPEN, 0)}},
    {437 /* openat2 */, {AT(OPEN_HOW, 0)}},
    {SYS_newfstatat, {AT(STAT, 0)}},
    {SYS_statx, {AT(STAT, 0)}},
    {SYS_faccessat, {AT(STAT, 0)}},
    {439 /* faccessat2 */, {AT(STAT, 0)}},
    {SYS_readlinkat, {AT(STAT, 0)}},
    {SYS_chdir, {PLAIN(STAT, 0)}},
    {SYS_getdents64, {{LIST, 0, NONE}}},
    {SYS_execve, {PLAIN(EXECUTE, 0)}},
    {SYS_execveat, {AT(EXECUTE, 0)}},
    {SYS_mkdirat, {AT(WRITE, 0)}},
    {SYS_mknodat, {AT(WRITE, 0)}},
    {SYS_unlinkat, {AT(WRITE, 0)}},
    {SYS_truncate, {PLAIN(WRITE, 0)}},
    {SYS_renameat, {AT(WRITE, 0), AT(WRITE, 2)}},
    {SYS_renameat2, {AT(WRITE, 0), AT(WRITE, 2)}},
    {SYS_symlinkat, {AT(WRITE, 1)}},
    {SYS_linkat, {AT(LINK, 0), AT(WRITE, 2)}},
    {SYS_fchmodat, {AT(TOUCH, 0)}},
    {SYS_utimensat, {AT(TOUCH, 0)}},
#ifdef __x86_64__
    {SYS_open, {PLAIN(OPEN, 0)}},
    {SYS_creat, {PLAIN(WRITE, 0)}},
    {SYS_stat, {PLAIN(STAT, 0)}},
    {SYS_lstat, {PLAIN(STAT, 0)}},
    {SYS_access, {PLAIN(STAT, 0)}},
    {SYS_readlink, {PLAIN(STAT, 0)}},
    {SYS_getdents, {{LIST, 0, NONE}}},
    {SYS_mkdir, {PLAIN(WRITE, 0)}},
    {SYS_rmdir, {PLAIN(WRITE, 0)}},
    {SYS_unlink, {PLAIN(WRITE, 0)}},
    {SYS_rename, {PLAIN(WRITE, 0), PLAIN(WRITE, 1)}},
    {SYS_symlink, {PLAIN(WRITE, 1)}},
    {SYS_link, {PLAIN(LINK, 0), PLAIN(WRITE, 1)}},
    {SYS_chmod, {PLAIN(TOUCH, 0)}},
#endif
};

#define CALL_COUNT (sizeof CALLS / sizeof *CALLS)
