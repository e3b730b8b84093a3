package qn

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// saturation returns the limit of the chains' total throughput as all open rates, or all populations, grow in proportion.
func (n *Network) saturation(chains []int) (float64, error) {
	if leak := n.flowLeak(); leak != "" {
		return n.saturationWithLeak(leak)
	}
	closed, ranking := n.core.Chains[chains[0]].Closed, n.ranking()
	if ranking != nil && n.core.ChainsThat(true) != nil && len(n.core.Chains) > 1 {
		return 0, refuse(nil, "The saturation point does not follow from the mean service times, because %q serves by priority, and closed "+
			"jobs can starve others or be starved. Sweep the load to see where throughput levels off.", ranking[0])
	}
	for _, c := range chains {
		if n.core.Chains[c].Closed != closed {
			return 0, refuse(ErrUndefined, "Open and closed classes saturate in different ways, so a mixed network has no one saturation. "+
				"Name a class, as in saturation(%s).", n.core.ChainName(c))
		}
	}
	mix := make([]float64, len(n.core.Chains))
	for _, c := range n.core.ChainsThat(closed) {
		mix[c] = n.core.Chains[c].Rate + float64(n.core.Chains[c].Population)
	}
	if floats.Sum(mix) == 0 {
		for _, c := range n.core.ChainsThat(closed) {
			mix[c] = 1
		}
	}
	limit := n.openLimits
	if closed {
		limit = n.closedLimits
	}
	limits, err := limit(mix)
	if err != nil {
		return 0, err
	}
	if why := n.starvation(limits); why != "" {
		return 0, refuse(nil, "The saturation point does not follow from the mean service times, because %s. "+
			"Sweep the load to see where throughput levels off.", why)
	}
	total := 0.0
	for _, c := range chains {
		total += limits[c]
	}
	return total, nil
}

// saturationWithLeak knows only a lone queue with one visit, which ends up never idle.
func (n *Network) saturationWithLeak(leak string) (float64, error) {
	s := &n.core.Stations[n.core.Streams[0].Station]
	isLone := len(n.core.Streams) == 1 && n.core.Streams[0].Visits == 1
	if !isLone || s.Batch > 1 && s.Capacity > 0 || n.core.Features().Has(^network.Accounted) {
		return 0, refuse(nil, "The saturation point does not follow from the mean service times, because %s. Sweep the load to see where throughput levels off.", leak)
	}
	top, err := s.TopRate()
	if s.Capacity > 0 {
		top, err = s.Rate(float64(s.Capacity))
	}
	return top * float64(s.Batch) / n.core.Streams[0].Demand(), err
}

func (n *Network) openLimits(mix []float64) ([]float64, error) {
	_, load, err := n.busiest(mix)
	for c := range mix {
		mix[c] = network.Times(mix[c], 1/load)
	}
	return mix, err
}

// closedLimits shares the stations among huge populations in the given mix. Each chain's cycle is then all queueing,
// Σ demand × wait, and only saturated stations have a wait. The waits minimize a convex function, which is done
// one station at a time; with one chain, or one bottleneck, the first step is the answer.
func (n *Network) closedLimits(mix []float64) ([]float64, error) {
	demands, err := n.demandsOnSpare(mix)
	if err != nil {
		return nil, err
	}
	waits, cycle := make([]float64, len(demands)), make([]float64, len(mix))
	for range 200_000_000 / (100 + 50*len(demands)*len(mix)) {
		worst := 0.0
		for k, demand := range demands {
			if u := utilizationAt(mix, demand, cycle, 0); u > 1 || waits[k] > 0 {
				worst = max(worst, math.Abs(u-1))
				for c := range cycle {
					if cycle[c] -= waits[k] * demand[c]; cycle[c] < 1e-13*waits[k]*demand[c] {
						cycle[c] = 0
					}
				}
				waits[k] = saturatingWait(mix, demand, cycle)
				floats.AddScaled(cycle, waits[k], demand)
			}
		}
		if worst < 1e-12 {
			for c := range mix {
				mix[c] = network.Times(mix[c], 1/cycle[c])
			}
			return mix, nil
		}
	}
	return nil, refuse(ErrNotFixed, "The saturation point could not be found, because several stations are very nearly the bottleneck. Sweep the populations instead.")
}

// demandsOnSpare returns the queues' demands as shares of what open jobs leave them, busiest first. A chain that
// visits a queue with nothing to spare is stalled, and leaves the mix.
func (n *Network) demandsOnSpare(mix []float64) (demands [][]float64, err error) {
	stalled := make([]bool, len(mix))
	for k := range n.core.Stations {
		demand := make([]float64, len(mix))
		for c := range mix {
			demand[c] = network.Times(min(1, mix[c]), n.core.Demand(k, c))
		}
		if n.core.Stations[k].IsDelay() || floats.Sum(demand) == 0 {
			continue
		}
		top, err := n.core.Stations[k].TopRate()
		if err != nil {
			return nil, err
		}
		if spare := top - n.core.OpenLoad(k); spare > 0 {
			floats.Scale(1/spare, demand)
			demands = append(demands, demand)
			continue
		}
		for c, d := range demand {
			stalled[c] = stalled[c] || d > 0
		}
	}
	for c := range mix {
		if stalled[c] {
			mix[c] = 0
		}
	}
	slices.SortStableFunc(demands, func(a, b []float64) int { return cmp.Compare(floats.Dot(b, mix), floats.Dot(a, mix)) })
	return demands, nil
}

// utilizationAt returns a station's utilization when its wait is added to the chains' cycles.
func utilizationAt(mix, demand, cycle []float64, wait float64) float64 {
	u := 0.0
	for c, d := range demand {
		u += network.Times(mix[c]*d, 1/(cycle[c]+wait*d))
	}
	return u
}

// saturatingWait returns the wait that brings a station's utilization down to 1, or 0 if it needs none.
func saturatingWait(mix, demand, cycle []float64) float64 {
	if utilizationAt(mix, demand, cycle, 0) <= 1 {
		return 0
	}
	low, high := 0.0, floats.Sum(mix)
	for range 100 {
		if middle := (low + high) / 2; utilizationAt(mix, demand, cycle, middle) > 1 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
