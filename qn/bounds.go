package qn

import (
	"math"

	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// Interval is a range that a value is sure to lie in. High may be infinite.
type Interval struct{ Low, High float64 }

// Bound holds the throughput and response time of a class.
type Bound struct{ Throughput, Response Interval }

// Bounds is what can be said of one open or closed class without solving the network.
type Bounds struct {
	Class      string
	Bottleneck string // the queue that limits the class first; "" if it visits none
	// Knee is the population at which the light-load and heavy-load asymptotes of a closed class meet. It is 0 for an
	// open class, and when the throughput has no limit.
	Knee       float64
	Asymptotic Bound  // holds for any distributions
	Balanced   *Bound // tighter, from product form; nil when that does not hold or a speed depends on the load
}

// bounded is the features that the bounds hold for.
const bounded = network.PoissonJobs | network.RenewalArrivals | network.BatchArrivals | network.ClosedJobs |
	network.PlainStations | network.Speed | network.AnyPriorities

// Bounds returns the asymptotic bounds (Denning and Buzen, 1978) and balanced-job bounds (Zahorjan, Sevcik, Eager and
// Galler, 1982) of each class that has jobs of its own.
func (n *Network) Bounds() ([]Bounds, error) {
	if leak := n.flowLeak(); leak != "" {
		return nil, refuse(ErrNotFixed, "Bounds rest on flow balance, which does not fix the flows, because %s.", leak)
	}
	if obstacle := n.core.Obstacle(bounded); obstacle != "" {
		return nil, refuse(ErrNotFixed, "There are no bounds for this model, because %s.", obstacle)
	}
	if err := n.checkStable(); err != nil {
		return nil, err
	}
	if why := n.openStarvation(); why != "" {
		return nil, refuse(ErrNotFixed, "Bounds need a steady state, and there may be none, because %s.", why)
	}
	var all []Bounds
	for c, chain := range n.core.Chains {
		if chain.Closed && chain.Population == 0 {
			continue
		}
		p, err := n.profile(c)
		if err != nil {
			return nil, err
		}
		bounds := p.open
		if chain.Closed {
			bounds = p.closed
		}
		b := bounds()
		b.Class = n.core.ChainName(c)
		all = append(all, b)
	}
	if all == nil {
		return nil, refuse(ErrUndefined, "Every population is 0, so there is nothing to bound.")
	}
	return all, nil
}

// profile is a chain's demands, summed in the ways that bounds need.
type profile struct {
	*network.Chain
	alone, productForm, anySpeed bool // alone: no other chain has jobs
	closedJobs                   float64

	away       float64 // thinking, which is not response time
	delay      float64 // at other delay stations
	fastest    float64 // at queues, when nobody is in the way
	slowest    float64 // at queues, when everybody is
	queues     float64
	perServer  float64 // Σ demand / servers
	spread     float64 // Σ demand × (1 - 1/servers)
	crowded    float64 // Σ demand / (servers - open load)
	longest    float64 // the greatest demand / (top rate - open load)
	highLoad   float64 // the greatest open load per server
	bottleneck string
}

func (n *Network) profile(c int) (*profile, error) {
	core := n.core
	p := &profile{Chain: &core.Chains[c], alone: true, productForm: core.ProductFormObstacle() == ""}
	p.away = p.Think.Mean()
	for other, chain := range core.Chains {
		p.closedJobs += float64(chain.Population)
		p.alone = p.alone && (other == c || chain.Population == 0 && chain.Rate == 0)
	}
	for k := range core.Stations {
		s, demand := &core.Stations[k], core.Demand(k, c)
		switch {
		case k == p.Terminal:
			p.away += demand
		case s.IsDelay():
			p.delay += demand
		case demand > 0:
			if err := p.addQueue(core, k, demand); err != nil {
				return nil, err
			}
		}
	}
	return p, nil
}

func (p *profile) addQueue(n *network.Network, k int, demand float64) error {
	s, load := &n.Stations[k], n.OpenLoad(k)
	visitors, open := n.Visitors(k)
	speeds, err := extremes(s, visitors, open)
	if err != nil {
		return err
	}
	servers := float64(s.Servers)
	p.anySpeed = p.anySpeed || s.HasSpeed()
	p.queues++
	p.fastest += demand / speeds.fastestJob
	p.slowest += demand / speeds.slowestJob
	p.perServer += demand / servers
	p.spread += demand * (1 - 1/servers)
	p.crowded += demand / (servers - load)
	p.highLoad = max(p.highLoad, load/servers)
	longest := demand / (speeds.top - load)
	if !p.Closed {
		longest = load / speeds.top
	}
	if longest > p.longest || p.bottleneck == "" {
		p.longest, p.bottleneck = longest, s.Name
	}
	return nil
}

// speeds are the extremes of a station's rate, in all and for one job.
type speeds struct{ top, fastestJob, slowestJob float64 }

func extremes(s *network.Station, visitors int, open bool) (speeds, error) {
	const mostTried = 1_000_000
	if !s.HasSpeed() {
		return speeds{float64(s.Servers), 1, min(1, float64(s.Servers)/float64(visitors))}, nil
	}
	steady := max(s.Servers, len(s.Speed))
	if s.SpeedAt != nil && (open || visitors > mostTried) {
		return speeds{math.Inf(1), math.Inf(1), 0}, nil // a formula may do anything further out
	} else if s.SpeedAt != nil {
		steady = visitors
	}
	e := speeds{slowestJob: math.Inf(1)}
	for jobs := 1; jobs <= steady; jobs++ {
		rate, err := s.Rate(float64(jobs))
		if err != nil {
			return e, err
		}
		e.top, e.fastestJob = max(e.top, rate), max(e.fastestJob, rate/float64(jobs))
		if jobs == steady {
			jobs = max(jobs, visitors)
		}
		e.slowestJob = min(e.slowestJob, rate/float64(jobs))
	}
	return e, nil
}

func (p *profile) closed() Bounds {
	jobs, elsewhere := float64(p.Population), p.away+p.delay
	b := Bounds{Bottleneck: p.bottleneck}
	if p.longest > 0 {
		b.Knee = (elsewhere + p.fastest) / p.longest
	}
	// Both kinds of bound are worked out on the time per pass at queues.
	least, most := max(p.fastest, jobs*p.longest-elsewhere), math.Inf(1)
	if p.alone || p.productForm && p.highLoad == 0 {
		most = p.slowest
	}
	between := func(least, most float64) Bound {
		return Bound{Interval{jobs / (elsewhere + most), jobs / (elsewhere + least)}, Interval{p.delay + least, p.delay + most}}
	}
	b.Asymptotic = between(least, most)
	if !p.productForm || p.anySpeed || p.queues == 0 || p.highLoad > 0 && p.spread > 0 {
		return b
	}
	// A queue of c servers is no better than one server c times as fast, and no worse than that server followed by a
	// delay that makes up the difference.
	worst := p.spread + p.crowded + (p.closedJobs-1)*p.longest
	if p.alone {
		least = max(least, p.perServer+(jobs-1)*p.perServer/p.queues/(1+elsewhere/p.perServer))
		worst = p.spread + p.perServer + (jobs-1)*p.longest/(1+(elsewhere+p.spread)/(jobs*p.perServer))
	}
	balanced := between(least, max(least, min(most, worst)))
	b.Balanced = &balanced
	return b
}

func (p *profile) open() Bounds {
	between := func(least, most float64) Bound {
		return Bound{Interval{p.Rate, p.Rate}, Interval{p.delay + least, p.delay + most}}
	}
	b := Bounds{Bottleneck: p.bottleneck, Asymptotic: between(p.fastest, math.Inf(1))}
	if p.queues == 0 {
		b.Asymptotic = between(0, 0)
	} else if p.productForm && !p.anySpeed && p.closedJobs == 0 {
		least := max(p.fastest, p.perServer/(1-p.Rate*p.perServer/p.queues))
		balanced := between(least, max(least, p.spread+p.perServer/(1-p.highLoad)))
		b.Balanced = &balanced
	}
	return b
}
