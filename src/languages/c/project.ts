import type { ParsedScript } from '../../model/parsed-script.js';
import { quoteAll } from '../../util/shell.js';
import type { Project, ProjectInput } from '../recipe.js';
import { librariesOf } from './libraries.js';

export function cProject(
  parsed: ParsedScript,
  { name, code }: ProjectInput,
  names: { compilerVariable: string; flagsVariable: string; extensions: string[] },
): Project {
  const { compilerVariable: compiler, flagsVariable: flags } = names;
  const source = `main${names.extensions[0]}`;
  const forMake = (words: string[]): string => quoteAll(words).replaceAll('$', '$$$$');
  const libraries = librariesOf(parsed);
  const words = [
    `$(${compiler}) $(CPPFLAGS) $(${flags}) ${source} $(LDFLAGS)`,
    forMake(parsed.manifest.flags),
    libraries.length > 0 ? `\`pkg-config --cflags --libs ${forMake(libraries)}\`` : '',
    '$(LDLIBS) -lm -pthread -o $@',
  ];
  const makefile = `${flags} ?= -O2\n\n${name}: ${source} $(wildcard *.h *.hpp)\n\t${words.filter(Boolean).join(' ')}\n`;
  return {
    files: [
      { path: 'Makefile', text: makefile },
      { path: source, text: code },
    ],
    sources: '.',
    command: `make && ./${name}`,
  };
}
