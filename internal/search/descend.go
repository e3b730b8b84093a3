package search

import (
	"math"
	"slices"
)

// firstStep is about the share of its value by which a descent first moves a real coordinate.
const firstStep = 1.0 / 32

// Descend goes from a start, which need not be feasible, to a point that no neighbour beats. Neighbours are 1 away on a
// whole axis, and on a real one a step that shrinks to the tolerance. It is meant for a start that is nearly right and
// for costly evaluations: it begins no new round once it has tried Budget points, so if Tried is less, it has settled.
func Descend(p Problem, start []float64) (Result, error) {
	s := &searcher{Problem: p}
	var free []int
	for a, axis := range p.Axes {
		if axis.Low < axis.High {
			free = append(free, a)
		}
	}
	w := s.newWalk(free, s.evaluate)
	start = w.place(start, func(i int, _ Axis) float64 { return start[free[i]] })
	w.try(start)
	steps := slices.Repeat([]float64{1}, len(free))
	for i, a := range free {
		if !p.Axes[a].Whole {
			// Sums of powers of two are exact, so a step back finds a point that has been tried.
			steps[i] = math.Exp2(math.Round(math.Log2(firstStep * p.Axes[a].size(start[a]))))
		}
	}
	for going := true; going; going = going && w.canAfford() {
		from := w.best.Point
		if w.followModel(steps, 1, 1) {
			w.stride(from)
		} else {
			going = w.refine(steps)
		}
	}
	return Result{Outcome: w.best, Tried: s.tried}, s.err
}

func (w *walk) canAfford() bool { return w.err == nil && w.tried < w.Budget }

// stride goes on the way that the walk has just come, in strides that double while that helps and then halve.
func (w *walk) stride(from []float64) {
	to := w.best.Point
	ahead := func(length float64) []float64 {
		return w.place(to, func(i int, _ Axis) float64 {
			a := w.axes[i]
			return w.best.Point[a] + length*(to[a]-from[a])
		})
	}
	length := 1.0
	for w.canAfford() && w.improves(ahead(length)) {
		length *= 2
	}
	for length /= 2; length >= 1 && w.canAfford(); length /= 2 {
		if !w.improves(ahead(length)) {
			w.try(ahead(-length))
		}
	}
}

// refine halves the steps of the real axes, and reports whether any was still coarse.
func (w *walk) refine(steps []float64) (coarse bool) {
	for i, a := range w.axes {
		if !w.Axes[a].Whole && steps[i] > w.Tolerance*w.Axes[a].size(w.best.Point[a]) {
			steps[i] /= 2
			coarse = true
		}
	}
	return coarse
}
