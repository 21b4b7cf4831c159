// Real Neovim, set up by the manual's own snippet.
import fs from 'node:fs';
import { expect } from 'vitest';
import { lineOf, SAMPLES, writeSample } from '../support/samples';
import { test } from '../support/sandbox';

const SNIPPET = /^```lua\n([\s\S]*?)^```$/m.exec(fs.readFileSync('docs/editors.md', 'utf8'))[1];

/** Agrees to the install, looks up a name, makes a mistake and takes it back, then opens an ordinary file. */
const DRIVER = `
local job = vim.json.decode(vim.env.JOB)
local seen = {}
vim.fn.inputlist = function() return 1 end

local function wait(what, condition)
  assert(vim.wait(60000, condition, 25), what .. ': ' .. vim.inspect(vim.diagnostic.get(0)))
end

local function drive()
  vim.cmd.edit(job.name)
  seen.filetype = vim.bo.filetype
  wait('no client', function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
  vim.cmd('$')
  vim.fn.search(job.fromPackage, 'c')
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  wait('no definition', function()
    local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
    local answer = client:request_sync('textDocument/definition', params, 5000, 0)
    local place = vim.tbl_get(answer or {}, 'result', 1)
    seen.definition = place and (place.uri or place.targetUri)
    return seen.definition ~= nil
  end)

  vim.fn.setline(job.line + 1, job.wrongLine)
  wait('no diagnostic', function() return #vim.diagnostic.get(0) > 0 end)
  seen.lines = vim.tbl_map(function(each) return each.lnum end, vim.diagnostic.get(0))
  vim.cmd.undo()
  wait('a false diagnostic', function() return #vim.diagnostic.get(0) == 0 end)

  vim.cmd.edit(job.neighbour)
  vim.wait(100)
  seen.neighbourClients = #vim.lsp.get_clients({ bufnr = 0 })
end

vim.schedule(function()
  seen.error = select(2, pcall(drive))
  vim.fn.writefile({ vim.json.encode(seen) }, job.report)
  vim.cmd('qall!')
end)
`;

test.for([
  ['python', 'tool'],
  ['typescript', 'tool.ts'],
  ['c', 'tool.c'],
])('Neovim understands %s in %s', async ([language, name], { box }) => {
  const sample = SAMPLES[language];
  box.need('nvim', ...(sample.server ? [sample.server] : []));
  writeSample(box, sample, name);
  const line = lineOf(sample.script, sample.sound);
  const job = {
    name,
    line,
    wrongLine: sample.script.split('\n')[line].replace(sample.sound, sample.mistake),
    fromPackage: sample.fromPackage,
    neighbour: Object.keys(sample.neighbours)[0],
    report: box.path('../report.json'),
  };
  box.write(`${box.env.XDG_CONFIG_HOME}/nvim/init.lua`, SNIPPET);
  box.write('../driver.lua', DRIVER);

  const nvim = box.start(['nvim', '--headless', '-n', '-S', '../driver.lua'], { env: { JOB: JSON.stringify(job) } });
  const { status, stderr } = await nvim.done;
  expect(status, stderr).toBe(0);
  const seen = JSON.parse(box.read(job.report));
  expect({ ...seen, lines: [...new Set(seen.lines)] }, stderr).toEqual({
    filetype: language,
    definition: expect.stringMatching(sample.packageFile),
    lines: [line],
    neighbourClients: 0,
  });
});
