// The machine's processes, and which of them started which.
import { spawnSync } from 'node:child_process';
import { attempt, namesIn, readText } from './files.js';

export interface Process {
  pid: number;
  parent: number;
  group: number;
  /** Whether its group has its terminal. */
  isForeground: boolean;
}

/** Each row is: the id, the state, the parent, the group and the terminal's group. */
function rows(): (string | undefined)[][] {
  if (process.platform !== 'linux') {
    const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=,state=,ppid=,pgid=,tpgid='], { encoding: 'utf8' });
    return (stdout ?? '').split('\n').map((line) => line.trim().split(/\s+/));
  }
  return namesIn('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => {
      const stat = readText(`/proc/${pid}/stat`) ?? '';
      const [state, parent, group, , , foreground] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      return [pid, state, parent, group, foreground];
    });
}

export function liveProcesses(): Process[] {
  return rows()
    .filter(([, state]) => state && !state.startsWith('Z'))
    .map(([pid, , parent, group, foreground]) => ({
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      isForeground: group === foreground,
    }));
}

/** Those of `pids` that live, and all that descend from them. Parents come first. */
export function withDescendants(pids: number[], all: Process[] = liveProcesses()): number[] {
  const family = new Set(all.map(({ pid }) => pid).filter((pid) => pids.includes(pid)));
  for (const member of family) for (const { pid, parent } of all) if (parent === member) family.add(pid);
  return [...family];
}

export function ancestorsOf(pid: number): number[] {
  const parents = new Map(liveProcesses().map((each) => [each.pid, each.parent]));
  const found = new Set<number>();
  for (let at = parents.get(pid); at !== undefined && !found.has(at); at = parents.get(at)) found.add(at);
  return [...found];
}

export function signalAll(pids: number[], signal: NodeJS.Signals): void {
  for (const pid of pids) attempt(() => process.kill(pid, signal));
}
