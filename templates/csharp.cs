#!/usr/bin/env polyrun
// --- polyrun
// lang: csharp
// ---
// Greets each name on the command line.
using System;

static class Greeter
{
    static void Main(string[] names)
    {
        foreach (var name in names.Length > 0 ? names : new[] { "world" })
            Console.WriteLine($"Hello, {name}!");
    }
}
