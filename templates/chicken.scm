#!/usr/bin/env polyrun
;; --- polyrun
;; lang: chicken
;; ---
;; Greets each name on the command line.
(import (chicken process-context))

(let ((names (command-line-arguments)))
  (for-each (lambda (name) (print "Hello, " name "!"))
            (if (null? names) '("world") names)))
