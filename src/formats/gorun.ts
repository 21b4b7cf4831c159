// gorun's sections: a `go.mod` and its like, in comments between `// NAME >>>` and `// <<< NAME`.
import { errorAt } from '../model/errors.js';
import { emptyManifest, type Gorun, type Manifest } from '../model/manifest.js';
import { directRequirements } from '../util/go-mod.js';
import { goTokens } from '../util/go-tokens.js';
import { positionOf } from '../util/text.js';
import type { ManifestMatch } from './markers.js';

const OPENING = /^\/\/ (go\.(?:mod|sum|env|work|work\.sum)) >>>\s*$/;
/** One gorun writes a colon too, which keeps gofmt from rearranging the lines. */
const PREFIX = /^\s*\/\/(?: :| )?/;

export interface GorunSection {
  name: keyof Gorun;
  /** The numbers of its two fences' lines. */
  first: number;
  last: number;
  lines: string[];
  /** What a new line of it starts with. */
  prefix: string;
}

/** `text` has LF line ends. The same words inside a string or another comment open no section. */
export function gorunSections(text: string): GorunSection[] {
  if (!text.includes(' >>>')) return [];
  const lines = text.split('\n');
  const sections: GorunSection[] = [];
  for (const token of goTokens(text.replace(/^#!/, '//'))) {
    const name = token.kind === 'comment' ? (OPENING.exec(token.text)?.[1] as keyof Gorun | undefined) : undefined;
    if (name === undefined) continue;
    const position = positionOf(text, token.start);
    if (sections.some((each) => each.name === name))
      throw errorAt(position, `a second ${name} section`, 'keep one of them');
    const closing = `// <<< ${name}`;
    const end = lines.findIndex(
      (line, index) => index >= position.line && (line.trim() === closing || !/^\s*(\/\/|$)/.test(line)),
    );
    if (lines[end]?.trim() !== closing)
      throw errorAt(position, `the ${name} section is not closed`, `end it with the line '${closing}'`);
    const body = lines.slice(position.line, end);
    const prefix = body.some((line) => line.startsWith('// :')) ? '// :' : '// ';
    sections.push({
      name,
      first: position.line,
      last: end + 1,
      lines: body.map((line) => line.replace(PREFIX, '')),
      prefix,
    });
  }
  return sections;
}

function read(sections: GorunSection[]): Manifest {
  const gorun: Gorun = Object.fromEntries(
    sections.map(({ name, lines }) => [name, lines.map((line) => `${line}\n`).join('')]),
  );
  const [module, env] = (['go.mod', 'go.env'] as const).map((name) => sections.find((each) => each.name === name));
  const wrong = env?.lines.findIndex((line) => !/^\s*(#|$|[A-Za-z_]\w*=)/.test(line)) ?? -1;
  if (env && wrong >= 0)
    throw errorAt(
      { line: env.first + wrong + 1, column: 1 },
      'this line of go.env sets no variable',
      'write it as NAME=value',
    );
  const direct = directRequirements(gorun['go.mod'] ?? '');
  return {
    ...emptyManifest('gorun'),
    lang: 'go',
    deps: direct.map((each) => `${each.module}@${each.version}`),
    gorun,
    warnings: (module ? [] : sections.filter((each) => each !== env)).map(({ name, first }) => ({
      key: ['at', first],
      message: `the ${name} section is ignored, as there is no go.mod section`,
    })),
    async locate([kind, index]) {
      if (kind === 'at') return { line: Number(index), column: 1 };
      const own = kind === 'deps' ? direct[Number(index)] : undefined;
      return { line: (module?.first ?? sections[0]?.first ?? 1) + (own ? own.index + 1 : 0), column: 1 };
    },
  };
}

export function findGorun(text: string): ManifestMatch<Manifest>[] {
  const sections = gorunSections(text);
  const ownLines = sections.flatMap(({ first, last }) =>
    Array.from({ length: last - first + 1 }, (_, index) => first + index),
  );
  const [line] = ownLines;
  if (line === undefined) return [];
  return [
    {
      name: "gorun's sections",
      position: { line, column: 1 },
      last: ownLines.at(-1) as number,
      ownLines,
      read: async () => read(sections),
    },
  ];
}
