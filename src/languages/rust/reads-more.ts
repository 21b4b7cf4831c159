// rustc reports all that plain code reads. These tell which builds have to pay for being observed.
import { readText } from '../../util/files.js';

/** Flags that can bring in a library, a procedural macro, a linker or another file. */
const FLAG = /^(-L|-l|-Z|--extern|--sysroot|--target|@)|link(er|[-_]arg)|profile[-_]use/;
/** Code that can make the assembler or the linker open a file of any name. */
const CODE = /\.incbin|\.include\b|\+verbatim/;

export function flagsReadMore(flags: string[], env: NodeJS.ProcessEnv): boolean {
  return flags.some((flag) => FLAG.test(flag)) || Boolean(env.LIBRARY_PATH);
}

/** `sources` start with the crate's root, which may have any name. */
export function codeReadsMore(sources: string[]): boolean {
  const code = sources.filter((file, index) => index === 0 || /\.(rs|s|asm|in)$/i.test(file));
  return code.some((file) => CODE.test(readText(file) ?? ''));
}
