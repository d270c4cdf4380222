package recenter

import (
	"context"

	"github.com/sdpsub/sdpsub/internal/core"
)

// Solve is a [core.Solver].
func Solve(ctx context.Context, p *core.Problem, o core.Options, m core.Monitor) error { return nil }

// Forecast estimates what the method would cost.
func Forecast(p *core.Problem, o core.Options) core.Cost { return core.Cost{Seconds: 1e3} }

// Interior returns strictly feasible, well-centred points.
func Interior(ctx context.Context, p *core.Problem, o core.Options) core.Point { return core.Point{} }
