// The parts of Node's CommonJS loader that tools have always patched, which its types leave out.

export interface CommonJsModule {
  filename: string | null;
  _compile(code: string, filename: string, ...rest: unknown[]): unknown;
}

export type Loader = (module: CommonJsModule, filename: string) => void;

export type ResolveFilename = (
  request: string,
  parent: CommonJsModule | null | undefined,
  isMain?: boolean,
  options?: { paths?: string[] },
) => string;

export interface ModuleClass {
  new (id: string): CommonJsModule;
  prototype: CommonJsModule;
  _extensions: Record<string, Loader>;
  _findPath(request: string, paths: null, isMain: boolean): string | false;
  _load(request: string, parent: null, isMain: boolean): unknown;
  _nodeModulePaths(folder: string): string[];
  _resolveFilename: ResolveFilename;
  runMain(main?: string): void;
  createRequire(file: string): NodeJS.Require;
  isBuiltin(specifier: string): boolean;
  register?(specifier: string, options: { data: unknown }): void;
  registerHooks?(hooks: object): void;
}
