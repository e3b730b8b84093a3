package simulation

import (
	"cmp"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// focus is what a run records besides the totals that give the means.
type focus struct {
	everyStation bool
	station      int // or None; its distribution of jobs and the times of its visits
	passes       bool
	event        *event
}

func (f focus) has(station int) bool {
	return station == network.None && f.passes || station != network.None && (f.everyStation || f.station == station)
}

// tally is what one replication has seen: sums over a length of time. For a transient state it is sums over a group of
// replications, and the length is their number.
type tally struct {
	length     float64
	passes     []network.Traffic // by chain
	visits     []network.Visit   // by stream
	timeWith   [][]float64       // by station and number of jobs; in ticks, as are the times of stays
	passTimes  []*stayTables     // by chain
	visitTimes []*stayTables     // by stream
	eventTime  float64
}

type stayTables struct{ wait, response *tailTable }

func (s *stays) frozen() *stayTables {
	if s == nil {
		return nil
	}
	return &stayTables{s.wait.frozen(), s.response.frozen()}
}

// settle brings every total up to the present.
func (e *engine) settle() {
	for i := range e.streams {
		e.streams[i].settle(e.now)
	}
	if e.watch != nil {
		e.watch.settle(e.now)
	}
}

// forget starts the totals afresh.
func (e *engine) forget() {
	e.settle()
	for i := range e.streams {
		e.streams[i].total = network.Visit{}
	}
	for c := range e.chains {
		e.chains[c].total = network.Traffic{}
	}
}

// record starts the totals afresh, and from now on keeps what is in focus too.
func (e *engine) record(f focus) {
	e.forget()
	for k := range e.stations {
		if st := &e.stations[k]; f.has(k) {
			st.timeWith, st.updated = make([]float64, st.present+1), e.now
			for _, i := range e.Stations[k].Streams {
				e.streams[i].stays = newStays(e.timeScale(e.Streams[i].Service.Mean())/e.clock.tick, e.clock.whole)
			}
		}
	}
	for c := range e.chains {
		if f.passes {
			shortest := never
			for _, s := range e.StreamsOf(c) {
				shortest = min(shortest, e.timeScale(s.Service.Mean()))
			}
			e.chains[c].stays = newStays(shortest/e.clock.tick, e.clock.whole)
		}
	}
	if f.event != nil {
		e.watchEvent(f.event)
	}
}

func (e *engine) watchEvent(of *event) {
	e.watch, e.signature = newWatch(e, of), 0
	for _, k := range of.stations {
		e.signature += e.stations[k].weight * uint64(e.stations[k].present)
	}
	e.watch.update(e)
}

// tally returns a copy of the totals, which cover the given length of time.
func (e *engine) tally(length float64) *tally {
	e.settle()
	t := &tally{length: length}
	for i := range e.streams {
		s := &e.streams[i]
		total := s.total
		if s.station.plain {
			total.Utilization = total.InService / float64(cmp.Or(e.Stations[s.station.timer].Servers, 1))
		}
		total.Queued *= e.clock.tick
		total.InService *= e.clock.tick
		total.Utilization *= e.clock.tick
		t.visits, t.visitTimes = append(t.visits, total), append(t.visitTimes, s.stays.frozen())
	}
	for c := range e.chains {
		t.passes, t.passTimes = append(t.passes, e.chains[c].total), append(t.passTimes, e.chains[c].stays.frozen())
	}
	for k := range e.stations {
		t.timeWith = append(t.timeWith, slices.Clone(e.stations[k].timeWith))
	}
	if e.watch != nil {
		t.eventTime = e.watch.time * e.clock.tick
	}
	return t
}

func scaledTraffic(t network.Traffic, by float64) network.Traffic {
	return network.Traffic{Offered: by * t.Offered, Admitted: by * t.Admitted, Completed: by * t.Completed, Lost: by * t.Lost}
}

// means pools some tallies.
func means(n *network.Network, tallies []*tally) network.Means {
	passes, visits, length := make([]network.Traffic, len(n.Chains)), make([]network.Visit, len(n.Streams)), 0.0
	for _, t := range tallies {
		length += t.length
		for c, traffic := range t.passes {
			passes[c] = passes[c].Plus(traffic)
		}
		for i, v := range t.visits {
			sum := &visits[i]
			sum.Traffic = sum.Plus(v.Traffic)
			sum.Queued, sum.InService, sum.Utilization = sum.Queued+v.Queued, sum.InService+v.InService, sum.Utilization+v.Utilization
		}
	}
	for c := range passes {
		passes[c] = scaledTraffic(passes[c], 1/length)
	}
	for i := range visits {
		v := &visits[i]
		v.Traffic = scaledTraffic(v.Traffic, 1/length)
		v.Queued, v.InService, v.Utilization = max(0, v.Queued/length), max(0, v.InService/length), max(0, v.Utilization/length)
	}
	return n.MeansFromCounts(passes, visits)
}
