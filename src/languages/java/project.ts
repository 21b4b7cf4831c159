import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { Project, ProjectInput } from '../recipe.js';
import { pomOf } from './maven.js';
import { readReport } from './report.js';

const SOURCES = 'src/main/java';

export function javaProject(parsed: ParsedScript, { name, code, built, pins }: ProjectInput): Project {
  const valuesOf = readReport(built);
  const folders = valuesOf('package').flatMap((each) => each.split('.').filter(Boolean));
  const properties = {
    'project.build.sourceEncoding': 'UTF-8',
    'maven.compiler.release': '${java.specification.version}',
    'exec.mainClass': valuesOf('main')[0],
  };
  const plugin = [
    { artifactId: 'maven-compiler-plugin', version: '3.13.0' },
    { artifactId: 'maven-resources-plugin', version: '3.3.1' },
    { groupId: 'org.codehaus.mojo', artifactId: 'exec-maven-plugin', version: '3.5.0' },
  ];
  const own = path.join(SOURCES, ...folders);
  const liesInPackage = parsed.base.endsWith(`/${folders.join('/')}`);
  return {
    files: [
      { path: 'pom.xml', xml: pomOf(parsed, name, pins, { properties, build: { plugins: { plugin } } }) },
      { path: path.join(own, `${valuesOf('file-class')[0]}.java`), text: code },
    ],
    sources: liesInPackage ? own : SOURCES,
    command: 'mvn -q compile exec:java',
  };
}
