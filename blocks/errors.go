package blocks

import "errors"

// The kinds of invalid input, shared by all of sdpsub's packages. Errors wrap
// one of them with the details; test for them with [errors.Is].
var (
	// ErrDimension reports sizes or indices that do not fit together.
	ErrDimension = errors.New("wrong dimensions")
	// ErrNotSymmetric reports a matrix that differs from its transpose.
	ErrNotSymmetric = errors.New("matrix is not symmetric")
	// ErrNotFinite reports a NaN or an infinity.
	ErrNotFinite = errors.New("value is not finite")
	// ErrSettings reports a setting that is out of range.
	ErrSettings = errors.New("invalid setting")
	// ErrNotInterior reports a point that was given as strictly feasible and is not.
	ErrNotInterior = errors.New("point is not strictly feasible")
)
