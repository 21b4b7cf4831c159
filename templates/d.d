#!/usr/bin/env polyrun
// --- polyrun
// lang: d
// ---
// Greets each name on the command line.
import std.stdio : writefln;

void main(string[] args)
{
    foreach (name; args.length > 1 ? args[1 .. $] : ["world"])
        writefln("Hello, %s!", name);
}
