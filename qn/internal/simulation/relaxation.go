package simulation

import (
	"cmp"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// A queue whose drift is small beside its noise forgets its start so slowly that the rise passes for a steady state. No
// test on the run can be relied on to see that, so the warm-up lasts at least as long as theory says.

// relaxation returns the queue that is slowest to forget its start, and how long it takes.
func (m *model) relaxation() (station int, time float64) {
	consider := func(k int, own float64) {
		if own > time {
			station, time = k, own
		}
	}
	thinned := m.Thinned()
	for k := range m.Stations {
		if s := &m.Stations[k]; isSteadyQueue(s) && (!thinned[k] || s.Capacity > 0) && !m.ArrivalsVary() {
			consider(k, m.openRelaxation(k))
		}
	}
	for _, c := range m.ChainsThat(true) {
		consider(m.closedRelaxation(c))
	}
	return station, time
}

func isSteadyQueue(s *network.Station) bool {
	return !s.IsDelay() && !s.HasSpeed() && s.Patience.Mean() == 0
}

// brownianRelaxation returns the time in which the mean of a reflected Brownian motion makes about 95% of its way. That is
// 2σ²/d² with the variance σ² and the drift d (Abate and Whitt, 1987), or between barriers w apart three times 2w²/π²σ².
func brownianRelaxation(variance, drift, width float64) float64 {
	if variance == 0 {
		return 0
	}
	return min(2*variance/(drift*drift), 6*width*width/(math.Pi*math.Pi*variance))
}

// mostSCV stands in for an infinite variance.
const mostSCV = 100

// openRelaxation follows the work at a queue: σ² = Σ λ E[S]² (scv of arrivals + scv of service), and d = servers − Σ λ E[S].
func (m *model) openRelaxation(k int) float64 {
	s := &m.Stations[k]
	variance, rate := 0.0, 0.0
	for _, i := range s.Streams {
		stream := &m.Streams[i]
		chain := &m.Chains[stream.Chain]
		arrivalSCV := chain.BatchSize()
		if !chain.Interarrival.IsExponential() {
			arrivalSCV *= chain.Interarrival.SCV()
		}
		variance += chain.Rate * stream.Demand() * stream.Service.Mean() * min(mostSCV, arrivalSCV+stream.Service.SCV())
		rate += chain.Rate * stream.Visits
	}
	load, room := m.OpenLoad(k), math.Inf(1)
	if s.Capacity > 0 {
		room = float64(s.Capacity-s.Servers) * load / rate
	}
	return brownianRelaxation(variance, float64(s.Servers*s.Batch)-load, room)
}

// closedRelaxation follows the jobs beyond the knee, which wander between a chain's two slowest queues. Each of those
// passes jobs on at a rate 1/D, with the variance scv/D.
func (m *model) closedRelaxation(c int) (station int, time float64) {
	type queue struct {
		station     int
		demand, scv float64 // the demand is on one server
	}
	byStation := map[int]*queue{}
	var queues []*queue
	cycle, routingSCV := m.Chains[c].Think.Mean(), 0.0
	for _, s := range m.StreamsOf(c) {
		cycle += s.Demand()
		if len(s.Next) > 1 {
			routingSCV = 1
		}
		at := &m.Stations[s.Station]
		if !isSteadyQueue(at) || at.Capacity > 0 || s.Demand() == 0 {
			continue
		}
		if byStation[s.Station] == nil {
			byStation[s.Station] = &queue{station: s.Station}
			queues = append(queues, byStation[s.Station])
		}
		q := byStation[s.Station]
		q.demand += s.Demand() / float64(at.Servers*at.Batch)
		q.scv = max(q.scv, min(mostSCV, s.Service.SCV()))
	}
	if len(queues) < 2 {
		return network.None, 0
	}
	slices.SortStableFunc(queues, func(a, b *queue) int { return cmp.Compare(b.demand, a.demand) })
	slowest, next := queues[0], queues[1]
	variance := (slowest.scv+routingSCV)/slowest.demand + next.scv/next.demand
	crowd := max(0, float64(m.Chains[c].Population)-cycle/slowest.demand)
	return slowest.station, brownianRelaxation(variance, 1/next.demand-1/slowest.demand, crowd)
}
