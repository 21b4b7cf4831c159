import type { ListedTemplate } from '../../actions/templates/list.js';
import { table } from '../../util/format.js';

export function describeTemplates(templates: ListedTemplate[]): string {
  const state = (installed: boolean | null): string =>
    installed === null ? '-' : installed ? 'installed' : 'not found';
  const rows = templates.map(({ name, origin, installed }) => [name, origin, state(installed)]);
  return table([['TEMPLATE', 'FROM', 'TOOLCHAIN'], ...rows]);
}
