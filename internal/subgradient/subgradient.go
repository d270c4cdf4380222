package subgradient

import (
	"context"
	"errors"
	"math"

	"github.com/sdpsub/sdpsub/internal/core"
)

// Algorithm1 is a [core.Solver].
func Algorithm1(ctx context.Context, p *core.Problem, o core.Options, m core.Monitor) error {
	return errors.ErrUnsupported
}

// Algorithm2 is a [core.Solver].
func Algorithm2(ctx context.Context, p *core.Problem, o core.Options, m core.Monitor) error {
	return errors.ErrUnsupported
}

// Forecast estimates what the method would cost.
func Forecast(p *core.Problem, o core.Options) core.Cost { return core.Cost{Seconds: math.Inf(1)} }
