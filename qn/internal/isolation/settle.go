package isolation

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/method"
)

const (
	mostPhases   = 6
	mostHeld     = 500 // jobs blocked by one station
	mostRounds   = 20_000
	mostSetbacks = 50 // rounds without progress, after which the steps are damped
	settled      = 1e-9
)

// settle solves the stations downstream and then upstream, until nothing changes.
func (g *graph) settle(ctx context.Context, p method.Problem, phases int) error {
	order, _ := g.sorted(func(*edge) bool { return true })
	back := slices.Clone(order)
	slices.Reverse(back)
	order = append(order, back[1:]...)
	mixed := slices.ContainsFunc(g.nodes, func(s *node) bool { return len(s.Streams) > 1 })
	g.merge()
	setbacks := 0
	for least := 1.0; least > settled; {
		if g.rounds++; g.rounds > mostRounds || setbacks > 20*mostSetbacks {
			return cmp.Or(g.checkKeepsUp(), method.Refuse("its rates and blocking times have not settled after %d rounds", g.rounds))
		}
		change := 0.0
		for _, s := range order {
			flow, holding := s.flow, s.holding.first
			if err := s.solve(ctx, phases, setbacks > mostSetbacks); err != nil {
				return err
			}
			change = max(change, difference(flow, s.flow), difference(holding, s.holding.first))
		}
		if math.IsNaN(change) {
			return method.Refuse("the rates and times of its stations are too far apart to compute with")
		}
		if change > least*(1-1e-6) {
			setbacks++
		}
		if least = min(least, change); mixed || least <= settled {
			if err := g.follow(ctx); err != nil {
				return err
			}
			g.merge()
		}
		p.Report(min(1, math.Log(least)/math.Log(settled)))
	}
	return g.checkKeepsUp()
}

func difference(a, b float64) float64 {
	if a == b {
		return 0
	}
	return math.Abs(a-b) / max(a, b)
}

// checkKeepsUp refuses a station with no limit that seems to fall behind. Only an exact method could be sure that it does.
func (g *graph) checkKeepsUp() error {
	for _, s := range g.nodes {
		if load := s.arrivals.rate * s.holding.first / s.servers; s.Capacity == 0 && load >= 1-1e-9 {
			return method.Refuse("with loss and blocking, the load on %q comes out at %.4g%% of what it can serve, so the model is probably unstable", s.Name, 100*load)
		}
		for _, e := range s.in {
			if s.blocks() && e.from.servers > mostHeld && s.crowded > 1e-4 {
				return method.Refuse("%q can block more than %d jobs at %q at once, so the model may be unstable", s.Name, mostHeld, e.from.Name)
			}
		}
	}
	return nil
}
