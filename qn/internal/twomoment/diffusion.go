package twomoment

import (
	"context"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// planDiffusion answers with instantaneous returns from the barriers: reflection had the larger error on every family
// of the accuracy study, and appears only in the working.
func planDiffusion(_ context.Context, p method.Problem) (method.Plan, error) {
	if err := CheckVariances(p.Network); err != nil {
		return method.Plan{}, err
	}
	plan := method.Plan{Cost: cost(p.Network), Study: studyOf(p.Network, "diffusion")}
	for k := range p.Stations {
		s := &p.Stations[k]
		if p.Overflows(k) {
			if err := checkAlone(p.Network, k); err != nil {
				return method.Plan{}, err
			}
			plan.Study = "diffusion-finite"
		}
		const secondsPerLevel, bytesPerLevel = 50e-9, 24
		top := float64(max(s.Servers, s.Capacity))
		if top > mostLevels {
			return method.Plan{}, method.Refuse("%q has room for more than %d jobs", s.Name, mostLevels)
		}
		plan.Seconds, plan.Bytes = plan.Seconds+top*secondsPerLevel, plan.Bytes+top*bytesPerLevel
	}
	plan.Solve = func(ctx context.Context) (*method.Answer, error) { return diffuse(ctx, p) }
	return plan, nil
}

// checkAlone refuses finite room anywhere but in a single queue that each job visits once.
func checkAlone(n *network.Network, station int) error {
	s := &n.Stations[station]
	returns := func(i int) bool {
		return n.Streams[i].Visits != 1 || slices.ContainsFunc(n.Streams[i].Next, func(h network.Hop) bool { return h.Stream != network.Out })
	}
	if len(s.Streams) < len(n.Streams) || slices.ContainsFunc(s.Streams, returns) {
		return method.Refuse("%q has a finite capacity, which it allows only in a single queue that each job visits once", s.Name)
	}
	for c, chain := range n.Chains {
		if chain.Batch != nil {
			return method.Refuse("jobs of %q arrive in batches, and %q has a finite capacity", n.ChainName(c), s.Name)
		}
	}
	return nil
}

func diffuse(ctx context.Context, p method.Problem) (*method.Answer, error) {
	t, err := newTraffic(p.Network)
	if err != nil {
		return nil, err
	}
	waits, finite := make([]float64, len(t.Streams)), network.None
	states := lengths{stations: make([]levels, len(t.Stations))}
	for _, s := range t.Stations {
		states.names = append(states.names, s.Name)
	}
	err = t.eachStation(ctx, p, func(k int) error {
		t.remember(k, p.Page != nil)
		m := t.motionOf(k)
		l := m.returning()
		_, queued := l.means(m.Servers)
		t.share(k, queued/(m.Rate*m.admitted(l)), waits)
		if states.stations[k] = l; m.room > 0 {
			finite = k
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if p.Page != nil {
		t.explainVariability(p.Page)
		if err := t.explainMotions(ctx, p.Page, states.stations); err != nil {
			return nil, err
		}
	}
	answer := t.answer(waits, "treats each queue's length as a Brownian motion with instantaneous returns from its barriers (Gelenbe), "+
		"which is closest in heavy traffic, and uses only the mean and variance of each time")
	if answer.States = states; finite != network.None {
		l := states.stations[finite]
		thin(answer.Means, t.motionOf(finite).admitted(l), l.last())
	}
	return answer, nil
}

func (t *traffic) motionOf(station int) motion {
	s := &t.Stations[station]
	v := t.seen[station].equivalent(s)
	if s.IsDelay() {
		v.Servers = float64(s.Capacity)
	}
	// The motion leaves 0 one job at a time, so the wait behind a job's own batch must go into its variance.
	if v.batches.own > 0 {
		v.ArrivalSCV += 2 * v.batches.own / v.Service * (1 - v.load()) / v.load()
	}
	return motion{v.Queue, s.Capacity}
}

// thin takes the lost jobs out of the means of a single queue.
func thin(means network.Means, admitted, lost float64) {
	split := func(offered float64) network.Traffic {
		return network.Traffic{Offered: offered, Admitted: offered * admitted, Completed: offered * admitted, Lost: offered * lost}
	}
	for c := range means.Passes {
		pass := &means.Passes[c]
		pass.Traffic, pass.Jobs, pass.Queued = split(pass.Offered), pass.Jobs*admitted, pass.Queued*admitted
	}
	for i := range means.Visits {
		v := &means.Visits[i]
		v.Traffic, v.Queued, v.InService, v.Utilization = split(v.Offered), v.Queued*admitted, v.InService*admitted, v.Utilization*admitted
	}
}
