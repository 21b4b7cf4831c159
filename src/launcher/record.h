/* Reads a launch record: tests its conditions and assembles its exec.
   src/cache/record.ts writes records; docs/stored-formats.md gives the format. */
#include "base.h"

enum { HEADER_SIZE = 12, FIELD_OVERHEAD = 6, STAMP_SIZE = 56 };

struct record { char *fields, *end; };
struct field { char tag, *data; size_t size; };

/* A command line, read as if argv[script] were the script. */
struct call {
  int argc, script;
  char **argv, **env;
  const char *key;
  size_t key_size;
};

struct launch { char *program, **argv, **env, *last_use; };

static uint32_t number_at(const char *data) {
  const unsigned char *b = (const unsigned char *)data;
  return b[0] | b[1] << 8 | b[2] << 16 | (uint32_t)b[3] << 24;
}

static uint32_t checksum(uint32_t hash, const char *data, size_t size) {
  for (size_t at = 0; at < size;) {
    int whole = size - at >= 4;
    hash = (hash ^ (whole ? number_at(data + at) : (unsigned char)data[at])) * 0x9e3779b1u;
    hash ^= hash >> 15;
    at += whole ? 4 : 1;
  }
  return hash;
}

/* Takes the next field. Its data is always followed by a zero byte. */
static int next_field(struct record *rest, struct field *field) {
  size_t left = (size_t)(rest->end - rest->fields);
  if (left < FIELD_OVERHEAD) return 0;
  field->tag = rest->fields[0];
  field->size = number_at(rest->fields + 1);
  field->data = rest->fields + 5;
  if (field->size > left - FIELD_OVERHEAD || field->data[field->size]) return 0;
  rest->fields += field->size + FIELD_OVERHEAD;
  return 1;
}

/* Accepts the record at the start of `data` only if it is whole. */
static int open_record(char *data, size_t size, struct record *record) {
  if (size < HEADER_SIZE || memcmp(data, "PLR1", 4)) return 0;
  size_t length = number_at(data + 4);
  if (length > size - HEADER_SIZE || checksum(1, data + HEADER_SIZE, length) != number_at(data + 8)) return 0;
  record->fields = data + HEADER_SIZE;
  record->end = record->fields + length;
  struct record rest = *record;
  struct field field;
  while (next_field(&rest, &field)) {}
  return rest.fields == rest.end;
}

static int is_missing(void) { return errno == ENOENT || errno == ENOTDIR; }

static int stamp_holds(const struct field *field, int may_be_missing) {
  struct stat info;
  if (field->size < STAMP_SIZE) return 0;
  if (stat(field->data + STAMP_SIZE, &info)) return may_be_missing && is_missing();
  uint64_t now[] = {info.st_dev, info.st_ino, info.st_size, info.st_mtim.tv_sec,
                    info.st_mtim.tv_nsec, info.st_ctim.tv_sec, info.st_ctim.tv_nsec};
  for (int i = 0; i < 7; i++) {
    const char *then = field->data + 8 * i;
    if (now[i] != (number_at(then) | (uint64_t)number_at(then + 4) << 32)) return 0;
  }
  return 1;
}

/* The field is a path, a zero byte and the content. No path means the script. */
static int bytes_hold(const struct field *field, const char *script) {
  static char chunk[1 << 16];
  struct stat info;
  size_t at = strlen(field->data) + 1;
  const char *path = at > 1 ? field->data : script;
  if (at > field->size || stat(path, &info) || !S_ISREG(info.st_mode)) return 0;
  if ((uint64_t)info.st_size != field->size - at) return 0;
  int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY);
  if (fd < 0) return 0;
  while (at < field->size) {
    size_t size = field->size - at < sizeof chunk ? field->size - at : sizeof chunk;
    if (read_fully(fd, chunk, size) != size || memcmp(chunk, field->data + at, size)) break;
    at += size;
  }
  close(fd);
  return at == field->size;
}

/* The field is "NAME=value", or "NAME" for a variable that must be unset. */
static int variable_holds(const char *expected, char **env) {
  const char *actual = find_assignment(env, expected);
  return expected[span(expected, '=')] ? actual && same(actual, expected) : !actual;
}

/* `arguments` is the index of the first word that is the script's; a condition may move it on. */
static int condition_holds(const struct field *field, const struct call *call, int *arguments) {
  static char folder[PATH_SIZE];
  const char *script = call->argv[call->script];
  struct stat info;
  switch (field->tag) {
    case 'K': return field->size == call->key_size && !memcmp(field->data, call->key, field->size);
    case 'B': return bytes_hold(field, script);
    case 'P': return stamp_holds(field, 0);
    case 'O': return stamp_holds(field, 1);
    case 'A': return stat(field->data, &info) && is_missing();
    case 'G': return !stat(field->data, &info) && S_ISDIR(info.st_mode);
    case 'R': return !stat(field->data, &info) && !S_ISDIR(info.st_mode);
    case 'E': return variable_holds(field->data, call->env);
    case 'C': return getcwd(folder, sizeof folder) && same(folder, field->data);
    case 'D': return fstat(0, &info) || S_ISCHR(info.st_mode);
    case 'T': return same(script, field->data);
    case 'S': return has_slash(script);
    case 'F': return *arguments < call->argc && same(call->argv[(*arguments)++], field->data);
    case 'N':
      for (int i = *arguments; i < call->argc; i++)
        if (call->argv[i][0] == field->data[0]) return 0;
      return 1;
    case 'I':
      if (field->size != 4 || number_at(field->data) > (uint32_t)call->argc) return 0;
      *arguments = (int)number_at(field->data);
      return 1;
    default: return 0;
  }
}

/* Sets "NAME=value" or unsets "NAME" in a list that has room for one more. */
static void change_variable(char **env, char *change) {
  char **kept = env;
  for (; *env; env++)
    if (!same_variable(*env, change)) *kept++ = *env;
  if (change[span(change, '=')]) *kept++ = change;
  *kept = NULL;
}

/* Puts a folder at the front of PATH. */
static void extend_path(char **env, const char *folder) {
  const char *path = value_of(env, "PATH");
  const char *rest = path && *path ? join(":", path, "") : "";
  change_variable(env, join("PATH=", folder, rest));
}

static int is_action(char tag) { return tag >= 'a' && tag <= 'z'; }

/* Fills `launch` if every condition of the record holds. */
static int plan_launch(struct record record, const struct call *call, struct launch *launch) {
  struct field field;
  size_t actions = 0, words = 0, variables = count(call->env);
  int arguments = call->script + 1;
  for (struct record rest = record; next_field(&rest, &field);) {
    if (is_action(field.tag)) actions++;
    else if (!condition_holds(&field, call, &arguments)) return 0;
  }
  launch->program = launch->last_use = NULL;
  launch->argv = allocate((actions + (size_t)call->argc + 1) * sizeof(char *));
  launch->env = allocate((actions + variables + 1) * sizeof(char *));
  memcpy(launch->env, call->env, (variables + 1) * sizeof(char *));
  while (next_field(&record, &field)) {
    if (field.tag == 'x') launch->program = field.data;
    else if (field.tag == 'w') launch->argv[words++] = field.data;
    else if (field.tag == 's') launch->argv[words++] = call->argv[call->script];
    else if (field.tag == 'v') change_variable(launch->env, field.data);
    else if (field.tag == 'p') extend_path(launch->env, field.data);
    else if (field.tag == 'u') launch->last_use = field.data;
    else if (is_action(field.tag)) return 0;
  }
  if (!launch->program || !words) return 0;
  while (arguments < call->argc) launch->argv[words++] = call->argv[arguments++];
  launch->argv[words] = NULL;
  return 1;
}
