package sdp

import (
	"errors"

	"github.com/sdpsub/sdpsub/blocks"
)

// The kinds of error. Errors wrap one of them with the details; test for them with [errors.Is].
var (
	// ErrDimension reports sizes or indices that do not fit together.
	ErrDimension = blocks.ErrDimension
	// ErrNotSymmetric reports a matrix that differs from its transpose.
	ErrNotSymmetric = blocks.ErrNotSymmetric
	// ErrNotFinite reports a NaN or an infinity.
	ErrNotFinite = blocks.ErrNotFinite
	// ErrNotInterior reports a [Settings.Interior] that is not strictly feasible.
	ErrNotInterior = blocks.ErrNotInterior
	// ErrSettings reports a setting that is out of range.
	ErrSettings = blocks.ErrSettings
	// ErrMemory reports a problem that would need more than [Settings.MaxMemory].
	ErrMemory = errors.New("not enough memory")
)
