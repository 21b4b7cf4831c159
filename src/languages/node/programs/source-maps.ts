// The source maps of a running program's files, by the inspector's ids.
import type { Debugger } from 'node:inspector';
import { eachMapping, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';

const INLINE_MAP = /^data:application\/json[^,]*;base64,(.*)$/s;

export class SourceMaps {
  readonly scripts = new Map<string, { url: string; map: TraceMap }>();

  note({ scriptId, url, sourceMapURL }: Debugger.ScriptParsedEventDataType): void {
    const encoded = INLINE_MAP.exec(sourceMapURL ?? '')?.[1];
    if (encoded && /^(file:|\/)/.test(url) && !url.includes('/node_modules/'))
      this.scripts.set(scriptId, { url, map: new TraceMap(Buffer.from(encoded, 'base64').toString()) });
  }

  /** Undefined in a file that is not translated, and in code that the translation added. */
  inSource(location: Debugger.Location): Debugger.Location | undefined {
    const map = this.scripts.get(location.scriptId)?.map;
    const found =
      map && originalPositionFor(map, { line: location.lineNumber + 1, column: location.columnNumber ?? 0 });
    return found?.line ? { ...location, lineNumber: found.line - 1, columnNumber: found.column } : undefined;
  }

  /** A line without code stands for the next that has some. */
  inTranslation(location: Debugger.Location): Debugger.Location {
    const map = this.scripts.get(location.scriptId)?.map;
    if (!map) return location;
    let found = location;
    let nearest = Infinity;
    eachMapping(map, ({ originalLine: line, generatedLine, generatedColumn }) => {
      if (line === null || line <= location.lineNumber || line >= nearest) return;
      nearest = line;
      found = { ...location, lineNumber: generatedLine - 1, columnNumber: generatedColumn };
    });
    return found;
  }
}
