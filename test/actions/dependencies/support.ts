// The pure editors, without the resolving that the commands do.
import { withPackage } from '../../../src/actions/dependencies/adding';
import { declaredIn, withVersion } from '../../../src/actions/dependencies/declared';
import { listOf } from '../../../src/actions/dependencies/list';
import { withoutPackage } from '../../../src/actions/dependencies/removing';
import { scriptFrom } from '../../../src/script/find';

const scriptOf = (name, text) => scriptFrom(Buffer.from(text), `/${name}`, name);
const editor = (change) => async (name, text, spec) =>
  (await change(await listOf(scriptOf(name, text), {}), spec)).script.bytes.toString();

export const add = editor(withPackage);
export const remove = editor(withoutPackage);
export const declared = (name, text) => declaredIn(scriptOf(name, text), {});

export async function move(name, text, index, version) {
  const entry = (await declared(name, text))[index];
  return (await withVersion(scriptOf(name, text), {}, entry, version)).bytes.toString();
}
