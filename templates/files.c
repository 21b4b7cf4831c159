#!/usr/bin/env polyrun
// --- polyrun
// source: main.c
// build: cc -O2 main.c greet.c -o script
// files:
//   greet.h: |
//     void greet(const char *name);
//   greet.c: |
//     #include <stdio.h>
//     #include "greet.h"
//     void greet(const char *name) { printf("Hello, %s!\n", name); }
// ---
// Greets each name on the command line. The block holds the other files and the command that builds them all.
#include "greet.h"

int main(int argc, char **argv) {
  if (argc < 2) greet("world");
  for (int i = 1; i < argc; i++) greet(argv[i]);
  return 0;
}
