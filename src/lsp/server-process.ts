// A language's own server, as a process that never outlives this one.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import path from 'node:path';
import {
  createMessageConnection,
  type MessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-jsonrpc/node';
import { PolyrunError } from '../model/errors.js';
import { systemReason } from '../util/errno.js';

const KEPT_CHARACTERS = 2000;
const GOODBYE_MS = 1500;
/** Its input closes however this process ends, and it then ends the server's group. */
const WATCHDOG = 'read -r _; kill -TERM "-$1" && sleep 1 && kill -KILL "-$1"';

export interface ServerCommand {
  words: string[];
  cwd: string;
  env?: NodeJS.ProcessEnv;
}

export class ServerProcess {
  readonly connection: MessageConnection;
  /** Resolves when it has gone, with what to tell the user unless it was told to go. */
  readonly ended: Promise<PolyrunError | undefined>;
  private readonly child: ChildProcessWithoutNullStreams;
  private isStopping = false;
  /** Why it was given up, which says more than the signal that then ended it. */
  private fault?: string;

  constructor({ words: [program = '', ...args], cwd, env }: ServerCommand) {
    const child = spawn(program, args, { cwd, env: { ...process.env, ...env, PWD: cwd }, detached: true });
    const watchdog =
      child.pid &&
      spawn('/bin/sh', ['-c', WATCHDOG, 'sh', String(child.pid)], {
        stdio: ['pipe', 'ignore', 'ignore'],
        detached: true,
      });
    let output = '';
    child.stderr.on('data', (chunk) => {
      output = (output + chunk).slice(-KEPT_CHARACTERS);
    });
    child.stdin.on('error', () => {});
    this.child = child;
    const reader = new StreamMessageReader(child.stdout);
    // No later message can be found after stray text, such as a wrapper's greeting.
    reader.onError(() => this.giveUp('wrote something other than the protocol to its output'));
    // One that is exiting has a status to tell.
    reader.onClose(() => setTimeout(() => this.giveUp('closed its output'), GOODBYE_MS).unref());
    this.connection = createMessageConnection(reader, new StreamMessageWriter(child.stdin));
    const name = path.basename(program === process.execPath ? (args[0] ?? '') : program);
    const how = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`could not be started: ${systemReason(error)}`));
      child.on('exit', (status, signal) =>
        setImmediate(resolve, signal ? `was killed by ${signal}` : `exited with status ${status}`),
      );
    });
    this.ended = how.then((ending) => {
      if (watchdog) watchdog.stdin.end();
      this.connection.dispose();
      return this.isStopping
        ? undefined
        : new PolyrunError(`${name} ${this.fault ?? ending}`, { output, hint: 'save the file to start it again' });
    });
  }

  /** Ends it, and `ended` then reports `fault`. */
  giveUp(fault: string): void {
    this.fault ??= fault;
    this.child.kill('SIGKILL');
  }

  /** A message to a server that has gone is dropped, since `ended` reports that. */
  notify(method: string, params?: unknown): void {
    try {
      const sent =
        params === undefined
          ? this.connection.sendNotification(method)
          : this.connection.sendNotification(method, params);
      sent.catch(() => {});
    } catch {
      // The connection is closed.
    }
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    const timer = setTimeout(() => this.child.kill('SIGKILL'), GOODBYE_MS);
    try {
      await this.connection.sendRequest('shutdown');
      this.notify('exit');
    } catch {
      // It is killed instead.
    }
    await this.ended;
    clearTimeout(timer);
  }
}
