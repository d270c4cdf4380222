package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
)

func TestAPanicBecomesAnError(t *testing.T) {
	for _, action := range []func(*cobra.Command, []string) error{
		func(*cobra.Command, []string) error { panic("a bug") },
		func(*cobra.Command, []string) error {
			_, err := await(t.Context(), func() (int, error) { panic("a bug") })
			return err
		},
	} {
		var output strings.Builder
		cmd := &cobra.Command{RunE: action}
		cmd.SetOut(&output)
		cmd.SetErr(&output)
		guard(cmd, new(bool))
		assert.EqualValues(t, exitError, conclude(cmd, cmd.RunE(cmd, nil), true))
		assert.Contains(t, output.String(), `"error": "internal error, please report it: a bug`)
	}
}
