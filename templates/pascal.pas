#!/usr/bin/env polyrun
// --- polyrun
// lang: pascal
// ---
// Greets each name on the command line.
program Greet;

var
  i: Integer;
begin
  if ParamCount = 0 then WriteLn('Hello, world!');
  for i := 1 to ParamCount do WriteLn('Hello, ', ParamStr(i), '!');
end.
