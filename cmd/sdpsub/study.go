package main

import "github.com/spf13/cobra"

// studyCommands returns the commands that work on many problems at once.
func studyCommands() []*cobra.Command { return nil }
