#!/usr/bin/env polyrun
;; --- polyrun
;; lang: sbcl
;; ---
;; Greets each name on the command line.
(dolist (name (or (rest sb-ext:*posix-argv*) '("world")))
  (format t "Hello, ~a!~%" name))
