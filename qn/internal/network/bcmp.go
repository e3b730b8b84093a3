package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// ProductFormObstacle says why the network is not of product form (Baskett, Chandy, Muntz and Palacios, 1975), as a
// clause that names the station or class. It is "" when the network is.
func (n *Network) ProductFormObstacle() string {
	for c := range n.Chains {
		if obstacle := n.ArrivalObstacle(c); obstacle != "" {
			return obstacle
		}
	}
	for k := range n.Stations {
		if _, obstacle := n.StationType(k); obstacle != "" {
			return obstacle
		}
	}
	if n.ArrivalsVary() {
		for c, chain := range n.Chains {
			if chain.Population > 0 && chain.Think.Mean() > 0 {
				return fmt.Sprintf("an arrival rate depends on n, which changes as jobs of %q go off to think", n.ChainName(c))
			}
		}
	}
	return ""
}

// ArrivalObstacle says why a chain's arrivals are not single and memoryless, or "" when they are or it has none.
func (n *Network) ArrivalObstacle(c int) string { return n.chainObstacle(c, ProductForm) }

// StationType says which of the BCMP types a station is, or else what keeps it from being one.
func (n *Network) StationType(k int) (kind, obstacle string) {
	s := &n.Stations[k]
	if len(s.Streams) == 0 {
		return "never visited", ""
	}
	if obstacle := n.stationObstacle(k, ProductForm|AnyPriorities); obstacle != "" {
		return "", obstacle
	}
	switch {
	case s.IsDelay():
		return "a server for every job, which allows any service time", ""
	case s.Discipline == PS:
		return "processor sharing, which allows any service time", ""
	case s.Discipline == LCFSPR && n.staysAt(k) != None && n.Queues(k):
		return "", fmt.Sprintf("%q is lcfspr, and a job of %q takes the server back the moment that it finishes", s.Name, n.ChainName(n.staysAt(k)))
	case s.Discipline == LCFSPR:
		return "last come, first served with preemption, which allows any service time", ""
	case s.Discipline.InOrder():
		obstacle = n.firstComeObstacle(s)
	default:
		obstacle = fmt.Sprintf("%q has discipline=%s", s.Name, s.Discipline)
	}
	switch {
	case obstacle == "":
		return "first come, first served, with one exponential service time for all its jobs", ""
	case !n.Queues(k):
		return "enough servers that no job ever waits, which allows any service time", ""
	}
	return "", obstacle
}

// staysAt returns a closed chain whose jobs never leave a station at which jobs differ in class, or None.
func (n *Network) staysAt(k int) int {
	streams := n.Stations[k].Streams
	if len(streams) == 1 {
		return None
	}
	for _, i := range streams {
		c := n.Streams[i].Chain
		if chain := &n.Chains[c]; chain.Population > 0 && chain.Think.Mean() == 0 && i == chain.First &&
			!slices.ContainsFunc(n.StreamsOf(c), func(s Stream) bool { return s.Station != k }) {
			return c
		}
	}
	return None
}

func (n *Network) firstComeObstacle(s *Station) string {
	var first *Stream
	for _, i := range s.Streams {
		stream := &n.Streams[i]
		if chain := &n.Chains[stream.Chain]; chain.Closed && chain.Population == 0 {
			continue
		}
		if first == nil {
			first = stream
		}
		a, b := n.Classes[first.Class], n.Classes[stream.Class]
		switch {
		case s.Discipline.ByPriority() && a.Priority != b.Priority:
			return fmt.Sprintf("%q serves %q and %q by priority", s.Name, a.Name, b.Name)
		case !stream.Service.IsExponential():
			return fmt.Sprintf("%q is first come, first served (fcfs), and its service time %v is not exponential; "+
				"discipline=ps would allow it", s.Name, stream.Service)
		case math.Abs(stream.Service.Mean()-first.Service.Mean()) > 1e-12*first.Service.Mean():
			return fmt.Sprintf("%q is first come, first served (fcfs), and its mean service time is %.6g for %q but %.6g for %q; "+
				"discipline=ps would allow that", s.Name, first.Service.Mean(), a.Name, stream.Service.Mean(), b.Name)
		}
	}
	return ""
}

// FlowObstacle says why jobs may not all pass through a station one at a time, or "" when they do.
func (n *Network) FlowObstacle(k int) string { return n.stationObstacle(k, Conserving) }

// Misfits returns a sentence that names the first thing which is not of product form and counts the other such stations, or "".
func (n *Network) Misfits() string {
	first, others := "", 0
	for c := range n.Chains {
		first = cmp.Or(first, n.ArrivalObstacle(c))
	}
	for k := range n.Stations {
		if _, obstacle := n.StationType(k); obstacle != "" && first == "" {
			first, _, _ = strings.Cut(obstacle, "; discipline=ps")
		} else if obstacle != "" {
			others++
		}
	}
	switch {
	case first == "":
		return ""
	case others == 1:
		first += ", and one more station breaks it too"
	case others > 1:
		first += fmt.Sprintf(", and %d more stations break it too", others)
	}
	return "Product form fails because " + first + "."
}
