// Each server numbers the kinds of token in its own way, and the editor was given one numbering.
import type { SemanticTokens, SemanticTokensLegend } from 'vscode-languageserver-protocol';

export const LEGEND: SemanticTokensLegend = {
  tokenTypes: `namespace type class enum interface struct typeParameter parameter variable property enumMember event
    function method macro keyword modifier comment string number regexp operator decorator`.split(/\s+/),
  tokenModifiers:
    'declaration definition readonly static deprecated abstract async modification documentation defaultLibrary'.split(
      ' ',
    ),
};
const NUMBERS_PER_TOKEN = 5;

/** Leaves out the kinds that the editor does not know, and the lines that are not `isWanted`. */
export function renumbered(
  { data }: SemanticTokens,
  own: SemanticTokensLegend,
  isWanted: (line: number) => boolean,
): SemanticTokens {
  const types = own.tokenTypes.map((name) => LEGEND.tokenTypes.indexOf(name));
  const bits = own.tokenModifiers
    .map((name) => LEGEND.tokenModifiers.indexOf(name))
    .map((at) => (at < 0 ? 0 : 1 << at));
  const result: number[] = [];
  let [line, column, lastLine, lastColumn] = [0, 0, 0, 0];
  for (let at = 0; at < data.length; at += NUMBERS_PER_TOKEN) {
    const [down = 0, right = 0, length = 0, ownType = 0, modifiers = 0] = data.slice(at, at + NUMBERS_PER_TOKEN);
    line += down;
    column = down === 0 ? column + right : right;
    const type = types[ownType] ?? -1;
    if (type < 0 || !isWanted(line)) continue;
    const flags = bits.reduce((sum, bit, index) => (modifiers & (1 << index) ? sum | bit : sum), 0);
    result.push(line - lastLine, line === lastLine ? column - lastColumn : column, length, type, flags);
    [lastLine, lastColumn] = [line, column];
  }
  return { data: result };
}
