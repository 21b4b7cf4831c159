/* Feeds mutated launch records to the launcher's parser. Usage: record ROUNDS SEED */
#define OWN_ALLOCATOR
#include <stdio.h>
#include <stdlib.h>

static void *owned[8];
static int owned_count;
static void *allocate(size_t size) { return owned[owned_count++] = malloc(size); }

#include "../../../src/launcher/record.h"

static uint64_t state;
static uint32_t below(uint32_t bound) {
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (uint32_t)(state >> 33) % bound;
}

static void put_number(char *at, uint32_t value) {
  for (int i = 0; i < 4; i++) at[i] = (char)(value >> 8 * i);
}

#define FIELD(tag, text) {tag, text, sizeof text - 1}
static const struct field SAMPLES[] = {
    FIELD('K', "key"), FIELD('B', "empty\0"), FIELD('B', "\0abc"), FIELD('A', "none"), FIELD('E', "A=1"),
    FIELD('E', "C"), FIELD('C', "."), FIELD('T', "./script"), FIELD('S', ""), FIELD('F', "--"), FIELD('N', "-"),
    FIELD('I', "\2\0\0\0"), FIELD('x', "program"), FIELD('x', "other"), FIELD('w', "word"), FIELD('s', ""),
    FIELD('v', "A=2"), FIELD('v', "B"), FIELD('v', "NEW="), FIELD('u', "used"),
    FIELD('P', "0123456789012345678901234567890123456789012345678901234_script"),
    FIELD('O', "0123456789012345678901234567890123456789012345678901234_none"),
};

static size_t make_record(char *data) {
  size_t size = HEADER_SIZE;
  for (uint32_t fields = below(10); fields; fields--) {
    const struct field *sample = &SAMPLES[below(sizeof SAMPLES / sizeof *SAMPLES)];
    size_t length = below(8) ? sample->size : below((uint32_t)sample->size + 1);
    data[size] = below(16) ? sample->tag : (char)below(256);
    put_number(data + size + 1, below(32) ? (uint32_t)length : 0u - below(64));
    memcpy(data + size + 5, sample->data, length);
    data[size + 5 + length] = 0;
    size += length + FIELD_OVERHEAD;
  }
  while (size > HEADER_SIZE && !below(4)) data[below((uint32_t)size)] = (char)below(256);
  /* Mostly with a true checksum, or nothing would get past it. */
  memcpy(data, "PLR1", 4);
  put_number(data + 4, (uint32_t)size - HEADER_SIZE);
  put_number(data + 8, checksum(1, data + HEADER_SIZE, size - HEADER_SIZE));
  if (!below(8)) data[below((uint32_t)size)] = (char)below(256);
  return below(8) ? size : below((uint32_t)size + 1);
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  char *words[] = {"polyrun", "./script", "--", "x", NULL}, *env[] = {"A=1", "B=", "broken", NULL};
  struct call call = {4, 1, words, env, "key", 3};
  long rounds = atol(argv[1]), whole = 0, launchable = 0;
  state = strtoull(argv[2], NULL, 10);
  for (long round = 0; round < rounds; round++) {
    char draft[1024];
    size_t size = make_record(draft);
    char *data = memcpy(allocate(size), draft, size);
    struct record record;
    struct launch launch;
    if (open_record(data, size, &record) && ++whole && plan_launch(record, &call, &launch)) {
      volatile size_t length = strlen(launch.program) + count(launch.env);
      for (char **word = launch.argv; *word; word++) length += strlen(*word);
      launchable++;
    }
    while (owned_count) free(owned[--owned_count]);
  }
  printf("%ld records, %ld whole, %ld launchable\n", rounds, whole, launchable);
  return 0;
}
