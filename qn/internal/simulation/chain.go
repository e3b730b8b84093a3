package simulation

import (
	"sync"

	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// chain is where the jobs of an open or closed class are when they are at no station.
type chain struct {
	timer            int
	closed           bool
	goesStraightBack bool // it is closed, with no think time
	entry            router
	outside          times   // between arrivals, or of thinking
	thinking         jobHeap // by when they come back
	batchSizes       choice

	// With an arrival rate that depends on n, the next arrival comes when the rate has added up to a random amount.
	rateAt       *curve
	rate, amount float64

	total network.Traffic
	stays *stays
}

// endPass records the times of a pass, and returns the totals in which to count how it ended.
func (c *chain) endPass(j *job) *network.Traffic {
	if c.stays != nil {
		c.stays.add(j.passWait, j.passResponse)
	}
	return &c.total
}

// skipPass counts a pass that, in the visits form, happens to visit no station.
func (c *chain) skipPass() {
	c.total = c.total.Plus(network.Lossless(1))
	if c.stays != nil {
		c.stays.add(0, 0)
	}
}

// firstStop returns where the next pass of a job that does not think begins.
func (c *chain) firstStop() *stream {
	for {
		if s := c.entry.next().to; s != nil {
			return s
		}
		c.skipPass()
	}
}

// startPass offers a job to the first stream of its pass.
func (e *engine) startPass(j *job, s *stream) {
	c := s.chain
	c.total.Offered++
	if s.total.Offered++; s.station.isFull() {
		s.total.Lost++
		c.total.Lost++
		j.bound = nil
		e.goOutside(j, c)
		return
	}
	c.total.Admitted++
	j.passResponse, j.passWait = 0, 0
	e.admit(j, s)
}

func (e *engine) goOutside(j *job, c *chain) {
	if !c.closed {
		e.release(j)
		return
	}
	c.thinking.push(j, e.now+c.outside.draw())
	e.calendar.set(c.timer, c.thinking.earliest())
}

func (e *engine) enter(j *job, c *chain, s *stream) {
	if s != nil {
		e.startPass(j, s)
		return
	}
	c.skipPass()
	e.goOutside(j, c)
}

func (e *engine) finishThinking(c *chain) {
	j := c.thinking.remove(0).job
	e.calendar.set(c.timer, c.thinking.earliest())
	s := j.bound
	if s == nil {
		s = c.entry.next().to
	}
	e.enter(j, c, s)
}

// arrive brings a batch from outside. With routes it keeps together; in the visits form each job skips its own stations.
func (e *engine) arrive(c *chain) {
	e.awaitArrival(c)
	s, size := c.entry.next().to, 1+c.batchSizes.draw()
	for i := range size {
		if i > 0 && !e.hasRoutes {
			s = c.entry.next().to
		}
		e.enter(e.newJob(), c, s)
	}
	if e.events += int64(size - 1); e.present > e.mostJobs {
		e.fail(errCrowded)
	}
}

func (e *engine) awaitArrival(c *chain) {
	if c.rateAt == nil {
		e.calendar.set(c.timer, e.now+c.outside.draw())
		return
	}
	c.amount, c.rate, e.rated = c.outside.ExpFloat64(), 0, -1
}

// followLoad moves the arrivals whose rate depends on the number of jobs.
func (e *engine) followLoad() {
	e.rated = e.present
	for _, c := range e.varying {
		if c.rate > 0 {
			c.amount = (e.calendar.timeOf(c.timer) - e.now) * c.rate
		}
		at := never
		if c.rate = e.valueOf(c.rateAt, e.present) * e.clock.tick; c.rate > 0 {
			at = e.now + c.amount/c.rate
		}
		e.calendar.set(c.timer, at)
	}
}

// curve remembers the values of a user's formula, which is slow and may not be safe for concurrent use.
type curve struct {
	formula network.Curve
	lock    *sync.Mutex
	first   int // the least number of jobs that it is asked about
	values  []float64
}

func (e *engine) valueOf(c *curve, jobs int) float64 {
	for c.first+len(c.values) <= jobs {
		c.lock.Lock()
		value, err := c.formula(float64(c.first + len(c.values)))
		c.lock.Unlock()
		if err != nil {
			e.fail(err)
			return 0
		}
		c.values = append(c.values, value)
	}
	return c.values[jobs-c.first]
}
