package search

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// usualReach is how many steps to each side of a point an axis is measured, if the budget allows.
	usualReach = 12
	// lastReach is the same for a last look, since one dear server can be worth many cheap ones.
	lastReach = 50
	// lookShare is the part of the budget that one round of a search may take.
	lookShare = 8
	// smallGrid is a number of points that any budget can afford in a round.
	smallGrid = 27
	// leastPerAxis is how many points for each axis a search may go on to try, however small the budget.
	leastPerAxis = 60
)

// overWholes searches whole axes. Grids serve while they are affordable, but they miss an optimum at which many
// coordinates differ at once, as when servers are shared among stations. So a separable model has the last word.
func (w *walk) overWholes(base []float64, budget int) (exhaustive bool) {
	_, exhaustive = w.gridCounts(w.axes, budget)
	if exhaustive || len(w.axes) < 2 {
		return w.zoom(base, budget)
	}
	if math.Pow(3, float64(len(w.axes))) <= float64(max(smallGrid, budget/lookShare)) {
		w.zoom(base, budget)
	} else {
		w.try(w.scattered(base, budget/lookShare)...)
	}
	ends := w.try(w.diagonal(base, 0), w.diagonal(base, 0.5), w.diagonal(base, 1))
	starts := []Outcome{w.best}
	if !w.best.Feasible {
		// A limit on the worst of several stations hides the rest, but not from a corner that meets it.
		starts = []Outcome{ends[2], w.best, ends[0]}
	}
	limit := len(w.seen) + max(2*budget, leastPerAxis*len(w.axes))
	for _, start := range starts {
		before := w.best
		w.best = start
		w.allocate(budget, limit)
		w.try(before.Point)
		if w.best.Feasible {
			break
		}
	}
	return false
}

// diagonal returns the point that is a share of the way along every axis.
func (w *walk) diagonal(base []float64, share float64) []float64 {
	return w.place(base, func(_ int, axis Axis) float64 { return axis.at(share) })
}

// scattered returns points all over the box, the same ones each time.
func (w *walk) scattered(base []float64, count int) [][]float64 {
	rng := rand.New(rand.NewPCG(1, 1))
	points := make([][]float64, count)
	for i := range points {
		points[i] = w.place(base, func(_ int, axis Axis) float64 { return axis.at(rng.Float64()) })
	}
	return points
}

// allocate follows the separable model, in steps that shrink to 1, until it has tried limit points in all.
func (w *walk) allocate(budget, limit int) {
	w.relieve(limit)
	reach := max(1, min(usualReach, budget/lookShare/(2*len(w.axes))))
	steps := make([]float64, len(w.axes))
	for i, a := range w.axes {
		steps[i] = max(1, math.Ceil((w.Axes[a].High-w.Axes[a].Low)/float64(reach+1)))
	}
	for w.mayGoOn(limit) {
		if slices.Max(steps) == 1 {
			if !w.settle(steps, max(2, reach), budget, limit) {
				return
			}
		} else if !w.followModel(steps, reach, reach) {
			for i := range steps {
				steps[i] = math.Ceil(steps[i] / float64(max(2, reach/2)))
			}
		}
	}
}

// mayGoOn allows half as many points again while none is feasible, since to stop then is to give no answer at all.
func (w *walk) mayGoOn(limit int) bool {
	if !w.best.Feasible {
		limit += limit / 2
	}
	return w.err == nil && len(w.seen) < limit
}

// settle looks for a better point in single steps. Where axes act on each other the model holds only close by, so it
// narrows. Then it looks far, with half of the points that are left, and at last at the neighbours themselves.
func (w *walk) settle(steps []float64, reach, budget, limit int) (improved bool) {
	for near := reach; near > 0; near /= 2 {
		if w.followModel(steps, near, reach) {
			return true
		}
	}
	far := min(lastReach, reach+(limit-len(w.seen))/2/(2*len(w.axes)))
	if far > reach && w.followModel(steps, far, reach) {
		return true
	}
	neighbours := w.around(w.best.Point, w.axes, steps)
	return len(neighbours) <= budget && w.improves(neighbours...)
}

// relieve leaves a point that has no value, by moving every axis at once to its better end. One axis at a time would
// stall where several stations are equally overloaded.
func (w *walk) relieve(limit int) {
	for !w.best.Defined && w.mayGoOn(limit) {
		from := w.best
		var ends [][]float64
		for _, a := range w.axes {
			ends = append(ends, moved(from.Point, a, w.Axes[a].Low), moved(from.Point, a, w.Axes[a].High))
		}
		outcomes := w.try(ends...)
		w.try(w.place(from.Point, func(i int, axis Axis) float64 {
			low, high := outcomes[2*i], outcomes[2*i+1]
			switch {
			case low.beats(high):
				return axis.Low
			case high.beats(low):
				return axis.High
			}
			return from.Point[w.axes[i]]
		}))
		if !w.best.beats(from) {
			return
		}
	}
}
