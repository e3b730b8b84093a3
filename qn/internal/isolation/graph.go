package isolation

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/markov"
	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// graph is a routed network with its classes merged.
type graph struct {
	*network.Network
	nodes  []*node
	edges  map[[2]int]*edge
	visits []float64 // by stream: admitted visits per offered pass
	rounds int
}

// moments are the mean and the mean square of a time.
type moments struct{ first, second float64 }

func (m moments) variance() float64 { return max(0, m.second-m.first*m.first) }

func (m moments) scv() float64 {
	if m.first == 0 {
		return 1
	}
	return m.variance() / m.first / m.first
}

// node is a station. Visits in a row count as one, since the job keeps its place.
type node struct {
	*network.Station
	servers float64 // infinite at a delay with no capacity
	in, out []*edge
	outside []stream
	service moments

	arrivals stream  // all of them, at the rate that they have while none is blocked
	holding  moments // service and then blocking
	solution
}

// stream is a flow of jobs.
type stream struct{ rate, scv float64 }

// edge is the traffic between two stations, as it was when the first was last solved.
type edge struct {
	from, to    *node
	probability float64
	stream              // its scv leaves out the time blocked on this edge
	held        float64 // the mean number of servers that it blocks
}

func (s *node) blocks() bool { return s.Blocks && s.Capacity > 0 }

func (s *node) shared() bool {
	return !s.IsDelay() && s.Discipline.Symmetric()
}

func newGraph(n *network.Network) *graph {
	g := &graph{Network: n, edges: map[[2]int]*edge{}}
	for k := range n.Stations {
		s := &node{Station: &n.Stations[k], servers: float64(n.Stations[k].Servers)}
		if s.IsDelay() {
			if s.servers = float64(s.Capacity); s.Capacity == 0 {
				s.servers = math.Inf(1)
			}
		}
		g.nodes = append(g.nodes, s)
	}
	for _, s := range n.Streams {
		g.visits = append(g.visits, s.Visits)
		for _, hop := range s.Next {
			if hop.Stream == network.Out {
				continue
			}
			if key := [2]int{s.Station, n.Streams[hop.Stream].Station}; key[0] != key[1] && g.edges[key] == nil {
				e := &edge{from: g.nodes[key[0]], to: g.nodes[key[1]], stream: stream{scv: 1}}
				g.edges[key], e.from.out, e.to.in = e, append(e.from.out, e), append(e.to.in, e)
			}
		}
	}
	return g
}

// sorted returns the stations, each before those that its chosen edges lead to, except on a cycle. It returns one cycle too.
func (g *graph) sorted(chosen func(*edge) bool) (order, cycle []*node) {
	var path []*node
	finished := map[*node]bool{} // false while it is on the path
	var visit func(s *node)
	visit = func(s *node) {
		if done, seen := finished[s]; seen {
			if !done && cycle == nil {
				cycle = slices.Clone(path[slices.Index(path, s):])
			}
			return
		}
		finished[s], path = false, append(path, s)
		for _, e := range s.out {
			if chosen(e) {
				visit(e.to)
			}
		}
		finished[s], path, order = true, path[:len(path)-1], append(order, s)
	}
	for _, s := range g.nodes {
		visit(s)
	}
	slices.Reverse(order)
	return order, cycle
}

// fate returns the shares of the jobs on a hop that are admitted and lost. from is a station, or None for the outside.
func (g *graph) fate(from int, hop network.Hop) (admitted, lost float64) {
	to := g.Streams[hop.Stream].Station
	if s := g.nodes[to]; to != from && (from == network.None || !s.blocks()) && s.lost > 0 {
		return s.admitted, s.lost
	}
	return 1, 0
}

// follow solves the traffic equations with the present losses, which conserves the flow of every class exactly.
func (g *graph) follow(ctx context.Context) error {
	for c, chain := range g.Chains {
		var edges []markov.Edge // state 0 is the outside
		add := func(state, station int, hops []network.Hop) {
			for _, hop := range hops {
				admitted, lost := 0.0, 1.0
				if hop.Stream != network.Out {
					admitted, lost = g.fate(station, hop)
					edges = append(edges, markov.Edge{From: state, To: hop.Stream - chain.First + 1, Weight: hop.Probability * admitted})
				}
				if lost > 0 {
					edges = append(edges, markov.Edge{From: state, Weight: hop.Probability * lost})
				}
			}
		}
		add(0, network.None, chain.Entry)
		for i, s := range g.StreamsOf(c) {
			add(i+1, s.Station, s.Next)
		}
		weights, err := markov.Stationary(ctx, chain.End-chain.First+1, edges)
		if errors.Is(err, markov.ErrTangled) {
			return method.Inapplicable(err.Error())
		} else if err != nil {
			return err
		}
		copy(g.visits[chain.First:], weights[1:])
	}
	return nil
}

// merge sets each station's service time, routing and outside arrivals from its present mix of classes.
func (g *graph) merge() {
	for k, s := range g.nodes {
		var visits, leaving float64
		var sum moments
		for _, e := range s.out {
			e.probability = 0
		}
		for _, i := range s.Streams {
			service := g.Streams[i].Service
			rate, mean := g.Chains[g.Streams[i].Chain].Rate*g.visits[i], service.Mean()
			visits, sum = visits+rate, moments{sum.first + rate*mean, sum.second + rate*mean*mean*(1+service.SCV())}
			for _, hop := range g.Streams[i].Next {
				if hop.Stream == network.Out {
					leaving += rate * hop.Probability
				} else if e := g.edges[[2]int{k, g.Streams[hop.Stream].Station}]; e != nil {
					leaving, e.probability = leaving+rate*hop.Probability, e.probability+rate*hop.Probability
				}
			}
		}
		if s.outside = s.outside[:0]; leaving == 0 {
			continue
		}
		mean := sum.first / leaving // of a geometric number of visits
		s.service = moments{mean, sum.second/leaving + 2*mean*mean*(1-leaving/visits)}
		for _, e := range s.out {
			if e.probability /= leaving; g.rounds == 0 {
				e.rate = leaving * e.probability
			}
		}
	}
	for _, chain := range g.Chains {
		for _, hop := range chain.Entry {
			if hop.Stream != network.Out && chain.Rate > 0 {
				s, scv := g.nodes[g.Streams[hop.Stream].Station], 1.0
				if chain.Interarrival.Mean() > 0 {
					scv += hop.Probability * (chain.Interarrival.SCV() - 1)
				}
				s.outside = append(s.outside, stream{chain.Rate * hop.Probability, scv})
			}
		}
	}
}
