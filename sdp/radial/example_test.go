package radial_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sdpsub/sdpsub/sdp/radial"
)

// Minimise 2x₀ + x₁ + 2x₂ + 4x₃ over x ≥ 0 with Σx = 4 and x₀ − x₁ = 0.
func ExampleAlgorithm2_linearProgram() {
	problem, err := radial.New(radial.Program{
		C:    []float64{2, 1, 2, 4},
		A:    mat.NewDense(2, 4, []float64{1, 1, 1, 1, 1, -1, 0, 0}),
		B:    []float64{4, 0},
		Cone: radial.Orthant(4),
		E:    []float64{1, 1, 1, 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := radial.Algorithm2(context.Background(), problem, radial.Settings{Epsilon: 0.001, MaxIter: 10_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f at x₀ = %.1f\n", result.Value, result.X[0])
	// Output: 6.00 at x₀ = 2.0
}

// The same program without knowing its optimum: with its dual, the optimal gap is 0.
func ExampleNewPrimalDual() {
	program := radial.Program{
		C:    []float64{2, 1, 2, 4},
		A:    mat.NewDense(2, 4, []float64{1, 1, 1, 1, 1, -1, 0, 0}),
		B:    []float64{4, 0},
		Cone: radial.Orthant(4),
		E:    []float64{1, 1, 1, 1},
	}
	problem, err := radial.NewPrimalDual(program, radial.Dual{Cone: radial.Orthant(4), Y: []float64{0, 0}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := radial.Algorithm1(context.Background(), problem, 0, radial.Settings{Epsilon: 1e-9})
	if err != nil {
		log.Fatal(err)
	}
	x, y := result.X[:4], result.X[4:6]
	fmt.Printf("%s: %.6f ≤ optimum ≤ %.6f\n", result.Status, floats.Dot(program.B, y), floats.Dot(program.C, x))
	// Output: converged: 6.000000 ≤ optimum ≤ 6.000000
}

// The least C•X over X ⪰ 0 of trace 1 is C's smallest eigenvalue, here 2 − √2.
func ExamplePSD() {
	c := mat.NewSymDense(3, []float64{2, -1, 0, -1, 2, -1, 0, -1, 2})
	identity := radial.Pack(mat.NewDiagDense(3, []float64{1, 1, 1}))
	problem, err := radial.New(radial.Program{
		C:    radial.Pack(c),
		A:    mat.NewDense(1, len(identity), identity),
		B:    []float64{1},
		Cone: radial.PSD{N: 3},
		E:    floats.ScaleTo(make([]float64, len(identity)), 1.0/3, identity),
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := radial.Algorithm2(context.Background(), problem, radial.Settings{MaxIter: 5000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", result.Value)
	// Output: 0.59
}

// monotone is the cone 0 ≤ x₀ ≤ x₁ ≤ … of vectors of this length.
type monotone int

func (m monotone) Dim() int { return int(m) }

func rise(x []float64, i int) float64 {
	if i == 0 {
		return x[0]
	}
	return x[i] - x[i-1]
}

func (m monotone) LambdaMin(e []float64) (radial.LambdaFunc, error) {
	for i := range e {
		if rise(e, i) <= 0 {
			return nil, radial.ErrNotInterior
		}
	}
	// x − λe leaves the cone where one of its rises first vanishes.
	return func(_ context.Context, grad, x []float64) (float64, error) {
		lambda, at := math.Inf(1), 0
		for i := range x {
			if ratio := rise(x, i) / rise(e, i); ratio < lambda {
				lambda, at = ratio, i
			}
		}
		clear(grad)
		if grad[at] = 1 / rise(e, at); at > 0 {
			grad[at-1] = -grad[at]
		}
		return lambda, nil
	}, nil
}

// Share 6 among three, in rising order, at the least cost.
func Example_customCone() {
	problem, err := radial.New(radial.Program{
		C:    []float64{5, 1, 3},
		A:    mat.NewDense(1, 3, []float64{1, 1, 1}),
		B:    []float64{6},
		Cone: monotone(3),
		E:    []float64{1, 2, 3},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := radial.Algorithm2(context.Background(), problem, radial.Settings{Epsilon: 0.001})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f at %.1f\n", result.Value, result.X[1:])
	// Output: 12.0 at [3.0 3.0]
}

// Minimise the negative entropy, whose slope is infinite on the boundary, over the simplex.
func ExampleNewConvex() {
	problem, err := radial.NewConvex(radial.Convex{
		F: func(grad, x []float64) (f float64) {
			for i, v := range x {
				if grad[i] = 1 + math.Log(v); v > 0 {
					f += v * math.Log(v)
				}
			}
			return f
		},
		Set: func(normal, x []float64) bool {
			j := floats.MinIdx(x)
			normal[j] = -1
			return x[j] >= 0
		},
		A:        mat.NewDense(1, 3, []float64{1, 1, 1}),
		B:        []float64{1},
		Interior: []float64{0.7, 0.2, 0.1},
		Ceiling:  0,
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := radial.Algorithm2(context.Background(), problem, radial.Settings{Epsilon: 0.001, MaxIter: 2000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f at %.1f\n", result.Value, result.X[:3])
	// Output: -1.10 at [0.3 0.3 0.3]
}
