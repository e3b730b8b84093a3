package simulation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/qnkernel/qnkernel/qn/internal/method"
)

// eventsPerCheck is about a millisecond's work.
const eventsPerCheck = 1 << 13

// crew is the engines of a run, which work side by side.
type crew struct {
	*model
	engines []*engine
	done    atomic.Int64 // events
	report  func(events float64)
}

func newCrew(m *model) *crew { return &crew{model: m, engines: make([]*engine, m.replicas)} }

// each does some work on every engine, on all cores. Of several errors it returns that of the first engine.
func (c *crew) each(work func(i int, e *engine) error) error {
	var next atomic.Int64
	var failed atomic.Bool
	var workers sync.WaitGroup
	errs := make([]error, len(c.engines))
	for range min(runtime.GOMAXPROCS(0), len(c.engines)) {
		workers.Go(func() {
			for !failed.Load() {
				i := int(next.Add(1)) - 1
				if i >= len(c.engines) {
					return
				}
				if errs[i] = c.guarded(i, work); errs[i] != nil {
					failed.Store(true)
				}
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}

// guarded recovers here because the caller cannot: a panic on another goroutine would end the process.
func (c *crew) guarded(i int, work func(int, *engine) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error in the simulator: %v", cause)
		}
	}()
	if c.engines[i] == nil {
		c.engines[i] = newEngine(c.model)
	}
	return work(i, c.engines[i])
}

// advance takes an engine to a time of the model.
func (c *crew) advance(ctx context.Context, e *engine, time float64) error {
	start, until := e.events, c.clock.ticks(time)
	for before := start; !e.advance(until, eventsPerCheck); before = e.events {
		if err := cmp.Or(e.err, ctx.Err()); errors.Is(err, errCrowded) {
			return e.crowded()
		} else if err != nil {
			return err
		}
		if c.spend(e.events - before); float64(e.events-start) > c.eventLimit() {
			return method.Refuse("its events come far faster than the model's rates suggest, or stop the clock altogether")
		}
	}
	c.spend((e.events - start) % eventsPerCheck)
	return ctx.Err()
}

func (c *crew) eventLimit() float64 {
	return max(2*c.budget/float64(min(c.replicas, usualReplications)), 2*c.eventRate*max(c.Horizon, c.time))
}

func (c *crew) spend(events int64) {
	if done := c.done.Add(events); done/eventsPerCheck != (done-events)/eventsPerCheck {
		c.report(float64(done))
	}
}

func (c *crew) events() (total float64) {
	for _, e := range c.engines {
		total += float64(e.events)
	}
	return total
}

// crowded says why an engine holds more jobs than it may.
func (e *engine) crowded() error {
	fullest := 0
	for k := range e.stations {
		if e.stations[k].present > e.stations[fullest].present {
			fullest = k
		}
	}
	if !e.Transient && e.mayBeUnstable()[fullest] {
		return method.Unstable{Station: fullest, Load: math.NaN()}
	}
	return method.Refuse("it holds at most %d jobs at once, and %q came to have %d", e.mostJobs, e.Stations[fullest].Name, e.stations[fullest].present)
}
