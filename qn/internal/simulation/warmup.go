package simulation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// pilotBins is how many parts the warm-up is watched in.
const pilotBins = 32

// firstLength returns the shortest warm-up worth judging. With 16 periods of the slowest regular arrivals, the jitter
// covers a whole one.
func (r *steadyRun) firstLength() float64 {
	length := 1.0
	if r.eventRate > 0 {
		events := float64(max(leastEventsOfPilot*usualReplications/max(usualReplications, r.replicas), pilotEventsByStream*len(r.Streams)))
		length = max(events/r.eventRate, 8*r.cycle, 8*r.longestVisit, 16*r.period)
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
	_, least := r.relaxation()
	r.warmUp = r.firstLength()
	if _, err := r.watchBins(ctx, levels, pilotBins/4); err != nil {
		return err
	}
	secondQuarter, err := r.watchBins(ctx, levels, pilotBins/2)
	if err != nil {
		return err
	}
	r.drift.next(secondQuarter)
	for ; ; r.warmUp *= 2 {
		secondHalf, err := r.watchBins(ctx, levels, pilotBins)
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
		r.endWarmUp()
		drifts := r.drift.next(secondHalf)
		if r.warmUp >= least && !drifts && truncationPoint(level) <= pilotBins/4 {
			r.growth.observe(r.engines)
			return nil
		}
		r.unsettled = r.Horizon == 0 && r.warmUpEvents > r.budget/6 || r.Horizon > 0 && r.warmUp > r.Horizon/4
		if err := r.checkGrowth(r.unsettled); err != nil || r.unsettled {
			return err
		}
	}
}

// endWarmUp counts all that has happened so far as warm-up.
func (r *steadyRun) endWarmUp() {
	r.warmUpEvents, r.warmUpPasses = r.events(), r.forgottenPasses
	for _, e := range r.engines {
		for c := range e.chains {
			r.warmUpPasses += e.chains[c].total.Offered
		}
	}
}

// watchBins carries each replication on until it has a number of levels. It returns the mean jobs over the new bins, by
// replication and station.
func (r *steadyRun) watchBins(ctx context.Context, levels [][]float64, bins int) ([][]float64, error) {
	jobs := make([][]float64, len(r.engines))
	return jobs, r.each(func(i int, e *engine) error {
		if levels[i] == nil {
			e.begin(i)
		}
		jobs[i] = make([]float64, len(r.Stations))
		count := float64(bins - len(levels[i]))
		for bin := len(levels[i]); bin < bins; bin++ {
			if err := r.advance(ctx, e, r.warmUp*float64(bin+1)/pilotBins); err != nil {
				return err
			}
			levels[i] = append(levels[i], e.takeLevel(r.warmUp/pilotBins, jobs[i]))
		}
		floats.Scale(1/count, jobs[i])
		return nil
	})
}

// takeLevel adds the mean jobs of the last bin to sums by station, and returns the length of their vector. Unlike their
// total, that also moves while closed jobs spread out.
func (e *engine) takeLevel(elapsed float64, sums []float64) float64 {
	e.settle()
	squares := 0.0
	for k := range e.Stations {
		jobs := 0.0
		for _, i := range e.Stations[k].Streams {
			total := &e.streams[i].total
			jobs += total.Jobs() * e.clock.tick / elapsed
			total.Queued, total.InService = 0, 0
		}
		squares += jobs * jobs
		sums[k] += jobs
	}
	return math.Sqrt(squares)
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
