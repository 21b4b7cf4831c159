import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SectionEditor } from '../../src/formats/tag-lines/edit';
import { readTagLines } from '../../src/formats/tag-lines/read';

const read = (text) =>
  readTagLines(text.replaceAll('\r\n', '\n'), { hasLanguage: false, extensions: ['.sh'], given: {}, isCertain: true });
const body = fc.array(fc.constantFrom('', 'code >1<', '#### x', ' ### y', 'é\t '), { maxLength: 3 });
const sections = fc.array(fc.record({ body, names: fc.option(fc.nat()), gap: fc.constantFrom('', ' ', '   ') }), {
  minLength: 1,
  maxLength: 6,
});

test('an edit gives the text that writing the new order afresh would', () => {
  const edit = fc.tuple(fc.constantFrom('add', 'retag', 'move', 'remove'), fc.nat(), fc.nat());
  const property = fc.property(sections, fc.constantFrom('\n', '\r\n'), edit, (parts, end, [kind, from, to]) => {
    const model = parts.map((part, id) => ({
      ...part,
      tag: `###${part.gap}>1< ${id} # sh`,
      names: part.names === null ? null : part.names % parts.length,
      id,
    }));
    const write = () => {
      const reference = ({ names }) =>
        names === null ? '' : ` cat >${model.findIndex(({ id }) => id === names) + 1}<`;
      return [
        '#!/usr/bin/env polyrun',
        'notes',
        ...model.flatMap((part) => [part.tag + reference(part), ...part.body]),
        '',
      ].join(end);
    };
    const file = read(write());
    const editor = new SectionEditor(write(), file);
    const [index, target] = [from % model.length, to % model.length];
    if (kind === 'add') {
      editor.add('new.sh', `a${end}b`, 'body', { at: target + 1 });
      model.splice(target, 0, { tag: '### new.sh', names: null, body: ['a', 'b'] });
    } else if (kind === 'retag') {
      editor.retag(file.sections[index], 'other.sh');
      Object.assign(model[index], { tag: '### other.sh', names: null });
    } else if (kind === 'move') {
      editor.move(file.sections[index], target + 1);
      model.splice(target, 0, ...model.splice(index, 1));
    } else if (model.some(({ names, id }) => names === index && id !== index)) {
      expect(() => editor.remove(file.sections[index])).toThrow('needs section');
    } else {
      editor.remove(file.sections[index]);
      model.splice(index, 1);
    }
    expect(editor.toString()).toBe(write());
  });
  fc.assert(property, { seed: 6, numRuns: 1000 });
});
