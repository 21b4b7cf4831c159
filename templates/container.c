#!/usr/bin/env polyrun
// --- polyrun
// source: main.c
// container:
//   dockerfile: |
//     FROM alpine:3
//     RUN apk add --no-cache gcc musl-dev
// build: gcc -O2 -static main.c -o script
// ---
// Greets each name on the command line. It is built in a container, and linked statically so that it runs outside.
#include <stdio.h>

int main(int argc, char **argv) {
  if (argc < 2) puts("Hello, world!");
  for (int i = 1; i < argc; i++) printf("Hello, %s!\n", argv[i]);
  return 0;
}
