import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { Project, ProjectInput } from '../recipe.js';
import { pomOf } from './maven.js';
import { outlineJava } from './outline.js';

const SOURCES = 'src/main/java';

export function javaProject(parsed: ParsedScript, { name, code, pins }: ProjectInput): Project {
  const outline = outlineJava(code);
  const folders = outline.package?.split('.') ?? [];
  const properties = {
    'project.build.sourceEncoding': 'UTF-8',
    'maven.compiler.release': '${java.specification.version}',
    'exec.mainClass': [...folders, outline.mainClass].join('.'),
  };
  const plugin = [
    { artifactId: 'maven-compiler-plugin', version: '3.13.0' },
    { artifactId: 'maven-resources-plugin', version: '3.3.1' },
    { groupId: 'org.codehaus.mojo', artifactId: 'exec-maven-plugin', version: '3.5.0' },
  ];
  return {
    files: [
      { path: 'pom.xml', xml: pomOf(parsed, name, pins, { properties, build: { plugins: { plugin } } }) },
      { path: path.join(SOURCES, ...folders, `${outline.fileClass}.java`), text: code },
    ],
    sources: SOURCES,
    command: 'mvn -q compile exec:java',
  };
}
