// Sizes, ages and tables, as people write them.
const SIZE_UNITS: string[] = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
export const SECONDS: Record<string, number> = { w: 604_800, d: 86_400, h: 3600, m: 60, s: 1 };

export function formatSize(bytes: number): string {
  const power = Math.min(SIZE_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const amount = bytes / 1024 ** power;
  return `${power > 0 && amount < 10 ? amount.toFixed(1) : Math.round(amount)} ${SIZE_UNITS[power]}`;
}

export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

export function formatAge(time: number): string {
  const seconds = (Date.now() - time) / 1000;
  for (const unit of ['day', 'hour', 'minute']) {
    const count = Math.floor(seconds / (SECONDS[unit.charAt(0)] as number));
    if (count > 0) return `${counted(count, unit)} ago`;
  }
  return 'just now';
}

export function table(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ');
  return rows.map((row) => `${line(row).trimEnd()}\n`).join('');
}
