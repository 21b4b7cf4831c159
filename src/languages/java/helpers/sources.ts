// The Java half of the recipe. It keeps to Java 8, so that every JDK can compile it.
import Compile from './Compile.java' with { type: 'text' };
import Inputs from './Inputs.java' with { type: 'text' };
import LateCompiler from './LateCompiler.java' with { type: 'text' };
import Lookups from './Lookups.java' with { type: 'text' };
import Names from './Names.java' with { type: 'text' };
import Neighbours from './Neighbours.java' with { type: 'text' };
import ProcessorLoader from './ProcessorLoader.java' with { type: 'text' };
import Program from './Program.java' with { type: 'text' };
import Report from './Report.java' with { type: 'text' };
import ScriptFile from './ScriptFile.java' with { type: 'text' };
import ScriptLoader from './ScriptLoader.java' with { type: 'text' };
import Start from './Start.java' with { type: 'text' };

/** The folder of the build that has them, and what they write. */
export const HELPERS = '.polyrun';
export const CLASSES = '.classes';
/** JDK 8 keeps javac's API in a jar, to which this is a link. */
export const TOOLS_JAR = `${HELPERS}/tools.jar`;

const TEXTS: Record<string, string> = {
  Compile,
  Inputs,
  LateCompiler,
  Lookups,
  Names,
  Neighbours,
  ProcessorLoader,
  Program,
  Report,
  ScriptFile,
  ScriptLoader,
  Start,
};

export const HELPER_SOURCES: { path: string; text: string }[] = Object.entries(TEXTS).map(([name, text]) => ({
  path: `${HELPERS}/${name}.java`,
  text,
}));
