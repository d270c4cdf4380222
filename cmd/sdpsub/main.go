// Command sdpsub solves semidefinite programs.
package main

import (
	"os"

	"github.com/spf13/cobra"
)

func main() {
	root := &cobra.Command{Use: "sdpsub"}
	root.AddCommand(studyCommands()...)
	if root.Execute() != nil {
		os.Exit(1)
	}
}
