#!/usr/bin/env polyrun
// --- polyrun
// lang: kotlin
// ---
// Greets each name on the command line.
fun main(args: Array<String>) {
    val names = if (args.isEmpty()) listOf("world") else args.toList()
    for (name in names) println("Hello, $name!")
}
