/** Asks a tool a question, away from the caller's folder. `text` is the answer, or else the complaint. */
export async function ask(
  [program, ...words]: string[],
  env: NodeJS.ProcessEnv = process.env,
  timeoutMs?: number,
): Promise<{ ok: boolean; text: string; stdout: string; status?: number }> {
  const { execa } = await import('execa');
  const result = await execa(program as string, words, {
    cwd: '/',
    env: { ...env, PWD: '/' },
    extendEnv: false,
    stdin: 'ignore',
    reject: false,
    timeout: timeoutMs,
  });
  return {
    ok: !result.failed,
    text: String((result.failed ? result.stderr || result.shortMessage : result.stdout) ?? '').trim(),
    stdout: String(result.stdout ?? ''),
    status: result.timedOut ? undefined : result.exitCode,
  };
}
