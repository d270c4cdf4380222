package sdp_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/eig"
	"github.com/sdpsub/sdpsub/sdp"
	"github.com/sdpsub/sdpsub/sdpa"
)

// Solve an SDPA file, and check the answer again from the points alone.
func Example_solveFile() {
	ctx := context.Background()
	problem, err := sdpa.ReadFile(ctx, "../testdata/petersen-theta.dat-s", sdpa.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := sdp.Solve(ctx, problem, sdp.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.4f ≤ optimum ≤ %.4f\n", result.Status, result.Lower, result.Upper)

	verdict, err := sdp.Verify(problem, &result.Solution)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.VerifiedBy, verdict.Gap() <= sdp.DefaultTol)
	// Output:
	// optimal: 4.0000 ≤ optimum ≤ 4.0000
	// cholesky true
}

// hyperbola is min x₀ + 4x₁ subject to [x₀ 1; 1 x₁] ⪰ 0, whose optimum is 4.
func hyperbola() *sdp.Problem {
	return &sdp.Problem{
		Shape: blocks.Shape{2},
		C:     []float64{1, 4},
		F0:    blocks.Sparse{{Row: 0, Col: 1, Value: -1}},
		F:     blocks.Map{{{Row: 0, Col: 0, Value: 1}}, {{Row: 1, Col: 1, Value: 1}}},
	}
}

// State a problem in standard form: min x₀ + 4x₁ subject to [x₀ 1; 1 x₁] ⪰ 0.
func ExampleSolve() {
	problem := &sdp.Problem{
		Shape: blocks.Shape{2},
		C:     []float64{1, 4},
		F0:    blocks.Sparse{{Row: 0, Col: 1, Value: -1}},
		F: blocks.Map{
			{{Row: 0, Col: 0, Value: 1}},
			{{Row: 1, Col: 1, Value: 1}},
		},
	}
	result, err := sdp.Solve(context.Background(), problem, sdp.Settings{Tol: 1e-8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("x = %.2f\nY = %.2f\n", result.X, mat.Formatted(result.Y[0], mat.Prefix("    ")))
	// Output:
	// x = [2.00 0.50]
	// Y = ⎡ 1.00  -2.00⎤
	//     ⎣-2.00   4.00⎦
}

// Stop as soon as a question is settled, here whether the optimum is above 3, and read the trace.
func Example_stopEarly() {
	result, err := sdp.Solve(context.Background(), hyperbola(), sdp.Settings{
		Tol:      1e-9,
		Callback: func(p sdp.Progress) bool { return p.Lower <= 3 && p.Upper > 3 },
	})
	if err != nil {
		log.Fatal(err)
	}
	last := result.Trace[len(result.Trace)-1]
	fmt.Println(result.Status, last.Lower > 3)
	// Output: interrupted true
}

// powerMethod is an eigensolver: power iteration on shift·I − A, for a shift above A's eigenvalues.
type powerMethod struct {
	shift float64
	steps int
}

func (p powerMethod) Smallest(ctx context.Context, a eig.Operator, _ []float64) (eig.Pair, error) {
	v, av := make([]float64, a.Dim()), make([]float64, a.Dim())
	for i := range v {
		v[i] = 1 / float64(i+1)
	}
	for range p.steps {
		a.MulVec(av, v)
		floats.AddScaled(v, -1/p.shift, av)
		floats.Scale(1/floats.Norm(v, 2), v)
	}
	a.MulVec(av, v)
	value := floats.Dot(v, av)
	floats.AddScaled(av, -value, v)
	return eig.Pair{Value: value, Vector: v, Residual: floats.Norm(av, 2), Products: p.steps + 1}, ctx.Err()
}

// Run the paper's Algorithm 2 with your own eigensolver and your own e. However
// rough the eigensolver is, the bounds are checked.
func Example_customEigensolver() {
	result, err := sdp.Solve(context.Background(), hyperbola(), sdp.Settings{
		Method:      sdp.Alg2,
		Epsilon:     0.001,
		Eigensolver: powerMethod{shift: 2, steps: 100},
		Interior:    &sdp.Solution{X: []float64{2, 2}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f ≤ optimum ≤ %.1f\n", result.Lower, result.Upper)
	// Output: 4.0 ≤ optimum ≤ 4.0
}
