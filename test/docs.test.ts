// Runs the manual's examples. A block with a file name after its language is saved under that name, and a `console`
// block is typed into a shell, in the order of the page.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect } from 'vitest';
import { test } from './support/sandbox';

const PAGES = ['README.md', ...fs.readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];
const TOOLS = { c: 'cc', python: 'python3', rust: 'cargo', go: 'go', java: 'javac' };

describe.for(PAGES)('%s', (page) => {
  const text = fs.readFileSync(page, 'utf8');
  const blocks = [...text.matchAll(/^```(\w+) ?(.*)\n([\s\S]*?)^```$/gm)].map(([, kind, name, body]) => ({
    kind,
    name,
    body,
  }));
  const sessions = blocks
    .filter(({ kind }) => kind === 'console')
    .map(({ body }) => body)
    .join('');

  test('has no script that is not used, and no dead link', () => {
    const unused = blocks.filter(({ name, body }) => (name ? !sessions.includes(name) : body.startsWith('#!')));
    expect(unused).toEqual([]);
    const anchorsOf = (file) =>
      [...fs.readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    for (const [, file, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? path.join(path.dirname(page), file) : page;
      expect(fs.existsSync(target), target).toBe(true);
      if (anchor) expect(anchorsOf(target)).toContain(anchor);
    }
  });

  if (sessions)
    test('prints what its examples say', ({ box }) => {
      box.need(
        ...Object.keys(TOOLS)
          .filter((kind) => new RegExp(`(\`\`\`|--lang |bin/)${kind}\\b`).test(text))
          .map((kind) => TOOLS[kind]),
      );
      for (const { kind, name, body } of blocks) {
        if (name) box.write(name, body, 0o644);
        if (kind !== 'console') continue;
        for (const [, line, output] of body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm))
          expect(box.run(['bash', '-c', `exec 2>&1; ${line}`]).stdout, line).toBe(output);
      }
    });
});
