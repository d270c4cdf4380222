package sdpa

import (
	"errors"
	"fmt"
	"strconv"
)

// ErrLimit reports input that is past one of the readers' fixed limits.
var ErrLimit = errors.New("past the reader's limit")

// Error says where and why reading stopped.
type Error struct {
	// File is [Options.Name].
	File string
	// Line counts from 1. It is 0 if the fault has no line, as in an empty file.
	Line int
	// Err is the cause. It wraps [ErrLimit], sdp.ErrMemory, the context's error or
	// the underlying reader's where one of them is to blame.
	Err error
}

// Error returns "file:line: cause".
func (e *Error) Error() string { return locate(e.File, e.Line, e.Err.Error()) }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

func locate(file string, line int, message string) string {
	switch {
	case file == "" && line == 0:
		return message
	case file == "":
		return fmt.Sprintf("line %d: %s", line, message)
	case line == 0:
		return file + ": " + message
	default:
		return fmt.Sprintf("%s:%d: %s", file, line, message)
	}
}

// quote shows a piece of the input in a message, shortened and with control characters escaped.
func quote(field []byte) string {
	const shown = 32
	if len(field) > shown {
		return strconv.Quote(string(field[:shown])) + "..."
	}
	return strconv.Quote(string(field))
}

// plural returns "1 value" or "2 values".
func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
