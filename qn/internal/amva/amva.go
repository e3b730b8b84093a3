// Package amva extends approximate mean value analysis to priorities, and to first-come queues whose service times are
// unequal or not exponential. The other stations, and the iteration, are those of package productform.
package amva

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/bcmp"
	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
	"github.com/qnkernel/qnkernel/qn/internal/productform"
)

// The methods. In a product-form network they are those of package bcmp.
var (
	Schweitzer = newMethod(bcmp.Schweitzer, false)
	Linearizer = newMethod(bcmp.Linearizer, true)
)

func newMethod(inProductForm method.Method, linearize bool) method.Method {
	return method.Method{
		Handles: network.PoissonJobs | network.ClosedJobs | network.PlainStations | network.Speed | network.AnyPriorities,
		Planner: func(ctx context.Context, p method.Problem) (method.Plan, error) {
			if p.ProductFormObstacle() == "" {
				return inProductForm.Plan(ctx, p)
			}
			return plan(ctx, p, linearize)
		},
	}
}

// solver is one run of the method.
type solver struct {
	method.Problem
	linearize bool
	demands   productform.Network // without the queues
	columns   []int               // by chain: its number among the closed ones, or one past the last
	queues    []*queue
}

func plan(ctx context.Context, p method.Problem, linearize bool) (method.Plan, error) {
	if err := check(p.Network); err != nil {
		return method.Plan{}, err
	}
	s := &solver{Problem: p, linearize: linearize, columns: make([]int, len(p.Chains))}
	var err error
	if s.demands, err = bcmp.Demands(ctx, p.Network); err != nil {
		return method.Plan{}, err
	}
	for c := range s.columns {
		s.columns[c] = len(s.demands.Population)
	}
	for column, c := range p.ChainsThat(true) {
		s.columns[c] = column
	}
	cost := s.cost()
	for k := range p.Stations {
		if _, obstacle := p.StationType(k); obstacle != "" {
			s.queues = append(s.queues, newQueue(p.Network, k, s.columns))
			s.demands.Stations[k] = productform.Station{Demand: make([]float64, len(s.demands.Population))}
		}
	}
	return method.Plan{Cost: cost, Study: s.study(), Overlooks: network.GeneralThinking, Solve: s.solve}, nil
}

func check(n *network.Network) error {
	closedJobs := 0
	for _, chain := range n.Chains {
		closedJobs += chain.Population
	}
	switch {
	case n.ChainsThat(true) == nil:
		return method.Refuse("it needs a closed class, and this network is open")
	case closedJobs == 0:
		return method.Refuse("it needs a closed class that has jobs")
	}
	for k, station := range n.Stations {
		if _, obstacle := n.StationType(k); obstacle == "" {
			continue
		}
		if station.HasSpeed() {
			return method.Refuse("%q has a speed, which it allows only at a station of product form", station.Name)
		}
		endless := func(i int) bool { return math.IsInf(n.Streams[i].Service.SCV(), 1) }
		if _, open := n.Visitors(k); open && slices.ContainsFunc(station.Streams, endless) {
			return method.Refuse("a service time at %q has an infinite variance, which can make the mean wait of open jobs infinite", station.Name)
		}
	}
	return nil
}

func (s *solver) cost() method.Cost {
	const usualRounds, pairSeconds = 200, 40e-9
	cost, solves := productform.SchweitzerCost(s.demands), 1.0
	if s.linearize {
		cost = productform.LinearizerCost(s.demands)
		solves = 3*cost.Points + 1
	}
	for k, station := range s.Stations {
		if _, obstacle := s.StationType(k); obstacle != "" {
			streams := float64(len(station.Streams))
			cost.Seconds += solves * usualRounds * streams * (streams + float64(station.Servers)) * pairSeconds
		}
	}
	return method.Cost{Seconds: cost.Seconds, Bytes: cost.Bytes, Size: cost.Points, Of: "population vectors"}
}

// study names the family for the worst of the network's departures from product form.
func (s *solver) study() string {
	name, family := "schweitzer", "/means"
	if s.linearize {
		name = "linearizer"
	}
	if s.ChainsThat(false) != nil {
		return name + "/mixed"
	}
	for _, q := range s.queues {
		if len(q.levels) > 1 {
			return name + "/priorities"
		}
		for _, kind := range q.kinds {
			if kind.scv != 1 {
				family = "/general"
			}
		}
	}
	return name + family
}

func (s *solver) solve(ctx context.Context) (*method.Answer, error) {
	var misfits []productform.Misfit
	for _, q := range s.queues {
		misfits = append(misfits, q)
	}
	solution, err := productform.Approximate(ctx, s.demands, misfits, s.linearize, productform.Monitor{Progress: s.Progress})
	if err != nil {
		return nil, bcmp.AsRefusal(err)
	}
	throughput := make([]float64, len(s.Chains))
	for c, chain := range s.Chains {
		if throughput[c] = chain.Rate; chain.Closed {
			throughput[c] = solution.Throughput[s.columns[c]]
		}
	}
	waits := map[*network.Stream]float64{}
	for _, q := range s.queues {
		if err := s.checkStable(q); err != nil {
			return nil, err
		}
		for _, kind := range q.kinds {
			waits[&s.Streams[kind.stream]] = kind.wait
		}
	}
	means := s.MeansFromTimes(throughput, func(stream *network.Stream) network.Stay {
		mean := stream.Service.Mean()
		if wait, ok := waits[stream]; ok {
			return network.Stay{Waiting: wait, Serving: mean}
		}
		stretch := solution.Stretch[stream.Station][s.columns[stream.Chain]]
		return network.Stay{Waiting: mean * stretch.Waiting, Serving: mean * stretch.Serving, Busy: mean * stretch.Busy}
	})
	if s.Page != nil {
		s.explain(means)
	}
	return &method.Answer{Means: means, Notes: s.notes(), Tolerance: 1e-6}, nil
}

// checkStable reports open jobs to which closed ones of better priority leave too little of a station.
func (s *solver) checkStable(q *queue) error {
	for _, l := range q.levels {
		if l.openLoad == 0 || l.openLoad < l.free*(1-1e-6) {
			continue
		}
		name := s.Stations[q.station].Name
		return method.Unstable{Station: q.station, Load: max(1, l.openLoad/l.free), Why: fmt.Sprintf(
			"jobs of better priority leave %.3g%% of %q to the open jobs of priority %d, which need %.3g%%, "+
				"so their queue grows without limit. Lower their arrival rate, raise their priority, or give %q more servers or faster service.",
			100*l.free, name, l.priority, 100*l.openLoad, name)}
	}
	return nil
}
