package radial

import (
	"fmt"
	"math"
)

// Geometry holds the constants of a program that the iteration bounds depend on.
//
// For a [Convex] program that meets the assumptions of section 4, with a sublevel
// set of diameter D, they are at most M = 1, Dist = D and InitialError = D/(D + 1).
type Geometry struct {
	// M is the Lipschitz constant of λ_min on a level set. It is at most 1/r if the
	// ball of radius r about e, within e's level set, is feasible (Proposition 3.1).
	M float64
	// Dist is the furthest that a feasible point no worse than π₀ lies from the
	// maximisers of λ_min on its own level. The widest such level's diameter bounds it.
	Dist float64
	// InitialError is (c·π₀ − z*)/(c·e − z*), in [0, 1).
	InitialError float64
}

func (g Geometry) check(epsilon float64) error {
	if g.M >= 0 && g.Dist >= 0 && finite(g.M*g.Dist) && g.InitialError >= 0 && g.InitialError < 1 && epsilon > 0 && epsilon < 1 {
		return nil
	}
	return fmt.Errorf("%w: %+v with ε = %g", ErrSettings, g, epsilon)
}

// Algorithm1Bound returns a number of steps within which [Algorithm1] reaches the
// relative error epsilon (Theorem 3.7). It is 0 if π₀ is that good already.
func Algorithm1Bound(g Geometry, epsilon float64) (float64, error) {
	if err := g.check(epsilon); err != nil || g.InitialError <= epsilon {
		return 0, err
	}
	size, odds := 2*g.M*g.Dist, (1-epsilon)/epsilon
	halvings := math.Log2(g.InitialError/epsilon) + math.Log2((1-epsilon)/(1-g.InitialError))
	return math.Ceil(size * size * (4.0/3*odds*odds + 4*odds + halvings + 1)), nil
}

// Algorithm2Bound returns a number of steps within which [Algorithm2] reaches the
// relative error epsilon (Theorem 3.8). It is 0 if π₀ is that good already.
func Algorithm2Bound(g Geometry, epsilon float64) (float64, error) {
	if err := g.check(epsilon); err != nil || g.InitialError <= epsilon {
		return 0, err
	}
	size := g.M * g.Dist
	restarts := math.Log((1-epsilon)/(1-g.InitialError)) / math.Log(4.0/3)
	return math.Ceil(8 * size * size * (1/(epsilon*epsilon) + restarts/epsilon + 1)), nil
}
