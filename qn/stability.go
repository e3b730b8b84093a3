package qn

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qnkernel/qnkernel/qn/dist"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// fullLoad is the load from which a station counts as saturated. A load of exactly 1 often rounds to just below.
const fullLoad = 1 - 1e-12

// busiest returns the station at which open chains with the given rates bring the most work for what it can do,
// and that load. It leaves out stations whose traffic may be thinned by loss.
func (n *Network) busiest(rates []float64) (station int, load float64, err error) {
	station = network.None
	thinned := n.core.Thinned()
	for k := range n.core.Stations {
		s := &n.core.Stations[k]
		work := n.workAt(k, rates)
		if s.IsDelay() || work == 0 || thinned[k] {
			continue
		}
		top, err := s.TopRate()
		if err != nil {
			return 0, 0, err
		}
		if top *= float64(s.Batch); work/top > load {
			station, load = k, work/top
		}
	}
	return station, load, nil
}

// workAt returns the work that chains with the given rates bring to a station, if none of it is lost.
func (n *Network) workAt(station int, rates []float64) (work float64) {
	for _, i := range n.core.Stations[station].Streams {
		stream := &n.core.Streams[i]
		work += network.Times(rates[stream.Chain], stream.Demand())
	}
	return work
}

// checkStable returns an UnstableError if open jobs pile up without limit. Closed jobs cannot cause that.
func (n *Network) checkStable() error {
	_, err := n.checkLoads()
	return err
}

// checkLoads is checkStable, and also reports a model that is stable with a load of exactly 1. It says nothing of one
// with a feature that may lighten a load, which is for the method that handles the feature to judge.
func (n *Network) checkLoads() (atFullLoad bool, err error) {
	rates, total := make([]float64, len(n.core.Chains)), 0.0
	for c, chain := range n.core.Chains {
		if rates[c], err = chain.LastRate(); err != nil {
			return false, err
		}
		total += rates[c]
	}
	station, load, err := n.busiest(rates)
	switch {
	case err != nil || load < fullLoad || n.core.Features().Has(^network.Accounted):
		return false, err
	case load <= 1/fullLoad && n.bearsFullLoad(rates):
		return true, nil
	case load > 1e9 && n.core.ArrivalsVary():
		load = math.Inf(1)
	}
	floats.Scale(1/load, rates)
	return false, &UnstableError{Station: n.stations.list[station], Load: load, Rate: total, sooner: n.unstableSooner(rates)}
}

// bearsFullLoad reports whether the queues whose load is exactly 1 may be stable. Any chance in the work that comes to such
// a queue makes it a random walk, and it keeps for ever the longest delay that a job has ever had on its way there.
func (n *Network) bearsFullLoad(rates []float64) bool {
	routed, _, err := n.core.WithPath()
	if err != nil {
		return false
	}
	for k := range routed.Stations {
		s := &routed.Stations[k]
		if top, _ := s.TopRate(); s.IsDelay() || n.workAt(k, rates) < fullLoad*top*float64(s.Batch) {
			continue
		}
		for _, i := range s.Streams {
			if !isClockwork(routed, i) {
				return false
			}
		}
	}
	return true
}

// isClockwork reports whether a stream brings a constant amount of work at constant intervals, after a bounded time.
func isClockwork(n *network.Network, stream int) bool {
	s := &n.Streams[stream]
	chain := &n.Chains[s.Chain]
	isOneSize := chain.Batch == nil || slices.Contains(chain.Batch, 1)
	isRegular := chain.Interarrival.Mean() > 0 && chain.Interarrival.SCV() == 0 && isOneSize
	if !isRegular || s.Service.SCV() > 0 || math.Abs(s.Visits-1) > sumTolerance {
		return false
	}
	leadsThere := map[int]bool{stream: true}
	for found := true; found; {
		found = false
		for i := chain.End - 1; i >= chain.First; i-- {
			if !leadsThere[i] && slices.ContainsFunc(n.Streams[i].Next, func(h network.Hop) bool { return leadsThere[h.Stream] }) {
				if !isBounded(n.Streams[i].Service) {
					return false
				}
				leadsThere[i], found = true, true
			}
		}
	}
	return !slices.ContainsFunc(s.Next, func(h network.Hop) bool { return leadsThere[h.Stream] })
}

func isBounded(d dist.Distribution) bool {
	family, _ := d.Family()
	return d.Mean() == 0 || d.SCV() == 0 || family == "uniform" || family == "empirical"
}

// unstableSooner says, as a clause, why the network may be unstable below the rates at which its busiest queue is fully
// loaded. It is "" if those are its limit.
func (n *Network) unstableSooner(rates []float64) string {
	if blocking := n.core.Obstacle(^network.Blocking); blocking != "" {
		return blocking
	}
	for k, thinned := range n.core.Thinned() {
		s := &n.core.Stations[k]
		if !thinned || s.IsDelay() || s.Capacity > 0 || s.Patience.Mean() > 0 {
			continue
		}
		if top, _ := s.TopRate(); n.workAt(k, rates) > top*float64(s.Batch) {
			return fmt.Sprintf("what is lost before %q decides whether that is overloaded first", s.Name)
		}
	}
	return cmp.Or(n.starvedByClosed(), n.starvation(rates))
}

// flowLeak says why the flows may not be those of the traffic equations, or "" when they are.
func (n *Network) flowLeak() string { return n.core.Obstacle(network.Conserving) }
