// The `#{name}` placeholders of templates for `eval`.
import { positionOf } from '../util/text.js';
import { PolyrunError } from './errors.js';

/** What is put in is not read again. `file` names the template in an error. */
export function expand(template: string, values: Record<string, string>, file?: string): string {
  return template.replace(/#\{([A-Za-z_]\w*)\}/g, (placeholder, name: string, offset: number) => {
    if (Object.hasOwn(values, name)) return values[name] as string;
    const known = Object.keys(values).map((each) => `#{${each}}`);
    throw new PolyrunError(`unknown placeholder ${placeholder}`, {
      file,
      position: positionOf(template, offset),
      hint: `this template may use ${known.join(' and ')}`,
    });
  });
}
