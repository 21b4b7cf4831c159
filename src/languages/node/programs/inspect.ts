// Runs Node with this program's arguments, under `node inspect` and with source maps applied.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import readline from 'node:readline';
import type { Readable } from 'node:stream';
import WebSocket, { WebSocketServer } from 'ws';
import { MappedSession } from './mapped-session.js';

const HOST = '127.0.0.1';
const INSPECTOR_LINE = /^(Debugger (listening|ending) on |For help, see: |Debugger attached\.$)/;
const HAS_ENDED = 'Waiting for the debugger to disconnect...';

/** Passes on what the program itself says. */
function inspectorAddress(stderr: Readable, onEnd: () => void): Promise<string> {
  return new Promise((resolve) => {
    readline.createInterface({ input: stderr }).on('line', (line) => {
      if (line.startsWith('Debugger listening on ')) resolve(line.split(' ').at(-1) as string);
      if (line === HAS_ENDED) onEnd();
      else if (!INSPECTOR_LINE.test(line)) process.stderr.write(`${line}\n`);
    });
  });
}

async function join(client: WebSocket, address: string): Promise<void> {
  client.pause();
  const program = new WebSocket(address);
  const session = new MappedSession(
    (message) => program.send(JSON.stringify(message)),
    (message) => client.send(JSON.stringify(message)),
  );
  program.on('message', (data) => session.fromProgram(JSON.parse(String(data))));
  client.on('message', (data) => session.fromDebugger(JSON.parse(String(data))));
  program.on('error', () => {}).on('close', () => client.close());
  client.on('error', () => {}).on('close', () => program.close());
  await once(program, 'open');
  client.resume();
}

/** It serves one debugger, and no web page. Returns its address. */
async function listen(address: string): Promise<string> {
  const server = http.createServer((request, response) => {
    const target = { webSocketDebuggerUrl: `ws://${own}${new URL(address).pathname}` };
    response.end(JSON.stringify(request.headers.host === own ? [target] : []));
  });
  new WebSocketServer({ server, path: new URL(address).pathname }).once('connection', (client) => {
    server.close();
    void join(client, address);
  });
  await once(server.listen(0, HOST), 'listening');
  const own = `${HOST}:${(server.address() as AddressInfo).port}`;
  return own;
}

async function main(): Promise<void> {
  const words = [`--inspect-brk=${HOST}:0`, ...process.argv.slice(2)];
  // In a session of its own, so that Ctrl-C at the debugger's prompt does not end it.
  const program = spawn(process.execPath, words, { stdio: ['ignore', 'inherit', 'pipe'], detached: true });
  process.on('exit', () => program.kill('SIGKILL'));
  for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));
  const ended = (): boolean => process.stderr.write('polyrun: the script has ended; .exit leaves the debugger\n');
  const address = await listen(await inspectorAddress(program.stderr, ended));
  process.on('SIGINT', () => {});
  const prompt = spawn(process.execPath, ['inspect', address], { stdio: 'inherit' });
  process.on('exit', () => prompt.kill());
  prompt.on('exit', (status) => process.exit(status ?? 1));
}

void main();
