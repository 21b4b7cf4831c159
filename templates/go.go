#!/usr/bin/env polyrun
// --- polyrun
// lang: go
// ---

// Greets each name on the command line.
package main

import (
	"fmt"
	"os"
)

func main() {
	names := os.Args[1:]
	if len(names) == 0 {
		names = []string{"world"}
	}
	for _, name := range names {
		fmt.Printf("Hello, %s!\n", name)
	}
}
