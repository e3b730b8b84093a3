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
