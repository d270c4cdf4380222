package sdp

import (
	"context"
	"errors"
)

// Solve solves p.
func Solve(ctx context.Context, p *Problem, s Settings) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Verify checks any solver's solution.
func Verify(p *Problem, s *Solution) (*Verdict, error) { return nil, errors.ErrUnsupported }

// Repair projects a nearly feasible solution radially into feasible points.
func Repair(ctx context.Context, p *Problem, solution *Solution, s Settings) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Inspect returns what Solve would do.
func Inspect(p *Problem, s Settings) (*Plan, error) { return nil, errors.ErrUnsupported }
