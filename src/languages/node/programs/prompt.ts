// Node's own prompt, with the script's `require` and `import`, and with types taken out of what is typed.
import readline from 'node:readline';
import repl from 'node:repl';
import { PassThrough } from 'node:stream';
import { type TransformFailure, transformSync } from 'esbuild';

/** The global through which typed code imports as the script would. */
const IMPORT = '__polyrun_import';
/** As esbuild prints them. */
const IMPORT_STATEMENT = /^import (?:([^";]+) from )?("(?:[^"\\]|\\.)*");$/gm;
const UNFINISHED = /end of file|Unterminated (template|string) literal|Expected "\*\/"/;

/** The prompt takes no `import` statement. With `var`, a name can be imported again. */
function asDeclaration(_: string, clause: string | undefined, from: string): string {
  const module = `await ${IMPORT}(${from})`;
  const whole = /\* as (\S+)/.exec(clause ?? '')?.[1];
  const main = /^[^\s,{*]+/.exec(clause ?? '')?.[0];
  const named = /\{([^}]*)\}/.exec(clause ?? '')?.[1]?.replaceAll(' as ', ': ') ?? '';
  const parts = `{ ${main ? `default: ${main}, ` : ''}${named} } = ${module}`;
  return `var ${parts}${whole ? `, ${whole} = ${module}` : ''};`;
}

function translate(code: string, isTypeScript: boolean): string {
  const tsconfigRaw = { compilerOptions: { verbatimModuleSyntax: true } };
  const transform = (text: string): string =>
    transformSync(text, { loader: isTypeScript ? 'ts' : 'js', tsconfigRaw, target: 'node20', logLevel: 'silent' }).code;
  if (/^\s*\{.*\}\s*$/s.test(code)) {
    try {
      return transform(`(${code})`);
    } catch {
      // It is a block, and no object.
    }
  }
  return transform(code).replace(IMPORT_STATEMENT, asDeclaration);
}

/** Node would run lines from a pipe without waiting for an earlier one's `await`. */
function feedByLine(server: repl.REPLServer, input: PassThrough): void {
  const lines = readline.createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  const feed = async (): Promise<void> => {
    const { done, value } = await lines.next();
    if (done) input.end();
    else input.write(`${value}\n`);
  };
  const usual = server.displayPrompt;
  server.displayPrompt = (preservesCursor) => {
    usual.call(server, preservesCursor);
    void feed();
  };
  void feed();
}

export function startPrompt(require: unknown, load: (name: string) => Promise<unknown>, isTypeScript: boolean): void {
  const piped = process.stdin.isTTY ? undefined : new PassThrough();
  const server = repl.start({
    input: piped ?? process.stdin,
    output: process.stdout,
    useGlobal: true,
    breakEvalOnSigint: !piped,
  });
  Object.defineProperty(globalThis, 'require', { value: require, configurable: true, writable: true });
  Object.defineProperty(globalThis, IMPORT, { value: load });
  const usual = server.eval;
  const evaluate: repl.REPLEval = (code, context, file, done) => {
    let translated = code;
    try {
      if (isTypeScript || /^\s*import[\s{*'"]/.test(code)) translated = translate(code, isTypeScript);
    } catch (error) {
      const text = (error as TransformFailure).errors?.[0]?.text ?? String(error);
      const problem = Object.assign(new SyntaxError(text), { stack: `SyntaxError: ${text}` });
      return done(UNFINISHED.test(text) ? new repl.Recoverable(problem) : problem, undefined);
    }
    return usual.call(server, translated, context, file, done);
  };
  Object.assign(server, { eval: evaluate });
  server.on('exit', () => process.exit());
  if (piped) feedByLine(server, piped);
  else server.setupHistory(process.env.NODE_REPL_HISTORY as string, () => {});
}
