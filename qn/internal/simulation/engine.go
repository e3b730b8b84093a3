package simulation

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/qn/dist"
	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

var errCrowded = errors.New("too many jobs")

// engine plays out one replication, event by event.
type engine struct {
	*model
	pool
	stations   []station
	streams    []stream
	chains     []chain
	generators []*generator

	now       float64 // in ticks, as are all its times
	events    int64
	err       error
	calendar  calendar // stations, then patience, then chains, so that at one instant room is made before it is wanted
	impatient jobHeap
	returning line // jobs on their way back to the station that they have just left
	landing   line // jobs on their way to another, in a model where events can be simultaneous
	present   int

	patienceTimer int
	varying       []*chain
	rated         int // the number of jobs that the varying rates were last set for

	signature uint64 // of the numbers of jobs at the watched stations
	watch     *watch
	stuck     []*station
	searches  int64
}

func newEngine(m *model) *engine {
	e := &engine{
		model: m, stations: make([]station, len(m.Stations)), streams: make([]stream, len(m.Streams)), chains: make([]chain, len(m.Chains)),
		calendar: newCalendar(len(m.Stations) + 1 + len(m.Chains)), patienceTimer: len(m.Stations),
	}
	for k := range m.Stations {
		e.setUpStation(k)
	}
	for c := range m.Chains {
		e.setUpChain(c)
	}
	return e
}

func (e *engine) setUpStation(k int) {
	from, st := &e.Stations[k], &e.stations[k]
	priorities := e.Priorities(from)
	*st = station{
		timer: k, servers: cmp.Or(from.Servers, math.MaxInt), capacity: cmp.Or(from.Capacity, math.MaxInt), batchSize: from.Batch,
		discipline: from.Discipline, blocks: from.Blocks,
	}
	st.waiting, st.finishing = append(st.oneLine[:], make([]line, max(0, len(priorities)-1))...), st.oneJob[:0]
	if from.IsDelay() {
		st.discipline = network.FCFS
	}
	st.plain = st.discipline != network.PS && !from.HasSpeed() && from.Batch == 1
	st.preempts = st.discipline.Preempts()
	if st.preempts {
		st.active = make([]line, len(st.waiting))
	}
	if st.discipline == network.LCFSPR {
		st.victims = &generator{}
		st.victims.name("victim", from.Name)
		e.generators = append(e.generators, st.victims)
	}
	if from.HasSpeed() {
		st.speed = &curve{lock: &e.formulas, first: 1, formula: func(jobs float64) (float64, error) {
			rate, err := from.Rate(jobs)
			return rate / min(jobs, float64(from.Servers)), err
		}}
	}
	if from.Patience.Mean() > 0 {
		st.patience = &times{}
		st.patience.setUp(from.Patience, e.clock, "patience", from.Name)
		e.generators = append(e.generators, &st.patience.generator)
	}
	for _, i := range from.Streams {
		source, s := &e.Streams[i], &e.streams[i]
		s.station, s.chain, s.inResponse = st, &e.chains[source.Chain], k != e.Chains[source.Chain].Terminal
		s.rank = max(0, slices.Index(priorities, e.Classes[source.Class].Priority))
		chain, class := e.ChainName(source.Chain), e.Classes[source.Class].Name
		s.service.setUp(source.Service, e.clock, "service", from.Name, chain, class)
		s.onward.setUp(source.Next, e.streams, "route", from.Name, chain, class)
		e.generators = append(e.generators, &s.service.generator, &s.onward.generator)
	}
}

func (e *engine) setUpChain(index int) {
	from, c, name := &e.Chains[index], &e.chains[index], e.ChainName(index)
	c.timer, c.closed, c.goesStraightBack = e.patienceTimer+1+index, from.Closed, from.Closed && from.Think.Mean() == 0
	outside := from.Interarrival
	switch {
	case from.Closed:
		outside = from.Think
	case from.RateAt != nil:
		c.rateAt, e.varying = &curve{formula: from.RateAt, lock: &e.formulas}, append(e.varying, c)
	case outside.Mean() == 0 && from.Rate > 0:
		outside = dist.Exponential(from.BatchSize() / from.Rate)
	}
	c.outside.setUp(outside, e.clock, "outside", name)
	c.entry.setUp(from.Entry, e.streams, "entry", name)
	if c.batchSizes.setUp([]float64{1}, "batch", name); from.Batch != nil {
		c.batchSizes.setUp(from.Batch, "batch", name)
	}
	e.generators = append(e.generators, &c.outside.generator, &c.entry.generator, &c.batchSizes.generator)
}

func (e *engine) fail(err error) { e.err = cmp.Or(e.err, err) }

// begin starts a replication on an engine with no jobs.
func (e *engine) begin(replication int) {
	e.now, e.rated = 0, -1
	for _, g := range e.generators {
		g.seed(e.Seed, uint64(replication))
	}
	for index := range e.chains {
		c := &e.chains[index]
		if !c.closed && (c.rateAt != nil || c.outside.mean > 0) {
			e.awaitArrival(c)
		}
		for range e.Chains[index].Population {
			e.place(c, index)
		}
	}
	e.observe()
}

// place starts a closed job where its passes start, if there is room. For a steady state any start will do, and jobs
// that think reach it sooner by starting with that.
func (e *engine) place(c *chain, index int) {
	j := e.newJob()
	if j.bound = nil; !c.goesStraightBack {
		if s := c.entry.next().to; e.Transient && s != nil && !s.station.isFull() {
			e.startPass(j, s)
		} else {
			e.goOutside(j, c)
		}
		return
	}
	s := c.firstStop()
	for i := e.Chains[index].First; s.station.isFull() && i < e.Chains[index].End && !e.Transient; i++ {
		s = &e.streams[i]
	}
	if s.station.isFull() {
		e.fail(method.Refuse("the jobs of %q cannot all start, since the capacity of %q leaves no room and they have no think time",
			e.ChainName(index), e.Stations[s.station.timer].Name))
		return
	}
	e.startPass(j, s)
}

// advance handles the events up to a time, and reports whether it got there within the given number of them.
func (e *engine) advance(until float64, mostEvents int64) bool {
	for stop := e.events + mostEvents; e.err == nil; e.events++ {
		timer, at := e.calendar.next()
		if at > until {
			e.now = until
			return true
		}
		if e.events >= stop {
			break
		}
		switch e.now = at; {
		case timer < e.patienceTimer:
			st := &e.stations[timer]
			if e.complete(st); st.held > 0 {
				e.checkDeadlock(st)
			}
			if e.landing.first != nil {
				e.landWhenDue()
			}
		case timer == e.patienceTimer:
			e.abandon()
		case e.chains[timer-e.patienceTimer-1].closed:
			e.finishThinking(&e.chains[timer-e.patienceTimer-1])
		default:
			e.arrive(&e.chains[timer-e.patienceTimer-1])
		}
		e.observe()
	}
	return false
}

// observe follows each event.
func (e *engine) observe() {
	if e.varying != nil && e.rated != e.present {
		e.followLoad()
	}
	if e.watch != nil && e.watch.signature != e.signature {
		e.watch.update(e)
	}
}

// empty takes every job away, for the next replication.
func (e *engine) empty() {
	releaseAll := func(l *line) {
		for j := l.take(); j != nil; j = l.take() {
			e.release(j)
		}
	}
	for k := range e.stations {
		st := &e.stations[k]
		for _, j := range st.finishing {
			if st.batchSize > 1 {
				releaseAll(&j.batch.followers)
				e.releaseBatch(j.batch)
			}
			e.release(j.job)
		}
		for rank := range st.waiting {
			releaseAll(&st.waiting[rank])
		}
		releaseAll(&st.blocked)
		clear(st.active)
		st.finishing, st.heldFor, st.filling = st.finishing[:0], st.heldFor[:0], nil
		st.present, st.serving, st.working, st.held, st.updated = 0, 0, 0, 0, 0
		e.finishTime(st, never)
	}
	for i := range e.streams {
		s := &e.streams[i]
		s.waiting, s.serving, s.updated = 0, 0, 0
	}
	for index := range e.chains {
		c := &e.chains[index]
		for _, j := range c.thinking {
			e.release(j.job)
		}
		c.thinking = c.thinking[:0]
	}
	releaseAll(&e.landing)
	e.impatient, e.present, e.signature = e.impatient[:0], 0, 0
	e.calendar.clear()
}
