// How an ecosystem writes a dependency. Every text here has passed `Ecosystem.nameOf`.
import type { Manifest } from '../model/manifest.js';

export interface Spelled {
  /** As the registry knows it. */
  name: string;
  /** Equal for entries that the script knows by one name. Another than `name` for an alias. */
  id: string;
  /** The version or range as written, or what stands in its place. */
  version?: string;
  /** The same, unless it is no version or admits any. */
  asked?: string;
  isFromRegistry: boolean;
  /** What tells entries of one name apart: a marker or a classifier. */
  variant?: string;
}

export interface Spelling {
  read(text: string, manifest: Manifest): Spelled;
  /** `old` with what `given` says, and all that it does not speak of. */
  merge(old: string, given: string): string;
  /** Moves it to a concrete version in the style that it has. Without a version, opens it. */
  withVersion(text: string, version: string | undefined): string;
  /** Entries of one name differ in their versions on purpose, so a new version has to say which it is for. */
  hasOwnVersions?: boolean;
  withFeatures?(text: string, features: string[]): string;
  /** Between a text and the pair that a Cargo manifest has for it. */
  table?: {
    pairOf(text: string): { name: string; value: unknown };
    textOf(name: string, value: unknown): string;
  };
}
