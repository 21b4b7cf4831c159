// The pure editors, without the resolving that the commands do.
import { withPackage } from '../../../src/actions/dependencies/adding';
import { listOf } from '../../../src/actions/dependencies/list';
import { withVersion } from '../../../src/actions/dependencies/newest';
import { withoutPackage } from '../../../src/actions/dependencies/removing';
import { scriptFrom } from '../../../src/script/find';

const scriptOf = (name, text) => scriptFrom(Buffer.from(text), `/${name}`, name);
const editor = (change) => async (name, text, spec) =>
  (await change(await listOf(scriptOf(name, text), {}), spec)).script.bytes.toString();

export const add = editor(withPackage);
export const remove = editor(withoutPackage);
export const declared = async (name, text) => (await listOf(scriptOf(name, text), {})).entries;

export async function move(name, text, index, version) {
  const list = await listOf(scriptOf(name, text), {});
  return (await withVersion(list, list.entries[index], version)).script.bytes.toString();
}
