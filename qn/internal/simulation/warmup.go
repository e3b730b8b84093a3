package simulation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// pilotBins is how many parts the warm-up is watched in.
const pilotBins = 32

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

// relaxation returns the open queue that is slowest to forget an empty start, and how long it takes. Near saturation its
// rise is so slow, beside its noise, that it passes for a steady state. Its work is then about a reflected Brownian motion
// with the variance σ² = Σ λ E[S]² (scv of arrivals + scv of service) and the drift d = servers − Σ λ E[S], whose mean
// has made 95% of its rise by the time 2 σ²/d² (Abate and Whitt, 1987).
func (m *model) relaxation() (station int, time float64) {
	const mostSCV = 100 // in place of an infinite one
	thinned := m.Thinned()
	for k := range m.Stations {
		s := &m.Stations[k]
		if thinned[k] || s.IsDelay() || s.HasSpeed() || m.ArrivalsVary() {
			continue
		}
		variance := 0.0
		for _, i := range s.Streams {
			stream := &m.Streams[i]
			chain := &m.Chains[stream.Chain]
			arrivalSCV := chain.BatchSize()
			if !chain.Interarrival.IsExponential() {
				arrivalSCV *= chain.Interarrival.SCV()
			}
			variance += chain.Rate * stream.Demand() * stream.Service.Mean() * min(mostSCV, arrivalSCV+stream.Service.SCV())
		}
		drift := float64(s.Servers*s.Batch) - m.OpenLoad(k)
		if own := network.Times(2*variance, 1/(drift*drift)); own > time {
			station, time = k, own
		}
	}
	return station, time
}

// warm doubles the warm-up until the start of the replications is seen to be forgotten within its first quarter.
func (r *steadyRun) warm(ctx context.Context) error {
	levels := make([][]float64, len(r.engines)) // by replication and bin
	stretches := make([]stretch, len(r.engines))
	growth := newGrowth(r.model)
	_, least := r.relaxation()
	for r.warmUp = r.firstLength(); ; r.warmUp *= 2 {
		err := r.each(func(i int, e *engine) error {
			if levels[i] == nil {
				e.begin(i)
			}
			for bin := len(levels[i]); bin < pilotBins; bin++ {
				if bin == 0 || bin == pilotBins/4 || bin == pilotBins/2 {
					stretches[i].begin(len(r.Stations))
				}
				if err := r.advance(ctx, e, r.warmUp*float64(bin+1)/pilotBins); err != nil {
					return err
				}
				levels[i] = append(levels[i], e.takeLevel(r.warmUp/pilotBins, &stretches[i]))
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
		r.warmUpEvents = r.events()
		if r.warmUp >= least && truncationPoint(level) <= pilotBins/4 && !drifts(stretches) {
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

// takeLevel adds the jobs of the last bin to a stretch, and sums them up in one number: the length of the vector of their means by
// station. Unlike their total, that also moves while closed jobs spread out.
func (e *engine) takeLevel(elapsed float64, s *stretch) float64 {
	e.settle()
	sum := 0.0
	s.bins++
	for k := range e.Stations {
		jobs := 0.0
		for _, i := range e.Stations[k].Streams {
			total := &e.streams[i].total
			jobs, total.Queued, total.InService = jobs+total.Jobs()/elapsed, 0, 0
		}
		sum += jobs * jobs
		s.later[k] += jobs
	}
	return math.Sqrt(sum)
}

// stretch holds one replication's jobs by station: their means over the second quarter of the warm-up, and their sums
// over the bins of its second half.
type stretch struct {
	earlier, later []float64
	bins           float64
}

func (s *stretch) begin(stations int) {
	floats.Scale(1/s.bins, s.later)
	*s = stretch{earlier: s.later, later: make([]float64, stations)}
}

// drifts reports whether some station is still filling or emptying, by a paired t test over the replications. One number
// for all the stations can stand still while a crowd of closed jobs is on its way from one to the next.
func drifts(stretches []stretch) bool {
	const risk, leastChange = 0.001, 0.05 // of a false alarm at any station; as a share of its jobs
	stations, count := len(stretches[0].later), float64(len(stretches))
	critical := -distuv.StudentsT{Sigma: 1, Nu: count - 1}.Quantile(risk / 2 / float64(stations))
	changes := make([]float64, len(stretches))
	for k := range stations {
		jobs := 0.0
		for i, s := range stretches {
			changes[i] = s.later[k]/s.bins - s.earlier[k]
			jobs += s.earlier[k] / count
		}
		change, deviation := stat.MeanStdDev(changes, nil)
		if math.Abs(change) > max(leastChange*(1+jobs), critical*deviation/math.Sqrt(count)) {
			return true
		}
	}
	return false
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
