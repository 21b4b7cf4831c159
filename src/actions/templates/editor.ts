import { missingTool, PolyrunError } from '../../model/errors.js';
import { splitWords } from '../../model/words.js';
import { findOnPath } from '../../util/files.js';

/** Opens a file in the first of `VISUAL`, `EDITOR`, vim and vi that is installed. */
export async function runEditor(file: string): Promise<void> {
  const settings = [process.env.VISUAL, process.env.EDITOR, 'vim', 'vi'].flatMap((setting) => setting || []);
  const commands = settings.map((setting) =>
    findOnPath(setting) ? [setting] : splitWords(setting, 'the editor setting'),
  );
  const [program, ...words] = commands.find(([name]) => name && findOnPath(name)) ?? [];
  if (!program) throw missingTool(settings[0] as string, 'an editor, or name one in EDITOR');
  const { failed, exitCode, signal } = await (await import('execa')).execa(program, [...words, file], {
    stdio: 'inherit',
    reject: false,
  });
  if (failed)
    throw new PolyrunError(`${program} ended with ${signal ?? `status ${exitCode}`}, so nothing was saved`, {
      hint: `the text is in ${file}`,
    });
}
