package aggregation

import (
	"context"
	"fmt"
	"math"

	"github.com/qnkernel/qnkernel/qn/internal/bcmp"
	"github.com/qnkernel/qnkernel/qn/internal/ctmc"
	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
	"github.com/qnkernel/qnkernel/qn/internal/wide"
)

const (
	firstLevels = 16    // of an open group without a limit, which are doubled until the rest is negligible
	negligible  = 1e-20 // as a share of the time
)

// planReduced is for one chain, open or closed. It makes the flow-equivalent server a station with a server for each
// place in the group, so that its queue is the line outside, and hands the smaller network to an exact method.
func (a *aggregation) planReduced(ctx context.Context) (step, error) {
	levels := a.limit
	switch {
	case levels > 0:
	case a.Chains[0].Closed:
		levels = a.Chains[0].Population
	default:
		levels = firstLevels
	}
	group, cost, err := a.closedGroup(ctx, levels)
	if err != nil {
		return step{}, err
	}
	if a.Chains[0].Closed {
		plan, err := a.planRest(ctx, reduce(a.Network, a.group), levels, func(jobs int) float64 { return math.Sqrt(float64(jobs)) })
		if cost = plus(cost, plan.Cost); err != nil {
			return step{}, err
		}
	}
	return step{cost, func(ctx context.Context, s *solution) error {
		for {
			if err := group.solve(ctx, a.stage(0)); err != nil {
				return err
			}
			if a.Chains[0].Closed || a.limit > 0 || a.reachesTail(group) {
				return a.solveReduced(ctx, group, s)
			}
			if group, _, err = a.closedGroup(ctx, 2*(len(group.rows)-1)); err != nil {
				return err
			}
		}
	}}, nil
}

// closedGroup returns the group with a fixed number of jobs going round it.
func (a *aggregation) closedGroup(ctx context.Context, jobs int) (*part, method.Cost, error) {
	closed, chain := *a.Network, &a.Chains[0]
	closed.Chains = []network.Chain{{
		Class: chain.Class, Classes: chain.Classes, Closed: true, Population: jobs, Terminal: network.None, Entry: chain.Entry, End: chain.End,
	}}
	group := newPart(&closed, a.group, false, jobs)
	cost, err := group.cost(ctx)
	if err == nil {
		err = cost.Within(method.Patient)
	}
	return group, cost, err
}

// reachesTail reports whether steady arrivals would hardly ever put more jobs in the group than have been solved for.
func (a *aggregation) reachesTail(group *part) bool {
	rate := a.Chains[0].Rate
	weight, sum := wide.One, wide.One
	for _, r := range group.rows[1:] {
		weight = weight.Scale(rate / r.throughput[0])
		sum = sum.Add(weight)
	}
	load := rate / group.rows[len(group.rows)-1].throughput[0]
	return load < 1 && weight.Over(sum)/(1-load) < negligible
}

// planRest gives the server its rates, and plans the reduced network.
func (a *aggregation) planRest(ctx context.Context, r reduced, levels int, rate func(jobs int) float64) (method.Plan, error) {
	server := &r.Stations[r.server]
	server.Servers, server.Speed = levels, make([]float64, levels)
	for i := range server.Speed {
		server.Speed[i] = rate(i+1) / float64(i+1)
	}
	if r.ProductFormObstacle() == "" {
		return bcmp.Cheapest(ctx, r.Network)
	}
	return ctmc.Method.Plan(ctx, method.Problem{Network: r.Network, Progress: a.stage(1)})
}

func (a *aggregation) solveReduced(ctx context.Context, group *part, s *solution) error {
	levels, chain := len(group.rows)-1, &a.Chains[0]
	if err := a.checkKeepsUp(group); err != nil {
		return err
	}
	r := reduce(a.Network, a.group)
	plan, err := a.planRest(ctx, r, levels, func(jobs int) float64 { return group.rows[jobs].throughput[0] })
	if err == nil {
		err = plan.Within(method.Patient)
	}
	if err != nil {
		return err
	}
	rest, err := plan.Solve(ctx)
	if err != nil {
		return err
	}
	marginal, err := rest.States.Marginal(ctx, r.server, 1e-15)
	if err != nil {
		return err
	}
	shares := make([]float64, levels+1)
	for jobs, p := range marginal {
		shares[min(jobs, levels)] += p
	}
	for i, stream := range a.Streams {
		if s.stays[i] = group.rows[1].stays[i]; !a.group[stream.Station] { // with no traffic, a job would be alone
			s.stays[i] = stayOf(rest.Visits[r.streams[i]])
		}
	}
	if group.condition(shares, s); !chain.Closed && chain.RateAt == nil {
		s.throughput[0] = chain.Rate
	}
	if a.limit > 0 {
		s.heldBack[0] = rest.Visits[r.Stations[r.server].Streams[0]].Waiting * r.stream(0).Visits
	}
	s.group, s.shares, s.notes, s.tolerance = group, shares, rest.Notes, max(s.tolerance, rest.Tolerance)
	s.how = "is of product form, and is solved exactly"
	if r.ProductFormObstacle() != "" {
		s.how = "is not of product form, and is solved as a Markov chain"
	}
	return nil
}

// checkKeepsUp reports open jobs that come faster than a full group can finish them.
func (a *aggregation) checkKeepsUp(group *part) error {
	chain, full := &a.Chains[0], group.rows[len(group.rows)-1]
	if chain.Closed {
		return nil
	}
	rate, err := chain.LastRate()
	if load := rate / full.throughput[0]; err != nil || load < 1-1e-12 {
		return err
	}
	busiest := network.None
	for k := range a.Stations {
		work := func(k int) float64 { return a.Demand(k, 0) / float64(max(1, a.Stations[k].Servers)) }
		if a.group[k] && (busiest == network.None || work(k) > work(busiest)) {
			busiest = k
		}
	}
	return method.Unstable{Station: busiest, Load: rate / full.throughput[0], Why: fmt.Sprintf(
		"with its limit of %d, the group can finish %.4g jobs per unit of time, but %.4g arrive, so the line outside it grows without limit. "+
			"Lower the arrival rate, raise the limit, or give %q faster service.", a.limit, full.throughput[0], rate, a.Stations[busiest].Name)}
}
