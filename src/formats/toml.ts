import { parse, TomlError } from 'smol-toml';
import { errorAt } from '../model/errors.js';
import { enforceLimit, LIMITS } from '../model/limits.js';
import type { Document, Excerpt } from './excerpt.js';

export function readToml(excerpt: Excerpt): Document {
  const value = parseToml(excerpt);
  enforceLimit('nesting', depthOf(value, 0), { position: excerpt.opening });
  return {
    value,
    // smol-toml keeps no positions, so a second parser is loaded when one is needed.
    locate: async (key, onName) => {
      const offset = (await import('./toml-syntax.js')).offsetOfKey(excerpt.text, key, onName);
      return offset === undefined ? excerpt.opening : excerpt.at(offset);
    },
  };
}

function parseToml(excerpt: Excerpt): unknown {
  try {
    return parse(excerpt.text, { integersAsBigInt: true, maxDepth: LIMITS.nesting.most });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const position = excerpt.inScript(error);
    if (error.message.includes('nested')) enforceLimit('nesting', Infinity, { position });
    throw errorAt(position, `invalid TOML: ${error.message.split('\n')[0]?.replace('Invalid TOML document: ', '')}`);
  }
}

function depthOf(value: unknown, above: number): number {
  if (typeof value !== 'object' || value === null || above > LIMITS.nesting.most) return above;
  return Object.values(value).reduce((deepest: number, item) => Math.max(deepest, depthOf(item, above + 1)), above + 1);
}
