#!/usr/bin/env polyrun
// --- polyrun
// lang: deno
// ---
// Greets each name on the command line.
const names: string[] = Deno.args.length > 0 ? Deno.args : ['world'];
for (const name of names) console.log(`Hello, ${name}!`);
