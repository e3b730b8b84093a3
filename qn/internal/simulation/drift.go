package simulation

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// drift watches for a station that is still filling or emptying. One number for all the stations would not do: it can
// stand still while a crowd of closed jobs is on its way from one to the next.
type drift struct {
	earlier  [][]float64 // by replication and station, the mean jobs over the last stretch of time
	greatest float64     // of the changes so far that were no chance
}

// next takes the mean jobs over another stretch, and reports whether they differ from those of the last, by a paired
// t test over the replications.
//
// With nearly constant times the replications are nearly alike, and the least change is significant. A small one is let
// pass if an earlier one was greater: what comes from cutting a cycle short fades as the stretches grow, and a drift does not.
func (d *drift) next(later [][]float64) bool {
	const risk = 0.001 // of a false alarm at any station
	const negligible, small = 1e-9, 0.05
	earlier := d.earlier
	d.earlier = later
	if earlier == nil {
		return false
	}
	stations, count := len(later[0]), float64(len(later))
	critical := -distuv.StudentsT{Sigma: 1, Nu: count - 1}.Quantile(risk / 2 / float64(stations))
	changes := make([]float64, len(later))
	greatest, isLarge := 0.0, false
	for k := range stations {
		jobs := 0.0
		for i := range later {
			changes[i] = later[i][k] - earlier[i][k]
			jobs += earlier[i][k] / count
		}
		change, deviation := stat.MeanStdDev(changes, nil)
		change = math.Abs(change)
		if change > max(negligible*(1+jobs), critical*deviation/math.Sqrt(count)) {
			greatest = max(greatest, change)
			isLarge = isLarge || change > small*(1+jobs)
		}
	}
	grows := greatest > d.greatest
	d.greatest = max(d.greatest, greatest)
	return isLarge || grows
}
