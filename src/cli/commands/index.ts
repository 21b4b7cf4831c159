import type { CommandClass } from 'clipanion';
import type { Context } from '../base-command.js';
import type { CommandStatics } from '../grammar.js';
import { AddCommand } from './add.js';
import { BenchCommand } from './bench.js';
import { BuildCommand } from './build.js';
import { CacheCleanCommand } from './cache/clean.js';
import { CacheDirCommand } from './cache/dir.js';
import { CacheGetCommand } from './cache/get.js';
import { CacheInfoCommand } from './cache/info.js';
import { CacheLsCommand } from './cache/ls.js';
import { CachePruneCommand } from './cache/prune.js';
import { CheckCommand } from './check.js';
import { CompletionsCommand } from './completions.js';
import { DebugCommand } from './debug.js';
import { DoctorCommand } from './doctor.js';
import { EjectCommand } from './eject.js';
import { EvalCommand } from './eval.js';
import { ExplainCommand } from './explain.js';
import { FmtCommand } from './fmt.js';
import { InstallCommand } from './install.js';
import { LockCommand } from './lock.js';
import { LspCommand } from './lsp.js';
import { NewCommand } from './new.js';
import { OutdatedCommand } from './outdated.js';
import { RemoveCommand } from './remove.js';
import { ReplCommand } from './repl.js';
import { RunCommand } from './run.js';
import { SectionAddCommand } from './section/add.js';
import { SectionEditCommand } from './section/edit.js';
import { SectionLsCommand } from './section/ls.js';
import { SectionMoveCommand } from './section/move.js';
import { SectionRmCommand } from './section/rm.js';
import { ShimInstallCommand } from './shim/install.js';
import { ShimRemoveCommand } from './shim/remove.js';
import { TemplateDirCommand } from './template/dir.js';
import { TemplateEditCommand } from './template/edit.js';
import { TemplateImportCommand } from './template/import.js';
import { TemplateLsCommand } from './template/ls.js';
import { TemplateRmCommand } from './template/rm.js';
import { TemplateShowCommand } from './template/show.js';
import { TestCommand } from './test.js';
import { UninstallCommand } from './uninstall.js';
import { UpgradeCommand } from './upgrade.js';
import { WatchCommand } from './watch.js';

type Command = CommandClass<Context> & CommandStatics;

/** The parts of the help page, with everyday commands first. */
export const GROUPS: Record<string, Command[]> = {
  Scripts: [RunCommand, NewCommand, WatchCommand, BuildCommand, EvalCommand, InstallCommand, UninstallCommand],
  Packages: [AddCommand, RemoveCommand, LockCommand, OutdatedCommand, UpgradeCommand],
  'Working on a script': [
    CheckCommand,
    FmtCommand,
    TestCommand,
    BenchCommand,
    DebugCommand,
    ReplCommand,
    ExplainCommand,
    EjectCommand,
  ],
  'Set-up': [DoctorCommand, CompletionsCommand, LspCommand, ShimInstallCommand, ShimRemoveCommand],
  'The cache': [
    CacheDirCommand,
    CacheLsCommand,
    CacheInfoCommand,
    CacheGetCommand,
    CacheCleanCommand,
    CachePruneCommand,
  ],
  Templates: [
    TemplateLsCommand,
    TemplateShowCommand,
    TemplateImportCommand,
    TemplateEditCommand,
    TemplateRmCommand,
    TemplateDirCommand,
  ],
  'Tag-line files': [SectionLsCommand, SectionAddCommand, SectionEditCommand, SectionMoveCommand, SectionRmCommand],
};
