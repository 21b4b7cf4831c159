// The TOML of a Cargo manifest, in whichever form the script holds it. Cargo judges what is not checked here.
import { errorAtKey } from '../../model/errors.js';
import type { Manifest } from '../../model/manifest.js';
import { isTable, type Table } from '../../util/table.js';
import type { Excerpt } from '../excerpt.js';
import { nameOf, withPositions } from '../shape.js';

const DEPENDENCY_TABLES: string[] = ['dependencies', 'dev-dependencies', 'build-dependencies'];

export async function readCargoTable(
  excerpt: Excerpt,
  check?: (table: Table) => void,
): Promise<Pick<Manifest, 'cargo' | 'lang' | 'locate'>> {
  const document = (await import('../toml.js')).readToml(excerpt);
  const cargo = document.value as Table;
  await withPositions(document, () => {
    check?.(cargo);
    checkTypes(cargo);
  });
  return { cargo, lang: 'rust', locate: document.locate };
}

function checkTypes(table: Table): void {
  for (const name of ['package', ...DEPENDENCY_TABLES]) {
    if (name in table && !isTable(table[name])) throw errorAtKey([name], `'${name}' must be a table`);
  }
  for (const group of DEPENDENCY_TABLES) {
    for (const [name, value] of Object.entries(table[group] ?? {})) {
      if (typeof value === 'string' || isTable(value)) continue;
      const key = [group, name];
      throw errorAtKey(key, `${nameOf(key)} must be a version in quotes or a table`, `write ${name} = "${value}"`);
    }
  }
}
