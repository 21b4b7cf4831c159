#!/usr/bin/env polyrun
// --- polyrun
// lang: dart
// ---
// Greets each name on the command line.
void main(List<String> names) {
  for (final name in names.isEmpty ? ['world'] : names) {
    print('Hello, $name!');
  }
}
