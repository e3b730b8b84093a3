package main

import (
	"context"
	"fmt"
	"sync"

	"github.com/qnkernel/qnkernel/qn"
)

// bestTruth takes the exact answer, or a close simulation for the rare model that is too large for one.
func bestTruth(ctx context.Context, network *qn.Network, measure qn.Measure) func(class string) (float64, error) {
	solve := sync.OnceValues(func() (*qn.Result, error) {
		best, err := network.Solve(ctx, qn.Options{CheckLater: true})
		if err != nil || best.Accuracy == qn.Exact {
			return best, err
		}
		return network.Solve(ctx, qn.Options{Method: qn.Simulate, Precision: 0.003})
	})
	return func(class string) (float64, error) {
		result, err := solve()
		if err != nil {
			return 0, err
		}
		return result.Value(measure, "", class)
	}
}

// truths is shared by the families that draw the same models, since finding them is most of the study's work.
var truths sync.Map

func (t trial) remembered(measure qn.Measure, class string) (float64, error) {
	key := fmt.Sprint(t.model, t.options.Group, t.options.Limit, measure, class)
	if known, ok := truths.Load(key); ok {
		return known.(float64), nil
	}
	value, err := t.truth(class)
	if err == nil {
		truths.Store(key, value)
	}
	return value, err
}
