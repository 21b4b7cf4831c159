declare module 'semver' {
  const semver: {
    clean(version: string, options: { loose: boolean }): string | null;
    validRange(range: string, options: { loose: boolean }): string | null;
    satisfies(version: string, range: string, options: { includePrerelease?: boolean; loose?: boolean }): boolean;
  };
  export default semver;
}
