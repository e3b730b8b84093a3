package simulation

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// pilotBins is how many parts the warm-up is watched in.
const pilotBins = 32

// steadyRun warms its replications up, and then doubles their measured length at each stage.
type steadyRun struct {
	*crew
	focus
	warmUp, measured float64
	warmUpPasses     float64
	warmUpEvents     float64
	unsettled        bool
}

func (r *steadyRun) next(ctx context.Context) (*stage, error) {
	isFirst := r.measured == 0
	if isFirst {
		if err := r.warm(ctx); err != nil {
			return nil, err
		}
		r.measured = r.warmUp
	}
	end := r.end()
	r.measured *= 2
	if r.warmUp+1.5*r.measured > end {
		r.measured = end - r.warmUp
	}
	s := &stage{tallies: make([]*tally, len(r.engines))}
	err := r.each(func(i int, e *engine) error {
		from, to := r.warmUp+r.jitter(2*i), r.warmUp+r.measured-r.jitter(2*i+1)
		if isFirst {
			if err := r.advance(ctx, e, from); err != nil {
				return err
			}
			e.record(r.focus)
		}
		err := r.advance(ctx, e, to)
		s.tallies[i] = e.tally(to - from)
		return err
	})
	if err != nil {
		return nil, err
	}
	return s, r.sumUp(s, r.measured == end-r.warmUp)
}

// end returns the time at which the replications must stop. A brief run uses its budget to the full.
func (r *steadyRun) end() float64 {
	switch {
	case r.Horizon > 0:
		return r.Horizon
	case r.Brief && r.warmUpEvents > 0:
		return r.warmUp * max(2, r.budget/r.warmUpEvents)
	}
	return never
}

// sumUp fills in what a stage has measured, and what it has missed.
func (r *steadyRun) sumUp(s *stage, atEnd bool) error {
	s.events, s.unsettled = r.events(), r.unsettled
	started, ended := 0.0, 0.0
	for _, t := range s.tallies {
		s.length += t.length
		for _, traffic := range t.passes {
			started += traffic.Offered
			ended += traffic.Completed + traffic.Lost
		}
	}
	switch {
	case r.Horizon > 0:
		s.isLast, s.plannedEvents = atEnd, s.events*r.Horizon/(r.warmUp+r.measured)
	case r.Brief:
		s.isLast = atEnd || s.events == r.warmUpEvents
	default:
		s.isLast = 2*s.events-r.warmUpEvents > r.budget || s.events == r.warmUpEvents
	}
	if s.isLast && min(started, ended) == 0 && r.eventRate > 0 {
		return method.Refuse("no job made a whole pass in the time that was measured, so there is nothing to estimate; give a longer horizon")
	}
	s.effort = fmt.Sprintf("It measured %s passes, after a warm-up of %s.", roundCount(started), roundCount(r.warmUpPasses))
	s.unseen = r.findUnseen(means(r.Network, s.tallies), s.length)
	if r.unsettled {
		s.notes = []string{"The model had not reached a steady state when the warm-up had to end, so the estimates may be off by more " +
			"than their intervals. Give a longer horizon."}
	}
	return nil
}

// jitter moves an end of one replication's measured time. In a model of constant times the replications are all alike,
// and the error from cutting its cycle short would otherwise not show in the interval.
func (r *steadyRun) jitter(end int) float64 {
	return r.warmUp / 16 * float64(scramble(scramble(r.Seed)+uint64(end))>>11) / (1 << 53)
}

// firstLength returns the shortest warm-up worth judging. With 16 periods of the slowest regular arrivals, the jitter
// covers a whole one.
func (r *steadyRun) firstLength() float64 {
	length := 1.0
	if r.eventRate > 0 {
		events := float64(max(leastEventsOfPilot*usualReplications/max(usualReplications, r.replicas), pilotEventsByStream*len(r.Streams)))
		length = max(events/r.eventRate, 8*r.cycle, 16*r.period)
		length = min(length, r.budget/8/float64(r.replicas)/r.eventRate)
	}
	if r.Horizon > 0 {
		return min(length, r.Horizon/16)
	}
	return length
}

// warm doubles the warm-up until the start of the replications is seen to be forgotten within its first quarter.
func (r *steadyRun) warm(ctx context.Context) error {
	levels := make([][]float64, len(r.engines)) // by replication and bin
	growth := newGrowth(r.model)
	for r.warmUp = r.firstLength(); ; r.warmUp *= 2 {
		err := r.each(func(i int, e *engine) error {
			if levels[i] == nil {
				e.begin(i)
			}
			for bin := len(levels[i]); bin < pilotBins; bin++ {
				if err := r.advance(ctx, e, r.warmUp*float64(bin+1)/pilotBins); err != nil {
					return err
				}
				levels[i] = append(levels[i], e.takeLevel(r.warmUp/pilotBins))
			}
			return nil
		})
		if err != nil {
			return err
		}
		level := make([]float64, pilotBins)
		for i := range levels {
			floats.Add(level, levels[i])
			for bin := range pilotBins / 2 {
				levels[i][bin] = (levels[i][2*bin] + levels[i][2*bin+1]) / 2
			}
			levels[i] = levels[i][:pilotBins/2]
		}
		if r.warmUpEvents = r.events(); truncationPoint(level) <= pilotBins/4 {
			break
		}
		if k := growth.runaway(r.engines); k != network.None {
			return method.Unstable{Station: k, Load: math.NaN()}
		}
		if r.unsettled = r.Horizon == 0 && r.warmUpEvents > r.budget/6 || r.Horizon > 0 && r.warmUp > r.Horizon/4; r.unsettled {
			break
		}
	}
	for _, e := range r.engines {
		for c := range e.chains {
			r.warmUpPasses += e.chains[c].total.Offered
		}
	}
	return nil
}

// takeLevel sums up the jobs of the last stretch of time in one number: the length of the vector of their means by
// station. Unlike their total, that also moves while closed jobs spread out.
func (e *engine) takeLevel(elapsed float64) float64 {
	e.settle()
	sum := 0.0
	for k := range e.Stations {
		jobs := 0.0
		for _, i := range e.Stations[k].Streams {
			total := &e.streams[i].total
			jobs, total.Queued, total.InService = jobs+total.Jobs()/elapsed, 0, 0
		}
		sum += jobs * jobs
	}
	return math.Sqrt(sum)
}

// truncationPoint returns how many values to drop from the start of a series so that the rest has the least
// standard error: White's MSER (1997). A series that is still drifting gives half its length.
func truncationPoint(series []float64) int {
	if rest := series[len(series)/4:]; slices.Max(rest)-slices.Min(rest) <= 1e-3*slices.Max(rest) {
		return len(series) / 4
	}
	errs := make([]float64, len(series)/2+1)
	for dropped := range errs {
		errs[dropped] = stat.PopVariance(series[dropped:], nil) / float64(len(series)-dropped)
	}
	return floats.MinIdx(errs)
}

// mayBeUnstable reports, by station, whether it could grow without limit although the traffic equations found it stable.
func (m *model) mayBeUnstable() []bool {
	doubtful, blocking := m.Thinned(), false
	unaccounted := m.Features().Has(^network.Accounted)
	for k := range m.Stations {
		blocking = blocking || m.Stations[k].Blocks && m.Overflows(k)
	}
	for k := range m.Stations {
		s := &m.Stations[k]
		_, open := m.Visitors(k)
		// Classes that feed each other can starve a station, under priorities (Lu and Kumar, 1991) or without (Bramson, 1994).
		starved := s.Discipline.ByPriority() || len(m.Classes) > 1 && m.hasRoutes
		limited := s.Capacity > 0 || s.Patience.Mean() > 0 || s.IsDelay() && !blocking
		doubtful[k] = open && !limited && (doubtful[k] || blocking || starved || unaccounted)
	}
	return doubtful
}

// growth notices a queue that doubles whenever the time does. A stable one grows at most as the square root.
type growth struct {
	suspect   []bool
	jobs      []float64
	doublings []int
}

func newGrowth(m *model) *growth {
	return &growth{m.mayBeUnstable(), make([]float64, len(m.Stations)), make([]int, len(m.Stations))}
}

func (g *growth) runaway(engines []*engine) (station int) {
	const manyJobs = 2000
	for k, suspect := range g.suspect {
		jobs := 0.0
		for _, e := range engines {
			jobs += float64(e.stations[k].present) / float64(len(engines))
		}
		if g.doublings[k]++; jobs < 1.8*g.jobs[k] || g.jobs[k] == 0 {
			g.doublings[k] = 0
		}
		if g.jobs[k] = jobs; suspect && g.doublings[k] >= 3 && jobs > manyJobs && engines[0].stations[k].speed == nil {
			return k
		}
	}
	return network.None
}
