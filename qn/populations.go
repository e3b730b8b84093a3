package qn

import (
	"context"
	"errors"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/bcmp"
	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
	"github.com/qnkernel/qnkernel/qn/internal/sojourn"
)

var errNoShortcut = errors.New("each population needs a solve of its own")

// SolvePopulations solves a product-form network with each of the given populations in its one closed class, and passes
// each result to yield with its index, in no fixed order. One run of MVA passes through them all, so the whole list
// costs about as much as its largest entry. For other networks and methods it fails, and each population needs a Solve of its own.
func (n *Network) SolvePopulations(ctx context.Context, populations []int, options Options, yield func(index int, r *Result) error) error {
	problem, asked, err := n.pose(options)
	if err != nil || len(populations) == 0 {
		return err
	}
	closed := n.core.ChainsThat(true)
	if len(closed) != 1 || asked != nil && asked.name != MVA || options.Transient || n.core.ArrivalsVary() {
		return errNoShortcut
	}
	wanted := make(map[int][]int, len(populations))
	for i, jobs := range populations {
		if err := checkPopulation(n.core.ChainName(closed[0]), jobs); err != nil {
			return err
		}
		wanted[jobs] = append(wanted[jobs], i)
	}
	problem.Network = n.core.WithPopulation(closed[0], slices.Max(populations))
	if plan, err := bcmp.MVA.Plan(ctx, problem); err != nil || plan.Within(method.Patient) != nil {
		return errNoShortcut
	}
	if err := n.checkStable(); err != nil {
		return err
	}
	options.Progress = nil
	return bcmp.EachPopulation(ctx, problem, func(jobs int) bool { return wanted[jobs] != nil }, func(core *network.Network, answer *method.Answer) error {
		smaller := *n
		smaller.core, answer.Times = core, sojourn.Of(core, answer)
		result := smaller.newResult(MVA, answer)
		if asked == nil {
			result.options, result.tried = options, []Method{MVA}
		}
		err := result.check()
		for _, i := range wanted[core.Chains[closed[0]].Population] {
			if err == nil {
				err = yield(i, result)
			}
		}
		return err
	})
}
