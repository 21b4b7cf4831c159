#!/usr/bin/env polyrun
# --- polyrun
# lang: elixir
# ---
# Greets each name on the command line.
names = with [] <- System.argv(), do: ["world"]
Enum.each(names, &IO.puts("Hello, #{&1}!"))
