// What `polyrun lsp` adds to a request, against the same server on its own.
import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';
import { env, median, SHEBANG, write } from './rig.mjs';
import { program } from './samples.mjs';
import { added } from './table.mjs';

const ROUNDS = 500;

async function open([command, ...words], file, text) {
  const child = spawn(command, words, { env, stdio: ['pipe', 'pipe', 'ignore'] });
  const peer = createMessageConnection(new StreamMessageReader(child.stdout), new StreamMessageWriter(child.stdin));
  peer.listen();
  await peer.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
  await peer.sendNotification('initialized', {});
  const uri = pathToFileURL(write(file, text)).href;
  await peer.sendNotification('textDocument/didOpen', { textDocument: { uri, languageId: 'cpp', version: 1, text } });
  const line = text.split('\n').findIndex((each) => each.startsWith('int main'));
  const hover = async () => {
    const start = performance.now();
    const answer = await peer.sendRequest('textDocument/hover', {
      textDocument: { uri },
      position: { line, character: 5 },
    });
    if (!answer) throw new Error(`${command} has nothing to say`);
    return performance.now() - start;
  };
  return { hover, times: [], close: () => child.kill() };
}

export const editorCases = {
  'a hover in C++': {
    needs: ['clangd'],
    async rows() {
      const code = program('orders.cpp');
      const both = [
        await open(['polyrun', 'lsp', 'cpp'], 'hover.cpp', SHEBANG + code),
        await open(['clangd'], 'peer/hover.cpp', code),
      ];
      for (let round = 0; round < ROUNDS; round++) for (const { hover, times } of both) times.push(await hover());
      for (const { close } of both) close();
      return [added('clangd', ...both.map(({ times }) => median(times)))];
    },
  },
};
