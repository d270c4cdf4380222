package sdp

import (
	"context"
	"errors"
)

// Repair projects a nearly feasible solution radially into feasible points.
func Repair(ctx context.Context, p *Problem, solution *Solution, s Settings) (*Result, error) {
	return nil, errors.ErrUnsupported
}
