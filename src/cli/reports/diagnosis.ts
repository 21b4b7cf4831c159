import type { Diagnosis } from '../../actions/doctor/machine.js';
import { counted, formatSize, table } from '../../util/format.js';

export function describeDiagnosis({ version, node, launcher, cache, toolchains, script, problems }: Diagnosis): string {
  const found = toolchains.flatMap(({ language, path: file }) => (file ? [[`  ${language}`, file]] : []));
  const missing = toolchains.filter((each) => !each.path).map((each) => each.language);
  const facts = table([
    ['polyrun:', `${version} on Node ${node}, at ${launcher.command}`],
    ['launcher:', `${launcher.kind}: ${launcher.reason}`],
    ['cache:', `${cache.dir}, ${formatSize(cache.size)} in ${counted(cache.entries, 'entry', 'entries')}`],
  ]);
  const tools = `toolchains:\n${table(found)}${missing.length > 0 ? `  not found: ${missing.join(', ')}\n` : ''}`;
  const verdict = problems.map(({ message, fix }) => `problem: ${message}\n${fix ? `  hint: ${fix}\n` : ''}`).join('');
  return [facts, ...(script === null ? [tools] : []), verdict || 'no problems found\n'].join('\n');
}
