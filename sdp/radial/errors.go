package radial

import (
	"errors"
	"fmt"
	"math"

	"github.com/sdpsub/sdpsub/blocks"
)

// The kinds of error. Errors wrap one of them with the details; test for them with [errors.Is].
var (
	// ErrDimension reports sizes that do not fit together, or a missing part.
	ErrDimension = blocks.ErrDimension
	// ErrNotFinite reports a NaN or an infinity, in the data or from an oracle.
	ErrNotFinite = blocks.ErrNotFinite
	// ErrNotInterior reports an e that is not strictly feasible.
	ErrNotInterior = blocks.ErrNotInterior
	// ErrSettings reports a setting, start or metric that is out of range.
	ErrSettings = blocks.ErrSettings
	// ErrUnbounded reports a feasible ray along which the objective falls (Lemma 2.2).
	ErrUnbounded = errors.New("the objective is unbounded below")
	// ErrOptimum reports that the value given to [Algorithm1] is not the optimum.
	ErrOptimum = errors.New("the given optimal value is wrong")
)

func finite(x float64) bool { return !math.IsNaN(x - x) }

func checkVector(name string, v []float64, want int) error {
	if len(v) != want {
		return fmt.Errorf("%w: %s has %d values, want %d", ErrDimension, name, len(v), want)
	}
	for i, value := range v {
		if !finite(value) {
			return fmt.Errorf("%w: %s[%d] is %g", ErrNotFinite, name, i, value)
		}
	}
	return nil
}
