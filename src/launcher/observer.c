/* Runs a command, and logs each path that its process tree opens, stats, lists, changes or executes. Linux only.
   Usage: observer LOG PROGRAM [ARGS]. It decides nothing about a path: src/build/observe/ reads the log.

   A record is an operation, the kind of what was at the path ('f', 'd' or '-'), its inode in 16 hexadecimal digits, the
   absolute path and a zero byte. Records without a path are marks. With no STARTED mark, the command has not been run.

   This process only waits for the command's status. Its child, the supervisor, answers the filter, and stays for as long
   as anything that the command started lives, since a call that nobody answers fails. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <signal.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "observed-calls.h"

enum mark { STARTED = 'S', UNREADABLE = 'U', PRIVILEGED = 'P', REAL_PATH = 'R' };
/* Newer than the headers of many machines. A kernel that lacks one refuses it, and it is then left out. */
enum { WAIT_KILLABLE = 1 << 5, SYNC_WAKE_UP = 1, PAGE = 4096 };
#define SET_LISTENER_FLAGS _IOW('!', 4, uint64_t)

static int log_file = -1;
/* The filter could only be set together with no_new_privs, under which a set-uid program runs as the caller. */
static int drops_privileges;

static void write_record(char operation, const struct stat *info, const char *path) {
  char record[2 * PATH_MAX + 32], kind = !info ? '-' : S_ISDIR(info->st_mode) ? 'd' : 'f';
  int size = snprintf(record, sizeof record, "%c%c%016llx%s", operation, kind, info ? (unsigned long long)info->st_ino : 0, path);
  /* A full disk must not leave a log that looks whole. */
  if (write(log_file, record, (size_t)size + 1) != size + 1) fchmod(log_file, 0);
}

static int set_filter(void) {
  struct sock_filter code[2 * CALL_COUNT + 8], *at = code;
#define EMIT(...) *at++ = (struct sock_filter)__VA_ARGS__
#define LOAD(field) EMIT(BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field)))
#define RETURN(action) EMIT(BPF_STMT(BPF_RET | BPF_K, action))
  LOAD(arch);
  EMIT(BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, OWN_ARCHITECTURE, 1, 0));
  RETURN(SECCOMP_RET_ALLOW);
  LOAD(nr);
  for (size_t i = 0; i < CALL_COUNT; i++) {
    EMIT(BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, CALLS[i].number, 0, 1));
    RETURN(SECCOMP_RET_USER_NOTIF);
  }
  RETURN(SECCOMP_RET_ALLOW);
  struct sock_fprog program = {(unsigned short)(at - code), code};
  int listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER | WAIT_KILLABLE, &program);
  if (listener < 0 && errno == EINVAL)
    listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER, &program);
  return listener;
}

/* Sends the listener and `drops_privileges` over the socket, or receives them. Returns the listener, or -1. */
static int pass_listener(int socket, int listener, int is_sending) {
  union { struct cmsghdr header; char bytes[CMSG_SPACE(sizeof(int))]; } control = {0};
  struct iovec data = {&drops_privileges, sizeof drops_privileges};
  struct msghdr message = {.msg_iov = &data, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
  if (is_sending) {
    control.header = (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof(int)), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(&control.header), &listener, sizeof listener);
    return sendmsg(socket, &message, 0) < 0 ? -1 : listener;
  }
  if (recvmsg(socket, &message, 0) <= 0 || !CMSG_FIRSTHDR(&message)) return -1;
  memcpy(&listener, CMSG_DATA(&control.header), sizeof listener);
  return listener;
}

__attribute__((noreturn)) static void become_command(int socket, char **words) {
  int listener = set_filter();
  if (listener < 0 && errno == EACCES && !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)) {
    drops_privileges = 1;
    listener = set_filter();
  }
  if (listener < 0 || pass_listener(socket, listener, 1) < 0) _exit(1);
  /* The supervisor answers this call if it can answer any, so a kernel that is too old is found before the command runs. */
  close(listener);
  if (access("/", F_OK)) _exit(1);
  write_record(STARTED, NULL, "");
  execvp(words[0], words);
  int failure = errno;
  fprintf(stderr, "%s: %s\n", words[0], strerror(failure));
  _exit(failure == ENOENT ? 127 : 126);
}

/* Page by page, since the text may end just before memory that is not there. Returns 0 with errno set if it fails. */
static int read_text(pid_t pid, uint64_t address, char *to) {
  for (size_t done = 0; done < PATH_MAX;) {
    size_t size = PAGE - (address + done) % PAGE;
    if (size > PATH_MAX - done) size = PATH_MAX - done;
    struct iovec here = {to + done, size}, there = {(void *)(uintptr_t)(address + done), size};
    if (process_vm_readv(pid, &here, 1, &there, 1, 0) != (ssize_t)size) return 0;
    if (memchr(to + done, 0, size)) return 1;
    done += size;
  }
  errno = EFAULT;
  return 0;
}

/* Fills `path` with the absolute path that a call names. Returns 0 where it names none, or with errno set. */
static int path_of(pid_t pid, const __u64 *arguments, struct operand operand, char *path) {
  char name[PATH_MAX] = "", link[64];
  errno = 0;
  if (operand.name != NONE && (!arguments[operand.name] || !read_text(pid, arguments[operand.name], name) || !*name)) return 0;
  if (*name == '/') return !!strcpy(path, name);
  int folder = operand.folder == NONE ? AT_FDCWD : (int)arguments[operand.folder];
  if (folder == AT_FDCWD) snprintf(link, sizeof link, "/proc/%d/cwd", pid);
  else snprintf(link, sizeof link, "/proc/%d/fd/%d", pid, folder);
  ssize_t size = readlink(link, path, PATH_MAX - 1);
  if (size <= 0 || *path != '/') return 0;
  sprintf(path + size, "%s%s", *name && size > 1 ? "/" : "", name);
  return 1;
}

static char operation_of(pid_t pid, const __u64 *arguments, struct operand operand) {
  uint64_t flags = O_WRONLY;
  if (operand.operation == OPEN) flags = arguments[operand.name + 1];
  else if (operand.operation == OPEN_HOW) {
    struct iovec here = {&flags, sizeof flags}, there = {(void *)(uintptr_t)arguments[operand.name + 1], sizeof flags};
    if (process_vm_readv(pid, &here, 1, &there, 1, 0) < 0) return READ;
  } else return operand.operation;
  if (flags & O_PATH) return STAT;
  if ((flags & O_ACCMODE) == O_WRONLY || flags & O_TRUNC) return WRITE;
  return (flags & O_ACCMODE) == O_RDWR || flags & O_CREAT ? UPDATE : READ;
}

static int is_privileged(const char *path, const struct stat *info) {
  if (info->st_mode & S_ISUID && info->st_uid != geteuid()) return 1;
  if (info->st_mode & S_ISGID && info->st_gid != getegid()) return 1;
  return getxattr(path, "security.capability", NULL, 0) > 0;
}

/* A link on the way to a file may be gone by the time that the log is read. */
static void write_real_path(const char *path, const struct stat *info) {
  char link[64], real[PATH_MAX] = "";
  int file = open(path, O_PATH);
  if (file < 0) return;
  snprintf(link, sizeof link, "/proc/self/fd/%d", file);
  if (readlink(link, real, sizeof real - 1) > 0 && strcmp(real, path)) write_record(REAL_PATH, info, real);
  close(file);
}

/* Returns 0 if the call would not do what it does without the filter. */
static int log_call(const struct seccomp_notif *call) {
  const struct call *known = CALLS;
  while (known < CALLS + CALL_COUNT - 1 && (int)known->number != call->data.nr) known++;
  for (const struct operand *operand = known->operands; operand < known->operands + 2 && operand->operation; operand++) {
    char path[2 * PATH_MAX];
    struct stat info;
    if (!path_of(call->pid, call->data.args, *operand, path)) {
      if (errno == EPERM || errno == EACCES || errno == ENOSYS) write_record(UNREADABLE, NULL, "");
      continue;
    }
    int exists = !stat(path, &info);
    char operation = operation_of(call->pid, call->data.args, *operand);
    write_record(operation, exists ? &info : NULL, path);
    if (operation == READ && exists && S_ISREG(info.st_mode)) write_real_path(path, &info);
    if (operand->operation == EXECUTE && exists && drops_privileges && is_privileged(path, &info)) {
      write_record(PRIVILEGED, &info, path);
      return 0;
    }
  }
  return 1;
}

/* Leaves the caller's terminal, folder and files, so that nothing waits for this process. */
static void detach(int status_pipe) {
  for (int fd = 0; fd < 3; fd++) close(fd);
  close(status_pipe);
  close(log_file);
  log_file = -1;
  setsid();
  if (chdir("/")) return;
}

__attribute__((noreturn)) static void supervise(int listener, pid_t command, int status_pipe, int ended_children) {
  struct pollfd events[] = {{listener, POLLIN, 0}, {ended_children, POLLIN, 0}};
  int is_stopping = 0;
  for (;;) {
    if (poll(events, 2, -1) < 0) continue;
    struct seccomp_notif call = {0};
    if (events[0].revents & POLLIN && !ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &call)) {
      if (log_file >= 0 && !is_stopping && !log_call(&call)) {
        is_stopping = 1;
        kill(command, SIGKILL);
      }
      struct seccomp_notif_resp answer = {.id = call.id, .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE};
      if (is_stopping) kill((pid_t)call.pid, SIGKILL);
      else if (ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &answer) && errno == EINVAL) kill(command, SIGKILL);
    } else if (events[0].revents & POLLHUP) events[0].fd = -1;
    if (!events[1].revents) continue;
    struct signalfd_siginfo ignored;
    if (read(ended_children, &ignored, sizeof ignored) < 0) continue;
    int status;
    for (pid_t ended; (ended = waitpid(-1, &status, WNOHANG));) {
      if (ended < 0) _exit(0);
      if (ended == command && write(status_pipe, &status, sizeof status)) detach(status_pipe);
    }
  }
}

__attribute__((noreturn)) static void become_supervisor(int status_pipe, char **words) {
  sigset_t all, callers, children;
  int sockets[2];
  /* Ctrl-C is for the command. And as the ancestor of orphans too, this process may read their memory under Yama. */
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &callers);
  if (prctl(PR_SET_CHILD_SUBREAPER, 1) || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets)) _exit(1);
  sigemptyset(&children);
  sigaddset(&children, SIGCHLD);
  int ended_children = signalfd(-1, &children, SFD_CLOEXEC);
  pid_t command = ended_children < 0 ? -1 : fork();
  if (command < 0) _exit(1);
  if (!command) {
    sigprocmask(SIG_SETMASK, &callers, NULL);
    become_command(sockets[1], words);
  }
  close(sockets[1]);
  int listener = pass_listener(sockets[0], -1, 0);
  if (listener < 0) _exit(1);
  ioctl(listener, SET_LISTENER_FLAGS, (uint64_t)SYNC_WAKE_UP);
  supervise(listener, command, status_pipe, ended_children);
}

int main(int argc, char **argv) {
  int ends[2], status;
  if (argc < 3) return 2;
  log_file = open(argv[1], O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0600);
  pid_t supervisor = log_file < 0 || pipe2(ends, O_CLOEXEC) ? -1 : fork();
  if (supervisor < 0) return 1;
  close(ends[supervisor ? 1 : 0]);
  if (!supervisor) become_supervisor(ends[1], argv + 2);
  if (read(ends[0], &status, sizeof status) != sizeof status) return 1;
  if (WIFSIGNALED(status)) {
    prctl(PR_SET_DUMPABLE, 0);
    signal(WTERMSIG(status), SIG_DFL);
    raise(WTERMSIG(status));
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}
