package network

import "github.com/qnkernel/qnkernel/qn/dist"

// Features returns what the network uses. A thing counts only where it has an effect: a discipline where jobs can wait,
// a capacity that can be reached.
func (n *Network) Features() Features {
	var used Features
	for c := range n.Chains {
		used |= n.chainFeatures(c)
	}
	for k := range n.Stations {
		used |= n.StationFeatures(k)
	}
	return used
}

func (f Features) onlyIf(used bool) Features {
	if used {
		return f
	}
	return 0
}

// timeFeature returns the given feature for a time that is not exponential.
func timeFeature(d dist.Distribution, general Features) Features {
	if d.IsExponential() {
		return 0
	}
	if family, _ := d.Family(); !isIndependent(family) {
		return Unclassified
	}
	return general
}

func (n *Network) chainFeatures(c int) Features {
	chain := &n.Chains[c]
	return OpenClass.onlyIf(!chain.Closed) |
		ClosedClass.onlyIf(chain.Closed) |
		timeFeature(chain.Interarrival, RenewalArrivals) |
		BatchArrivals.onlyIf(chain.Batch != nil) |
		RateByLoad.onlyIf(chain.RateAt != nil) |
		Thinking.onlyIf(chain.Think.Mean() > 0) |
		timeFeature(chain.Think, GeneralThinking) |
		ClassSwitching.onlyIf(len(chain.Classes) > 1)
}

// StationFeatures returns what one station uses.
func (n *Network) StationFeatures(k int) Features {
	s := &n.Stations[k]
	if len(s.Streams) == 0 {
		return 0
	}
	overflows := s.Capacity > 0 && n.Overflows(k)
	used := FiniteCapacity.onlyIf(overflows) |
		Blocking.onlyIf(overflows && s.Blocks && len(s.Streams) < len(n.Streams)) |
		BatchService.onlyIf(s.Batch > 1) |
		Speed.onlyIf(s.HasSpeed()) |
		Delay.onlyIf(s.IsDelay()) |
		SeveralServers.onlyIf(s.Servers > 1)
	firstMean := n.Streams[s.Streams[0]].Service.Mean()
	for _, i := range s.Streams {
		service := &n.Streams[i].Service
		used |= timeFeature(*service, GeneralService) | ServiceByClass.onlyIf(service.Mean() != firstMean)
	}
	if s.Capacity != s.Servers || s.Capacity == 0 {
		used |= n.lineFeatures(k)
	}
	return used
}

// lineFeatures returns what matters only to jobs that wait.
func (n *Network) lineFeatures(k int) Features {
	if !n.Queues(k) {
		return 0
	}
	s := &n.Stations[k]
	order := s.Discipline.traits().feature
	if s.Discipline.ByPriority() && !n.prioritiesDiffer(s) {
		order = FirstCome
	}
	return order | Patience.onlyIf(s.Patience.Mean() > 0) | timeFeature(s.Patience, GeneralPatience)
}

// prioritiesDiffer leaves out closed classes that have no jobs.
func (n *Network) prioritiesDiffer(s *Station) bool {
	seen := None
	for _, i := range s.Streams {
		stream := &n.Streams[i]
		if chain := &n.Chains[stream.Chain]; chain.Closed && chain.Population == 0 {
			continue
		}
		priority := n.Classes[stream.Class].Priority
		if seen != None && priority != seen {
			return true
		}
		seen = priority
	}
	return false
}
