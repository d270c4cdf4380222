package sdp

import "context"

// CheckerLower returns the checker's own bound for s, without the further caution that [Verify] has for a stranger's Y.
func CheckerLower(p *Problem, s *Solution) (float64, error) {
	r, err := newRun(context.Background(), p, Settings{Start: s})
	if err != nil {
		return 0, err
	}
	defer r.cancel()
	lower, err := r.checker.Lower(r.start.Y)
	return lower.Bound(r.start.X), err
}
