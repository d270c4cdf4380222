package presolve

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/internal/core"
	"github.com/sdpsub/sdpsub/internal/gram"
	"github.com/sdpsub/sdpsub/internal/pencil"
)

const (
	// An entry this small beside its matrix's norm is no proof of independence.
	significant = 1e-4
	// A matrix this close to the span of the others, for norm 1, is in it.
	inSpan = 1e-11
	// refinements is enough passes of least squares to reach rounding level.
	refinements = 3
	// Past this cost, about a minute, dependent constraints are left to the method.
	maxGramFlops = 2e12
)

// dependence drops constraints that are combinations of the others.
type dependence struct {
	sameY
	selection
	span *span
}

func (r *Reduction) dropDependent() {
	p := r.Problem
	removed := make([]bool, len(p.F))
	s := newSpan(p, entangled(p), gram.Limits{Threads: r.limits.Threads, MaxMemory: r.limits.MaxMemory, MaxFlops: maxGramFlops, Stop: r.limits.Stop})
	var ray []float64
	if s != nil {
		ray = s.findDependent(p, removed)
	}
	for i, f := range p.F {
		if removed[i] = removed[i] || len(f) == 0; len(f) == 0 && p.C[i] != 0 {
			ray = make([]float64, len(p.F))
			ray[i] = -p.C[i]
		}
	}
	if ray != nil {
		r.RayX = r.RestoreX(ray, Ray)
	}
	if d := (dependence{selection: keepAllBut(removed), span: s}); len(d.kept) < d.total {
		r.push(d, d.problem(p), fmt.Sprintf("dropped %d empty or dependent constraints", d.total-len(d.kept)))
	}
}

// reduceX moves the dropped variables' share of F(x) onto the others.
func (d dependence) reduceX(x []float64) []float64 {
	if d.span != nil {
		share := make([]float64, len(d.span.members))
		for at, i := range d.span.members {
			if _, kept := slices.BinarySearch(d.kept, i); !kept {
				share[at] = x[i]
			}
		}
		d.span.space.Set(share, 0)
		for at, v := range d.span.fit() {
			x[d.span.members[at]] += v
		}
	}
	return d.selection.reduceX(x)
}

// entangled returns the constraints that may be dependent. The others are
// peeled off one by one, each for having a position that none of the rest has.
func entangled(p *core.Problem) []int {
	space := pencil.New(p.Shape, nil, p.F)
	// owners holds the exclusive or of the matrices at a position, which names the last one left.
	counts, owners := make([][]int32, len(space)), make([][]int32, len(space))
	for k, b := range space {
		counts[k], owners[k] = make([]int32, len(b.Val)), make([]int32, len(b.Val))
		for _, t := range b.Terms {
			counts[k][t.At]++
			owners[k][t.At] ^= t.Matrix
		}
	}
	peeled, waiting, queue := make([]bool, len(p.F)), make([]bool, len(p.F)), make([]int, len(p.F))
	for i := range queue {
		queue[i], waiting[i] = i, true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		waiting[i] = false
		peeled[i] = len(p.F[i]) == 0 || slices.ContainsFunc(p.F[i], func(e blocks.Entry) bool {
			return counts[e.Block][space[e.Block].Index(e.Row, e.Col)] == 1 && math.Abs(e.Value) > significant
		})
		for n := 0; peeled[i] && n < len(p.F[i]); n++ {
			e := p.F[i][n]
			at := space[e.Block].Index(e.Row, e.Col)
			counts[e.Block][at]--
			owners[e.Block][at] ^= int32(i)
			if last := owners[e.Block][at]; counts[e.Block][at] == 1 && !waiting[last] {
				queue, waiting[last] = append(queue, int(last)), true
			}
		}
	}
	return keepAllBut(peeled).kept
}

// span is the linear span of some constraints. Its space holds one matrix on their pattern.
type span struct {
	members []int
	space   pencil.Pencil
	factor  *gram.Factor
}

// newSpan returns nil if the members are independent, or too many to tell.
func newSpan(p *core.Problem, members []int, limits gram.Limits) *span {
	if len(members) < 2 {
		return nil
	}
	f := selection{kept: members}.problem(p).F
	factor, err := gram.New(f, limits)
	if err != nil || len(factor.Dependent) == 0 {
		return nil
	}
	return &span{members, pencil.New(p.Shape, nil, f), factor}
}

// products returns each member's inner product with the matrix in the space.
func (s *span) products() []float64 {
	products := make([]float64, len(s.members))
	s.space.Adjoint(products)
	return products
}

// fit takes the nearest combination of independent members out of the matrix in the space, and returns it.
func (s *span) fit() []float64 {
	total := make([]float64, len(s.members))
	for range refinements {
		x := s.products()
		s.factor.Solve(x)
		floats.Add(total, x)
		floats.Scale(-1, x)
		s.space.Add(x, 0)
	}
	return total
}

// findDependent marks the members that are truly dependent, and returns a ray if their costs disagree.
// The Gram matrix squares small angles, so each of its findings is confirmed
// against a random matrix orthogonal to the independent members.
func (s *span) findDependent(p *core.Problem, removed []bool) (ray []float64) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, b := range s.space {
		for _, t := range b.Terms {
			b.Val[t.At] = rng.NormFloat64()
			b.Val[t.Mirror] = b.Val[t.At]
		}
	}
	s.fit()
	distances := s.products()

	costs := selection{kept: s.members}.reduceX(p.C)
	leastNorm := slices.Clone(costs)
	s.factor.Solve(leastNorm)
	s.space.Set(leastNorm, 0)
	misses, worst := s.products(), -1
	floats.Sub(misses, costs)
	for _, at := range s.factor.Dependent {
		if math.Abs(distances[at]) <= inSpan {
			removed[s.members[at]] = true
			if worst < 0 || math.Abs(misses[at]) > math.Abs(misses[worst]) {
				worst = at
			}
		}
	}
	if worst < 0 {
		return nil
	}
	return s.nullVector(worst, p)
}

// nullVector returns an x with Σ xᵢFᵢ = 0 that uses the given member, if it has c·x < 0.
func (s *span) nullVector(member int, p *core.Problem) []float64 {
	unit := make([]float64, len(s.members))
	unit[member] = -1
	s.space.Set(unit, 0)
	combination := s.fit()
	combination[member] = 1
	x, cost := make([]float64, len(p.F)), sum{}
	noise := inSpan * floats.Norm(combination, math.Inf(1))
	for at, v := range combination {
		if i := s.members[at]; math.Abs(v) > noise {
			x[i] = v
			cost.add(v * p.C[i])
		}
	}
	if cost.result() == 0 {
		return nil
	}
	floats.Scale(-1/cost.value, x)
	return x
}
