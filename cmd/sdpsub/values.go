package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
)

// flagValue is a flag that refuses a bad value as the command line is parsed.
// Its String gives back what was typed, so a flag can be handed on to a child process.
type flagValue[T any] struct {
	target     *T
	parse      func(string) (T, error)
	kind, text string
}

func (v *flagValue[T]) String() string { return v.text }
func (v *flagValue[T]) Type() string   { return v.kind }

func (v *flagValue[T]) Set(text string) error {
	value, err := v.parse(text)
	if err == nil {
		*v.target, v.text = value, text
	}
	return err
}

// addFlag adds a flag whose default is what target holds. A word of usage in backquotes names the value.
func addFlag[T comparable](cmd *cobra.Command, target *T, name string, parse func(string) (T, error), usage string, choices ...string) {
	value := &flagValue[T]{target: target, parse: parse, kind: "string"}
	if *target != *new(T) {
		value.kind, value.text = "value", fmt.Sprint(*target)
	}
	cmd.Flags().Var(value, name, usage)
	// This fails only for a flag that is missing or has its completion already.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// addChoice adds a flag that takes one of the given words, the first being the default.
func addChoice[T ~string](cmd *cobra.Command, target *T, name, usage string, choices ...T) {
	words := make([]string, len(choices))
	for i, choice := range choices {
		words[i] = string(choice)
	}
	list := strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
	parse := func(text string) (T, error) {
		if !slices.Contains(words, text) {
			return "", fmt.Errorf("want %s", list)
		}
		return T(text), nil
	}
	*target = choices[0]
	addFlag(cmd, target, name, parse, usage+": "+list, words...)
}

func parseFinite(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, errors.New("want a finite number")
	}
	return v, nil
}

func parseFraction(text string) (float64, error) {
	v, err := parseFinite(text)
	if err != nil || v <= 0 || v >= 1 {
		return 0, errors.New("want a number above 0 and below 1")
	}
	return v, nil
}

// parseCount also takes spellings such as 1e6.
func parseCount(text string) (int, error) {
	v, err := parseFinite(text)
	if err != nil || v < 0 || v > min(1<<53, math.MaxInt) || v != math.Trunc(v) {
		return 0, errors.New("want a whole number from 0 up")
	}
	return int(v), nil
}

// parseDuration reads a bare number as seconds.
func parseDuration(text string) (time.Duration, error) {
	if seconds, err := parseFinite(text); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, errors.New("want a duration such as 90s, 10m or 1h30m")
	}
	return d, nil
}

func parseBytes(text string) (int64, error) {
	n, err := humanize.ParseBytes(text)
	if err != nil || n > math.MaxInt64 {
		return 0, errors.New("want a size such as 500MB or 8GiB")
	}
	return int64(n), nil
}
