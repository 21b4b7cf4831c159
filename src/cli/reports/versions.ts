// Words what `outdated` found and `upgrade` did.
import type { PackageVersions } from '../../actions/outdated.js';
import type { Upgrade } from '../../actions/upgrade.js';
import { table } from '../../util/format.js';
import { describeChanges } from './changes.js';

export function describeVersions(packages: PackageVersions[]): string {
  const rows = packages.map(({ script, section, name, asked, used, newest, outdated }) => [
    section === null ? script : `${script}, section ${section}`,
    name,
    ...[asked ?? 'any', used ?? '-', newest ?? '-'],
    outdated ? 'outdated' : '',
  ]);
  return rows.length > 0 ? table([['SCRIPT', 'PACKAGE', 'ASKED', 'USED', 'NEWEST', ''], ...rows]) : '';
}

export function describeUpgrades(script: string, upgrades: Upgrade[]): string {
  if (upgrades.length === 0) return `${script} has no packages from a registry\n`;
  const lines = upgrades.map(({ before, after, versions }) => {
    if (before !== after) return describeChanges(script, [{ before: [before], after: [after] }]);
    return `${after.replace(/\s*\n\s*/g, ' ')} in ${script} is ${versions.length > 0 ? `at ${versions.join(' and ')}` : 'not used here'}\n`;
  });
  return lines.join('');
}
