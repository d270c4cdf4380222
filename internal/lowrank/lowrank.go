package lowrank

import (
	"context"
	"errors"
	"math"

	"github.com/sdpsub/sdpsub/internal/core"
)

// Solve is a [core.Solver].
func Solve(ctx context.Context, p *core.Problem, o core.Options, m core.Monitor) error {
	return errors.ErrUnsupported
}

// Forecast estimates what the method would cost.
func Forecast(p *core.Problem, o core.Options) core.Cost { return core.Cost{Seconds: math.Inf(1)} }
