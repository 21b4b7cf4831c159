#!/usr/bin/env polyrun
// --- polyrun
// lang: zig
// flags: [-lc]
// ---
// Greets each name on the command line.
// C's entry point and printf are used because they stay the same from one Zig release to the next.
extern "c" fn printf(format: [*:0]const u8, ...) c_int;

pub export fn main(argc: c_int, argv: [*][*:0]const u8) c_int {
    if (argc < 2) _ = printf("Hello, world!\n");
    for (argv[1..@intCast(argc)]) |name| _ = printf("Hello, %s!\n", name);
    return 0;
}
