// A `requirements.txt` in which every package has one version or one URL.

export const PINS = 'requirements.txt';
/** The pins that also hold for packages which are installed beside the locked ones. */
export const LIMITS = 'constraints.txt';

export interface Pin {
  name: string;
  version?: string;
  url?: string;
  /** As it is written, with its marker and hashes. */
  text: string;
}

export function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, '-');
}

export function parsePins(text: string): Pin[] {
  const lines = text.matchAll(/^(\w[\w.-]*)(?:\[.*?\])?(?:===?([^\s;]+)| @ (\S+)).*(?:\n +--hash.*)*/gm);
  return [...lines].map(([text, name = '', version, url]) => ({ name: normalName(name), version, url, text }));
}

export function formatPins(pins: Pin[]): string {
  return pins.map(({ text }) => `${text}\n`).join('');
}

/** What is on this machine is not pinned: it is read where the manifest says that it is. */
export function withoutLocalPackages(text: string): string {
  return formatPins(parsePins(text).filter(({ url }) => !url?.startsWith('file:')));
}
