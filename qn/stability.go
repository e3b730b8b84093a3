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
	case load <= 1/fullLoad && n.isClockwork():
		return true, nil
	case load > 1e9 && n.core.ArrivalsVary():
		load = math.Inf(1)
	}
	floats.Scale(1/load, rates)
	return false, &UnstableError{Station: n.stations.list[station], Load: load, Rate: total, sooner: n.unstableSooner(rates)}
}

// isClockwork reports whether nothing in an open network is left to chance.
func (n *Network) isClockwork() bool {
	isConstant := func(d dist.Distribution) bool { return d.SCV() == 0 || d.Mean() == 0 }
	for _, chain := range n.core.Chains {
		isOneSize := chain.Batch == nil || slices.Contains(chain.Batch, 1)
		if chain.Interarrival.Mean() == 0 || !isConstant(chain.Interarrival) || !isOneSize || len(chain.Entry) > 1 {
			return false
		}
	}
	return !slices.ContainsFunc(n.core.Streams, func(s network.Stream) bool {
		return !isConstant(s.Service) || len(s.Next) > 1 || s.Visits != 1
	})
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
