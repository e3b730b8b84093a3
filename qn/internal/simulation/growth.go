package simulation

import (
	"math"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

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

// suspect returns the longest of the queues that may be unstable, or nil.
func (m *model) suspect(means network.Means) (longest *method.Unstable) {
	most := 0.0
	for k, doubtful := range m.mayBeUnstable() {
		if jobs := m.AtStation(means, k, network.None).Jobs(); doubtful && jobs > most {
			longest, most = &method.Unstable{Station: k, Load: math.NaN()}, jobs
		}
	}
	return longest
}

// growth notices a queue that grows in proportion to the time. A stable one grows at most as its square root.
type growth struct {
	suspect []bool
	jobs    [][]float64 // at each look, by station
	times   []float64
}

func newGrowth(m *model) *growth { return &growth{suspect: m.mayBeUnstable()} }

func (g *growth) observe(engines []*engine) {
	jobs := make([]float64, len(g.suspect))
	for _, e := range engines {
		for k := range jobs {
			jobs[k] += float64(e.stations[k].present) / float64(len(engines))
		}
	}
	g.jobs, g.times = append(g.jobs, jobs), append(g.times, engines[0].now)
}

// keepsGrowing reports whether a queue has grown at least as some power of the time, from each of its last looks to the next.
func (g *growth) keepsGrowing(station int, power float64) bool {
	const steps = 3
	for look := len(g.times) - steps; look < len(g.times); look++ {
		if look < 1 {
			return false
		}
		before := g.jobs[look-1][station]
		if before == 0 || g.jobs[look][station] < before*math.Pow(g.times[look]/g.times[look-1], power) {
			return false
		}
	}
	return true
}

// checkGrowth takes another look, and returns a method.Unstable error for a queue that runs away. While the run can go on,
// it waits for plainer evidence than at its last chance.
func (r *steadyRun) checkGrowth(lastChance bool) error {
	power, leastJobs := 0.85, 2000.0
	if lastChance {
		power, leastJobs = 0.75, 10
	}
	g := r.growth
	g.observe(r.engines)
	for k, suspect := range g.suspect {
		if suspect && !r.Stations[k].HasSpeed() && g.jobs[len(g.jobs)-1][k] > leastJobs && g.keepsGrowing(k, power) {
			return method.Unstable{Station: k, Load: math.NaN()}
		}
	}
	return nil
}
