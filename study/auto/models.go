package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

// shape is a kind of random network.
type shape struct {
	name string
	draw func(d drawer) qn.Model
}

var shapes = []shape{
	{"open lines of 2–5 stations", drawer.openLine},
	{"lines with finite buffers, blocking or loss", drawer.bufferedLine},
	{"closed lines of 2–8 jobs", drawer.closedLine},
	{"single queues of 1–6 servers, some with a capacity", drawer.singleQueue},
	{"open networks with feedback, 1–3 classes and any discipline", drawer.openNetwork},
	{"closed networks with think times, 1–3 classes and any discipline", drawer.closedNetwork},
}

// drawer draws one model. Its times are all of one kind, or else mixed.
type drawer struct {
	*rand.Rand
	kind int
}

const (
	constant = iota
	nearConstant
	heavyTailed
	everyday
	mixed
	kinds
)

func (d drawer) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d drawer) time(mean float64) dist.Distribution {
	kind := d.kind
	if kind == mixed {
		kind = d.IntN(mixed)
	}
	spread := d.between(0.05, 0.4)
	options := [][]dist.Distribution{
		constant:     {dist.Deterministic(mean)},
		nearConstant: {dist.Uniform(mean*(1-spread), mean*(1+spread)), dist.Lognormal(mean, spread*spread/2), dist.Weibull(mean, 2/spread)},
		heavyTailed:  {dist.Pareto(mean, d.between(2.5, 4)), dist.Lognormal(mean, d.between(2, 6)), dist.Weibull(mean, d.between(0.5, 0.8))},
		everyday: {
			dist.Exponential(mean), dist.Erlang(3, mean), dist.Lognormal(mean, d.between(0.3, 2)), dist.Uniform(0.4*mean, 1.6*mean),
			dist.Gamma(mean, d.between(0.3, 3)), dist.Hyperexponential(mean, d.between(1.5, 5)),
		},
	}[kind]
	return options[d.IntN(len(options))]
}

// arrivals are Poisson in one model of three.
func (d drawer) arrivals(name string, rate float64) qn.Class {
	if d.IntN(3) == 0 {
		return qn.Class{Name: name, At: "s0", Rate: rate}
	}
	return qn.Class{Name: name, At: "s0", Interarrival: d.time(1 / rate)}
}

func stationName(k, count int) string {
	if k == count {
		return qn.Out
	}
	return fmt.Sprint("s", k)
}

// line has times in hundredths, as people write them, so that constant ones can tie.
func (d drawer) line(class qn.Class, mostLoad float64) qn.Model {
	m := qn.Model{Classes: []qn.Class{class}}
	count := 2 + d.IntN(4)
	for k := range count {
		mean := math.Round(100*d.between(0.5, mostLoad)) / 100
		m.Stations = append(m.Stations, qn.Station{Name: stationName(k, count), Service: qn.All(d.time(mean))})
		m.Routes = append(m.Routes, qn.Route{From: stationName(k, count), To: stationName(k+1, count), Probability: 1})
	}
	return m
}

func (d drawer) openLine() qn.Model { return d.line(d.arrivals("jobs", 1), 0.9) }

func (d drawer) bufferedLine() qn.Model {
	m := d.line(d.arrivals("jobs", 1), 0.95)
	for k := range m.Stations {
		m.Stations[k].Capacity = 1 + d.IntN(5)
		m.Stations[k].Blocks = k > 0 && d.IntN(4) > 0
	}
	return m
}

func (d drawer) closedLine() qn.Model {
	return d.line(qn.Class{Name: "jobs", Kind: qn.Closed, At: "s0", Population: 2 + d.IntN(7)}, 1)
}

func (d drawer) singleQueue() qn.Model {
	s := qn.Station{Name: "s0", Servers: 1 + d.IntN(6)}
	load := d.between(0.4, 0.9)
	if d.IntN(2) == 0 {
		s.Capacity, load = s.Servers+d.IntN(6), d.between(0.6, 1.2)
	}
	s.Service = qn.All(d.time(load * float64(s.Servers)))
	return qn.Model{Classes: []qn.Class{d.arrivals("jobs", 1)}, Stations: []qn.Station{s}}
}

// network is a line that a job goes round again with some probability. Each class brings its share of each station's load.
func (d drawer) network(classes []qn.Class) qn.Model {
	m := qn.Model{Classes: classes}
	count, again := 2+d.IntN(3), float64(d.IntN(2))*d.between(0.1, 0.5)
	disciplines := []qn.Discipline{qn.FCFS, qn.FCFS, qn.FCFS, qn.PS, qn.Priority, qn.Preemptive}
	for k := range count {
		s := qn.Station{Name: stationName(k, count), Servers: max(1, d.IntN(4)), Service: qn.ByClass[dist.Distribution]{}}
		s.Discipline = disciplines[d.IntN(len(disciplines))]
		for _, class := range classes {
			s.Service[class.Name] = d.time(d.between(0.3, 0.85) * float64(s.Servers) * (1 - again))
		}
		m.Stations = append(m.Stations, s)
		m.Routes = append(m.Routes, qn.Route{From: s.Name, To: stationName(k+1, count), Probability: 1})
	}
	m.Routes[count-1].Probability = 1 - again
	m.Routes = append(m.Routes, qn.Route{From: stationName(count-1, count), To: "s0", Probability: again})
	return m
}

func (d drawer) openNetwork() qn.Model {
	classes := make([]qn.Class, 1+d.IntN(3))
	for r := range classes {
		classes[r] = d.arrivals(fmt.Sprint("c", r), 1/float64(len(classes)))
		classes[r].Priority = r + 1
	}
	return d.network(classes)
}

func (d drawer) closedNetwork() qn.Model {
	classes := make([]qn.Class, 1+d.IntN(3))
	for r := range classes {
		classes[r] = qn.Class{Name: fmt.Sprint("c", r), Kind: qn.Closed, At: "s0", Priority: r + 1, Population: 2 + d.IntN(5)}
		classes[r].Think = d.time(d.between(2, 12))
	}
	return d.network(classes)
}
