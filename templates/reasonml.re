#!/usr/bin/env polyrun
/*
 * --- polyrun
 * lang: reasonml
 * ---
 * Greets each name on the command line.
 */
let names =
  switch (List.tl(Array.to_list(Sys.argv))) {
  | [] => ["world"]
  | given => given
  };

List.iter(name => print_endline("Hello, " ++ name ++ "!"), names);
