#!/usr/bin/env polyrun
// --- polyrun
// lang: typescript
// ---
// Greets each name on the command line.

function greet(name: string): string {
  return `Hello, ${name}!`;
}

const names: string[] = process.argv.slice(2);
for (const name of names.length > 0 ? names : ["world"]) {
  console.log(greet(name));
}
