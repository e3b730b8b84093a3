package qn

import (
	"cmp"
	"fmt"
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
		return 0, unknownSaturation(fmt.Sprintf("%q serves by priority, and closed jobs can starve others or be starved", ranking[0]))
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
		return 0, unknownSaturation(why)
	}
	total := 0.0
	for _, c := range chains {
		total += limits[c]
	}
	return total, nil
}

func unknownSaturation(why string) error {
	return refuse(nil, "The saturation point does not follow from the mean service times, because %s. "+
		"Sweep the load to see where throughput levels off.", why)
}

// saturationWithLeak knows only a lone queue with one visit, which ends up never idle.
func (n *Network) saturationWithLeak(leak string) (float64, error) {
	s := &n.core.Stations[n.core.Streams[0].Station]
	isLone := len(n.core.Streams) == 1 && n.core.Streams[0].Visits == 1
	if !isLone || s.Batch > 1 && s.Capacity > 0 || n.core.Features().Has(^network.Accounted) {
		return 0, unknownSaturation(leak)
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

// sharedQueue is a queue that closed chains compete for. Its lists are by chain.
type sharedQueue struct {
	demand []float64 // as a share of what open jobs leave it
	// exposure is a chain's waiting in a pass, for each unit of the queue's wait. Where service begins on arrival, a job is
	// slowed in proportion to its demand. In a line every visit waits alike, whatever its service time.
	exposure []float64
	isUneven bool // it is a line whose service times differ
}

// closedLimits shares the stations among huge populations in the given mix. Each chain's cycle is then all queueing,
// Σ exposure × wait, and only saturated stations have a wait. The waits are found one station at a time, which in product
// form minimizes a convex function; with one chain, or one bottleneck, the first step is the answer.
func (n *Network) closedLimits(mix []float64) ([]float64, error) {
	queues, err := n.sharedQueues(mix)
	if err != nil {
		return nil, err
	}
	waits, cycle := make([]float64, len(queues)), make([]float64, len(mix))
	for range 200_000_000 / (100 + 50*len(queues)*len(mix)) {
		worst := 0.0
		for k, q := range queues {
			if u := q.utilizationAt(mix, cycle, 0); u > 1 || waits[k] > 0 {
				worst = max(worst, math.Abs(u-1))
				for c := range cycle {
					if cycle[c] -= waits[k] * q.exposure[c]; cycle[c] < 1e-13*waits[k]*q.exposure[c] {
						cycle[c] = 0
					}
				}
				waits[k] = q.saturatingWait(mix, cycle)
				floats.AddScaled(cycle, waits[k], q.exposure)
			}
		}
		if worst < 1e-12 {
			for c := range mix {
				mix[c] = network.Times(mix[c], 1/cycle[c])
			}
			return mix, checkSharing(queues, waits)
		}
	}
	return nil, refuse(ErrNotFixed, "The saturation point could not be found, because several stations are very nearly the bottleneck. Sweep the populations instead.")
}

// checkSharing refuses several bottlenecks of which one is uneven, since the jobs need not then settle in one way.
func checkSharing(queues []sharedQueue, waits []float64) error {
	if len(queues) < 2 {
		return nil
	}
	bottlenecks, uneven, longest := 0, false, slices.Max(waits)
	for k, q := range queues {
		if waits[k] > 1e-9*longest {
			bottlenecks++
			uneven = uneven || q.isUneven
		}
	}
	if bottlenecks > 1 && uneven {
		return refuse(nil, "The saturation point does not follow from the mean service times, because classes share several "+
			"bottlenecks, and wait in one line with different service times. Sweep the populations instead.")
	}
	return nil
}

// sharedQueues returns the queues that the chains use, busiest first. A chain that visits a queue with nothing to spare
// is stalled, and leaves the mix.
func (n *Network) sharedQueues(mix []float64) (queues []sharedQueue, err error) {
	stalled := make([]bool, len(mix))
	for k := range n.core.Stations {
		s := &n.core.Stations[k]
		q := sharedQueue{demand: make([]float64, len(mix)), exposure: make([]float64, len(mix))}
		visitors := 0
		for _, i := range s.Streams {
			stream := &n.core.Streams[i]
			if mix[stream.Chain] == 0 {
				continue
			}
			if q.exposure[stream.Chain] == 0 {
				visitors++
			}
			q.demand[stream.Chain] += stream.Demand()
			q.exposure[stream.Chain] += stream.Visits
		}
		if s.IsDelay() || floats.Sum(q.demand) == 0 {
			continue
		}
		q.isUneven = s.Discipline.InOrder() && visitors > 1 && n.core.StationFeatures(k).Has(network.ServiceByClass)
		if !q.isUneven {
			q.exposure = q.demand
		}
		top, err := s.TopRate()
		if err != nil {
			return nil, err
		}
		if spare := top - n.core.OpenLoad(k); spare > 0 {
			floats.Scale(1/spare, q.demand)
			queues = append(queues, q)
			continue
		}
		for c, d := range q.demand {
			stalled[c] = stalled[c] || d > 0
		}
	}
	for c := range mix {
		if stalled[c] {
			mix[c] = 0
		}
	}
	slices.SortStableFunc(queues, func(a, b sharedQueue) int { return cmp.Compare(floats.Dot(b.demand, mix), floats.Dot(a.demand, mix)) })
	return queues, nil
}

// utilizationAt returns the queue's utilization when its wait is added to the chains' cycles.
func (q sharedQueue) utilizationAt(mix, cycle []float64, wait float64) float64 {
	u := 0.0
	for c, d := range q.demand {
		u += network.Times(mix[c]*d, 1/(cycle[c]+wait*q.exposure[c]))
	}
	return u
}

// saturatingWait returns the wait that brings the queue's utilization down to 1, or 0 if it needs none.
func (q sharedQueue) saturatingWait(mix, cycle []float64) float64 {
	if q.utilizationAt(mix, cycle, 0) <= 1 {
		return 0
	}
	low, high := 0.0, 0.0 // high is the wait that would do so by itself
	for c, d := range q.demand {
		high += network.Times(mix[c]*d, 1/q.exposure[c])
	}
	for range 100 {
		if middle := (low + high) / 2; q.utilizationAt(mix, cycle, middle) > 1 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
