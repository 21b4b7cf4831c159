import type { CommandClass } from 'clipanion';
import type { Context } from '../base-command.js';
import { BuildCommand } from './build.js';
import { CacheCleanCommand } from './cache/clean.js';
import { CacheDirCommand } from './cache/dir.js';
import { CacheGetCommand } from './cache/get.js';
import { CacheInfoCommand } from './cache/info.js';
import { CacheLsCommand } from './cache/ls.js';
import { CachePruneCommand } from './cache/prune.js';
import { ExplainCommand } from './explain.js';
import { NewCommand } from './new.js';
import { RunCommand } from './run.js';

/** In the order of the help page. */
export const COMMANDS: (CommandClass<Context> & { operands: string; passesArguments: boolean })[] = [
  RunCommand,
  NewCommand,
  BuildCommand,
  ExplainCommand,
  CacheDirCommand,
  CacheLsCommand,
  CacheInfoCommand,
  CacheGetCommand,
  CacheCleanCommand,
  CachePruneCommand,
];
