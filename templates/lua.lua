#!/usr/bin/env polyrun
-- --- polyrun
-- lang: lua
-- ---
-- Greets each name on the command line.
for _, name in ipairs(#arg > 0 and arg or { "world" }) do
  print("Hello, " .. name .. "!")
end
