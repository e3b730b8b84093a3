package twomoment

import (
	"context"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

func planDecomposition(_ context.Context, p method.Problem) (method.Plan, error) {
	if err := CheckVariances(p.Network); err != nil {
		return method.Plan{}, err
	}
	return method.Plan{Cost: cost(p.Network), Study: studyOf(p.Network, "decomposition"), Solve: func(ctx context.Context) (*method.Answer, error) {
		t, err := newTraffic(p.Network)
		if err != nil {
			return nil, err
		}
		waits := make([]float64, len(t.Streams))
		err = t.eachStation(ctx, p, func(k int) error {
			if t.remember(k, p.Page != nil); ranks(t.Network, k) {
				return t.waitByPriority(ctx, k, waits)
			}
			t.share(k, t.seen[k].wait(&t.Stations[k]), waits)
			return nil
		})
		if err != nil {
			return nil, err
		}
		if p.Page != nil {
			t.explainVariability(p.Page)
			t.explainWaits(p.Page, waits)
		}
		return t.answer(waits, "takes each station alone, as if the times between its arrivals were independent, "+
			"and uses only the mean and variance of each time"), nil
	}}, nil
}

// remember looks at a whole station. Its origins are needed only for the working.
func (t *traffic) remember(station int, withOrigins bool) {
	v := t.look(station, t.Stations[station].Streams)
	if t.seen[station] = v; withOrigins {
		t.seen[station].origins = strongest(v.origins)
	} else {
		t.seen[station].origins = nil
	}
}

// share gives each stream its part of a station's mean wait: the same in a line, and otherwise in proportion to its
// service. Only jobs that come in batches wait behind their own.
func (t *traffic) share(station int, wait float64, waits []float64) {
	s := &t.Stations[station]
	b := t.seen[station].equivalent(s).batches
	for _, i := range s.Streams {
		waits[i] = wait + min(wait, b.own)*(b.byChain[t.Streams[i].Chain]-1)
		if !lines(s) {
			waits[i] *= t.Streams[i].Service.Mean() / t.loads[station].mean()
		}
	}
}

// equivalent returns the first-come queue that has the station's mean wait. Under ps and lcfspr the service's variance
// has no effect of its own, and in heavy traffic it dilutes that of the arrivals (Grishechkin, 1994).
func (v view) equivalent(s *network.Station) view {
	if !lines(s) {
		dilution := 2 / (1 + v.ServiceSCV)
		v.ArrivalSCV, v.ServiceSCV = max(0, 1+(v.ArrivalSCV-1)*dilution), 1
		v.batches.scv, v.batches.extra, v.batches.own = v.batches.scv*dilution, v.batches.extra*dilution, v.batches.own*dilution
	}
	return v
}

func (v view) wait(s *network.Station) float64 {
	v = v.equivalent(s)
	return v.grouped().Wait() + v.batches.own
}

// waitByPriority uses the formulas of Cobham (1954) and of preemptive resume, with the work ahead of a job found by
// taking the classes of its priority and better as a queue of their own. It is exact for M/G/1, and for M/M/c with one mean.
func (t *traffic) waitByPriority(ctx context.Context, station int, waits []float64) error {
	s := &t.Stations[station]
	residual := func(v view) float64 { // of the jobs in service
		v.ArrivalSCV, v.ServiceSCV = 1, v.plainSCV
		return v.Wait() * (1 - v.load())
	}
	better := 0.0 // the load of the better priorities
	for _, rank := range t.Priorities(s) {
		if err := ctx.Err(); err != nil {
			return err
		}
		rankOf := func(stream int) int { return t.Classes[t.Streams[stream].Class].Priority }
		streams := slices.DeleteFunc(slices.Clone(s.Streams), func(i int) bool { return rankOf(i) > rank })
		v := t.look(station, streams)
		ahead, stretch := v.wait(s)/(1-v.returns), 0.0 // a job waits for the better ones' return visits too
		var visit, visits float64
		for j, brings := range v.brings {
			if i := streams[j]; rankOf(i) == rank {
				visit, visits = visit+t.rate[i]*t.Streams[i].Service.Mean(), visits+t.rate[i]*brings
			}
		}
		if visit > 0 {
			ahead *= visit / visits
		}
		if s.Discipline == network.Priority {
			ahead += max(0, residual(t.seen[station])-residual(v)) / (1 - v.load())
		} else {
			step := max(1e-7, v.load()-better)
			stretch = better * (waitingShare(v.Servers, min(1, better+step)) - waitingShare(v.Servers, better)) / step / v.Servers
		}
		for _, i := range streams {
			if rankOf(i) == rank {
				waits[i] = (ahead + stretch*t.Streams[i].Service.Mean()) / (1 - better)
			}
		}
		better = v.load()
	}
	return nil
}
