package simulation

import (
	"math"

	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// station is the state of a queue or a delay.
//
// Its three clocks are what makes an event cost the same however many jobs share the servers. Every job in service
// progresses at one rate, so a job needs only the reading of a clock when it starts.
type station struct {
	timer             int
	servers, capacity int
	batchSize         int
	discipline        network.Discipline
	plain             bool // a job in service has a server to itself, at speed 1, so the clocks need no keeping
	preempts, blocks  bool
	speed             *curve
	victims           *generator
	patience          *times

	present int
	serving int // jobs
	working int // servers
	held    int // servers with a blocked job on them

	finishing jobHeap // by the work clock
	waiting   []line  // by rank
	active    []line  // in order of arrival, by rank, if the station preempts
	oneLine   [1]line // room for waiting and finishing close by
	oneJob    [1]timedJob
	filling   *batch // the one that has room
	blocked   line   // jobs at other stations that wait for room here
	heldFor   []*station

	updated                      float64
	work, workRate               float64 // what a job in service has had done
	lag, lagRate                 float64 // the time that it has lost to sharing
	utilization, utilizationRate float64 // its part of the station's utilization

	timeWith []float64 // by the number present, if that is being recorded
	weight   uint64    // in the signature of a watched event
	visited  int64     // by the search for a deadlock
}

// stream is the jobs of one chain at one station in one class.
type stream struct {
	station *station
	chain   *chain
	rank    int
	service times
	onward  router

	waiting, serving          float64 // jobs; a blocked one is waiting
	updated, lag, utilization float64 // the clocks when total was brought up to date
	total                     network.Visit
	stays                     *stays
	inResponse                bool
}

// settle brings a stream's totals and its station's clocks up to the present. It comes before any change to either.
func (s *stream) settle(now float64) {
	elapsed, st := now-s.updated, s.station
	s.updated = now
	s.total.Queued += s.waiting * elapsed
	s.total.InService += s.serving * elapsed
	if st.timeWith != nil {
		st.timeWith[st.present] += now - st.updated
	}
	if !st.plain {
		s.settleClocks(now)
	}
	st.updated = now
}

func (s *stream) settleClocks(now float64) {
	st := s.station
	elapsed := now - st.updated
	st.work += st.workRate * elapsed
	st.lag += st.lagRate * elapsed
	st.utilization += st.utilizationRate * elapsed
	lost := s.serving * (st.lag - s.lag)
	s.total.Queued += lost
	s.total.InService -= lost
	s.total.Utilization += s.serving * (st.utilization - s.utilization)
	s.lag, s.utilization = st.lag, st.utilization
}

func (st *station) isFull() bool { return st.present >= st.capacity }

func (st *station) hasFreeServer() bool { return st.working+st.held < st.servers }

// workClock is the reading against which jobs finish.
func (st *station) workClock(now float64) float64 {
	if st.plain {
		return now
	}
	return st.work
}

// reschedule sets the station's timer after its jobs have changed.
func (e *engine) reschedule(st *station) {
	at := st.finishing.earliest()
	if !st.plain {
		at = e.finishTime(st, at)
	}
	e.calendar.set(st.timer, at)
}

func (e *engine) finishTime(st *station, work float64) float64 {
	st.workRate, st.lagRate, st.utilizationRate = 0, 0, 0
	if st.serving == 0 {
		st.work, st.lag, st.utilization = 0, 0, 0 // small readings keep their precision
		return never
	}
	servers, share := float64(st.working), 1.0
	if st.discipline == network.PS {
		servers = min(servers, float64(max(0, st.servers-st.held)))
		share = servers / float64(st.serving)
	}
	st.workRate, st.lagRate, st.utilizationRate = share, 1-share, servers/float64(st.serving)/float64(st.servers)
	if st.speed != nil {
		st.workRate *= e.valueOf(st.speed, st.present)
		st.utilizationRate = 1 / float64(st.serving)
	}
	if st.workRate == 0 {
		return never
	}
	at := e.now + math.Max(0, work-st.work)/st.workRate
	if e.clock.whole {
		return max(e.now, e.clock.snapped(at))
	}
	return at
}
