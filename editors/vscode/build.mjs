// Bundles the extension, and writes a grammar for each language id: the header's rules, then VS Code's own grammar.
import fs from 'node:fs';
import { build } from 'esbuild';

const SHEBANG = { name: 'comment.line.shebang', match: '\\A#!(?!\\s*\\[).*$' };
const FRONTMATTER = { name: 'comment.block.frontmatter', begin: '^(-{3,})[ \\t]*\\w*[ \\t]*$', end: '^\\1[ \\t]*$' };

fs.rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: ['src/extension.ts'],
  outfile: 'dist/extension.js',
  bundle: true,
  minify: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
});

for (const { scopeName, path } of JSON.parse(fs.readFileSync('package.json', 'utf8')).contributes.grammars) {
  const usual = scopeName.replace(/\.polyrun$/, '');
  const patterns = [SHEBANG, ...(usual === 'source.rust' ? [FRONTMATTER] : []), { include: usual }];
  fs.writeFileSync(path, JSON.stringify({ scopeName, patterns }));
}
