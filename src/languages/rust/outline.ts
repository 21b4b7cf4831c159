// What a script's tokens say of its top level. Comments and strings never count.
import { rustCode, rustHeader } from '../../util/rust-tokens.js';

export interface Outline {
  hasMain: boolean;
  /** Something at the top level can only stand in a function. */
  hasStatements: boolean;
  /** It has `include!` at the top level. */
  includesCode: boolean;
  /** It has `#[test]` or `#[bench]`, perhaps after a path. */
  hasTests: boolean;
}

const ITEM_START = /^(pub|use|mod|fn|struct|enum|union|trait|impl|type|const|static|extern|async|unsafe|#|;)$/;
const STATEMENT_START = /^(let|if|for|while|loop|match|return|e?print(ln)?|write(ln)?|dbg|panic|assert(_eq|_ne)?)$/;

interface Group {
  isMacro: boolean;
  isAttribute: boolean;
}

export function outlineOf(code: string): Outline {
  const outline: Outline = { hasMain: false, hasStatements: false, includesCode: false, hasTests: false };
  const groups: Group[] = [];
  // `start` says how far the head of a top-level item has been read: a path may still turn out to name a macro.
  let start: 'new' | 'path' | 'past' = 'new';
  let [before, previous, isImport] = ['', '', false];
  for (const { kind, text } of rustCode(code)) {
    const isTop = groups.length === 0;
    // A macro may put its `main` at the top level.
    outline.hasMain ||= text === 'main' && previous === 'fn' && (isTop || Boolean(groups[0]?.isMacro));
    outline.hasMain ||= isImport && previous === 'main' && /^[;,}]$/.test(text);
    outline.hasMain ||= text === 'no_main' && previous === '[' && before === '!';
    outline.hasTests ||= Boolean(groups.at(-1)?.isAttribute) && /^(test|bench)$/.test(text);
    if (isTop && start === 'new' && ITEM_START.test(text)) start = 'past';
    else if (isTop && start !== 'past') {
      const isPath = (kind === 'word' && !STATEMENT_START.test(text)) || text === ':';
      outline.includesCode ||= text === '!' && previous === 'include';
      outline.hasStatements ||= !isPath && text !== '!' && (start === 'path' || kind === 'word');
      start = isPath ? 'path' : 'past';
    }
    if (isTop && (text === 'use' || text === ';')) isImport = text === 'use';
    if (/^[([{]$/.test(text)) {
      const isAttribute = text === '[' && (previous === '#' || (previous === '!' && before === '#'));
      groups.push({ isMacro: previous === '!' || before === '!', isAttribute });
    }
    const closed = /^[)\]}]$/.test(text) ? groups.pop() : undefined;
    if (groups.length === 0 && (text === ';' || text === '}' || closed?.isAttribute)) start = 'new';
    [before, previous] = [previous, text];
  }
  return outline;
}

/** Whether an attribute of the crate, perhaps under `cfg_attr`, turns this unstable feature on. */
export function enablesFeature(code: string, name: string): boolean {
  for (const attribute of rustHeader(code)) {
    let isInList = false;
    for (const { text } of rustCode(attribute.text)) {
      if (isInList && text === name) return true;
      isInList = text === 'feature' || (isInList && text !== ')' && text !== '=');
    }
  }
  return false;
}
