// The Plan of a tag-line file: a script for `sh` that saves and runs its sections, so that a cached run needs no Node.
import path from 'node:path';
import { errorAt, usageError } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { job, Place, type Plan, type PlanFile, runWith } from '../../model/plan.js';
import type { Script } from '../../model/script.js';
import { pathsOf, referencesOf, type Section, type SectionFile } from '../../model/sections.js';
import { testModeOf } from '../../model/settings.js';
import { quote } from '../../util/shell.js';
import { commandLine, pathWord, plannedWords, polyrunCall } from './commands.js';
import { DRIVER_FUNCTIONS } from './driver-functions.js';
import { moveToBash, RELAY, RELAY_FUNCTIONS } from './relay.js';
import { outputFolder, type SavePath, savedText, savePathOf } from './saving.js';
import { listLine, selectedSections } from './selection.js';
import { environmentNamesIn, unsetMessage } from './variables.js';

const DRIVER = 'driver.sh';
/** In the build folder: the output folder as it is before any command has run. */
const PRISTINE = 'output';

const NOTICES: Record<NonNullable<Section['skipped']>, string> = {
  'no data': 'No tag data found for script no. N',
  bypassed: 'Bypassing script no. N (! applied)',
  'no command': 'Not running file no. N (no values)',
  held: 'Not running file no. N (! applied)',
};

interface Saved extends SavePath {
  section: Section;
  /** Of the path in the tag line. */
  column: number;
  text: string;
  /** The same for two spellings of one path. */
  key: string;
}

function referenced(section: Section, { sections }: SectionFile): Section[] {
  return referencesOf(section).map(({ number, column }) => {
    const other = sections[number - 1];
    if (other?.path) return other;
    const problem = other ? `section ${number} is not saved, so it has no path` : `there is no section ${number}`;
    throw errorAt(
      { line: section.line, column },
      problem,
      other ? "to save it without running it, put '!' after its path" : undefined,
    );
  });
}

/** The selected sections that have a path, and those that their commands name. */
function savedFiles(script: Script, file: SectionFile, selected: Section[]): Map<Section, Saved[]> {
  const sections = selected.flatMap((section) => (section.path ? [...referenced(section, file), section] : []));
  const saved = new Map<Section, Saved[]>();
  for (const section of new Set(sections)) {
    const text = savedText(section, file);
    const places = pathsOf(section).map((word) => {
      const { column } = word;
      const place = savePathOf(section, file, script, word);
      const key = `${Number(place.isInOutput)}${path.normalize(place.path)}`;
      if (outputFolder(file) === undefined && key.startsWith('1../'))
        throw errorAt({ line: section.line, column }, 'this path leaves the output folder, which is in the cache');
      return { ...place, section, column, key, text };
    });
    saved.set(section, places);
  }
  const all = [...saved.values()].flat();
  const keys = new Set(all.map(({ key }) => key));
  for (const { key, section, column } of all) {
    const parts = key.split('/');
    if (parts.some((_, depth) => depth > 0 && keys.has(parts.slice(0, depth).join('/'))))
      throw errorAt({ line: section.line, column }, "this path leads through another section's file");
  }
  return saved;
}

export function driverPlan({ script, settings, goal }: ParsedScript, file: SectionFile): Plan {
  const mode = testModeOf(goal);
  if (mode || settings.toolchain || settings.deps.length > 0 || settings.features.length > 0) {
    const what = mode ? `'${mode}'` : 'that option';
    throw usageError(
      `${what} does not apply to a whole tag-line file`,
      "put it in a section's tag line, after 'polyrun'",
    );
  }
  if (goal === 'repl') throw usageError("'repl' does not apply to a tag-line file");
  const selected = selectedSections(file);
  const planned = (file.options.list ? [] : file.sections).flatMap((section) =>
    environmentNamesIn([...pathsOf(section), ...plannedWords(section)], section.line, file, script),
  );
  const values = [...file.variables.values()].flatMap(({ name, value }) =>
    value === undefined ? [] : [[name, value]],
  );
  const { lines, files } = file.options.list
    ? {
        lines: ['exec cat "$POLYRUN_BUILD_DIR/list"'],
        files: [{ path: 'list', text: selected.map(listLine).join('') }],
      }
    : writeDriver(script, file, selected, goal === 'save-sections');
  return {
    base: path.dirname(script.path),
    stages: [],
    build: job({
      files: [{ path: DRIVER, text: `${lines.join('\n')}\n`, callsSections: true }, ...files],
      outputs: [DRIVER, ...files.map((each) => each.path)],
    }),
    run: {
      ...runWith('/bin/sh', ['-c', `. "$POLYRUN_BUILD_DIR/${DRIVER}"`, Place.invoked]),
      env: Object.fromEntries(values),
    },
    reads: { variables: [...new Set(planned)] },
  };
}

function writeDriver(
  script: Script,
  file: SectionFile,
  selected: Section[],
  savesOnly: boolean,
): { lines: string[]; files: PlanFile[] } {
  const saved = savedFiles(script, file, selected);
  const allSaved = [...saved.values()].flat();
  const folder = outputFolder(file);
  const isOwnRules = file.rules === 'polyrun';
  const isPristine = ({ isInOutput }: Saved): boolean => isInOutput && folder === undefined;
  // What each path holds, as the driver goes along. An output folder in the cache starts with its first section.
  const holds = new Map<string, string>();
  const files: PlanFile[] = [];
  const modeOf = (text: string): { executable: boolean } => ({ executable: isOwnRules && text.startsWith('#!') });
  for (const each of allSaved) {
    if (!isPristine(each) || holds.has(each.key)) continue;
    holds.set(each.key, each.text);
    files.push({ path: path.join(PRISTINE, each.path), text: each.text, ...modeOf(each.text) });
  }
  const hasBody = new Set<Section>();
  let isReused = false;
  const saveOne = (each: Saved, isOwnTurn: boolean): string[] => {
    const { section } = each;
    if (holds.get(each.key) === each.text && (!isOwnTurn || isPristine(each))) return [];
    isReused ||= each.isInOutput && (holds.get(each.key) ?? each.text) !== each.text;
    holds.set(each.key, each.text);
    if (!hasBody.has(section)) files.push({ path: `bodies/${section.number}`, text: each.text, ...modeOf(each.text) });
    hasBody.add(section);
    return [`${isPristine(each) ? '_polyrun_replace' : '_polyrun_save'} ${section.number} ${pathWord(each)}`];
  };
  const save = (section: Section, isOwnTurn: boolean): string[] =>
    (saved.get(section) as Saved[]).flatMap((each) => saveOne(each, isOwnTurn));
  const steps = selected.flatMap((section) => {
    const notice =
      section.skipped && !isOwnRules && !savesOnly
        ? [`echo ${quote(NOTICES[section.skipped].replace(/\bN\b/, `${section.number}`))} >&2`]
        : [];
    if (!section.path) return notice;
    const saves = [...referenced(section, file).flatMap((other) => save(other, false)), ...save(section, true)];
    if (section.skipped) return [...saves, ...notice];
    const pathOf = (number: number): string => pathWord(saved.get(file.sections[number - 1] ?? section)?.[0] as Saved);
    const command = commandLine(section, file, script, pathOf);
    if (savesOnly) return saves;
    const failed = isOwnRules
      ? `_polyrun_failed $? ${section.number} ${file.options.keepGoing ? '' : 'stop'}`
      : '_polyrun_failed $?';
    // The last one takes the driver's place, so that signals sent to the driver reach it.
    const last = section === selected.at(-1) ? ['[ "$_polyrun_status" != 0 ] || _polyrun_section "$@"'] : [];
    return [...saves, `_polyrun_section() { ${command}; }`, ...last, `_polyrun_run "$@" || ${failed}`];
  });
  const waits = !savesOnly && selected.slice(0, -1).some((section) => !section.skipped);
  if (waits) files.push({ path: RELAY, text: RELAY_FUNCTIONS });
  const needed = [...file.variables.values()].filter(({ value }) => value === undefined);
  const mayWrite =
    isReused || selected.some((section) => section.command.length > 0 && polyrunCall(section)?.rest !== Infinity);
  const own = folder === undefined ? `"$POLYRUN_BUILD_DIR/${PRISTINE}"` : quote((folder || '.').replace(/^-/, './-'));
  const guards = allSaved.filter((each) => !isPristine(each));
  const start = [
    DRIVER_FUNCTIONS,
    `_polyrun_exit=${isOwnRules ? 125 : 1}`,
    ...needed.map(({ name }) => `[ -n "\${${name}+set}" ] || _polyrun_stop ${quote(unsetMessage(name))}`),
    ...(waits ? [moveToBash(DRIVER)] : []),
    `export POLYRUN_OUTPUT_DIR=${own}`,
    ...guards.map((each) => `_polyrun_guard ${each.section.number} ${pathWord(each)}`),
    ...(folder === undefined ? (mayWrite ? ['_polyrun_copy_output'] : []) : isReused ? ['_polyrun_claim_output'] : []),
  ];
  return { lines: [...start, ...steps, 'exit "$_polyrun_status"'], files };
}
