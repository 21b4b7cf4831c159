#!/usr/bin/env polyrun
;; --- polyrun
;; lang: racket
;; ---
;; Greets each name on the command line.
#lang racket/base

(define names (vector->list (current-command-line-arguments)))
(for ([name (if (null? names) '("world") names)])
  (printf "Hello, ~a!\n" name))
