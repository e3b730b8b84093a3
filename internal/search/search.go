// Package search finds the best point of a box, over whole and real coordinates, under constraints. It asks only for
// values, so the function may have steps, and places where it has no value at all.
package search

import (
	"math"
	"slices"
)

// Axis is the values that one coordinate may take.
type Axis struct {
	Low, High float64
	Whole     bool
}

// Constraint is how far a point is from meeting one condition, on a scale where 1 is far.
type Constraint struct {
	Excess   float64 // at most 0 where an inequality is met
	Equality bool
}

// Outcome is what the function comes to at a point.
type Outcome struct {
	Point       []float64
	Defined     bool
	Feasible    bool
	Objective   float64 // to be made small
	Constraints []Constraint
	Overload    float64 // where it is not defined, something that falls towards where it is
}

// Problem is a function to minimize.
type Problem struct {
	Axes []Axis
	// Evaluate returns an outcome for each point. It may work on them side by side.
	Evaluate func(points [][]float64) ([]Outcome, error)
	// Budget is about how many points can be afforded for a first look. Refining takes some more.
	Budget int
	// Tolerance is how closely to place a real coordinate, as a share of its value.
	Tolerance float64
}

// Result is the best point: a feasible one if any was found, and otherwise the one that comes nearest.
type Result struct {
	Outcome
	Tried      int
	Exhaustive bool // every point was tried
}

// Minimize searches the box.
func Minimize(p Problem) (Result, error) {
	s := &searcher{Problem: p}
	var wholes []int
	for i, axis := range p.Axes {
		if axis.Whole || axis.Low == axis.High {
			wholes = append(wholes, i)
		} else {
			s.reals = append(s.reals, i)
		}
	}
	start := make([]float64, len(p.Axes))
	if s.reals == nil {
		w := s.newWalk(wholes, s.evaluate)
		exhaustive := w.overWholes(start, p.Budget)
		return Result{w.best, s.tried, exhaustive}, s.err
	}
	const innerLook = 32
	innerBudget := p.Budget
	if wholes != nil {
		innerBudget = min(p.Budget, innerLook)
	}
	w := s.newWalk(wholes, func(points [][]float64) []Outcome {
		outcomes := make([]Outcome, len(points))
		for i, point := range points {
			outcomes[i] = s.overReals(point, innerBudget)
		}
		return outcomes
	})
	w.overWholes(start, p.Budget/innerLook/len(s.reals))
	return Result{Outcome: w.best, Tried: s.tried}, s.err
}

// searcher keeps the first error, after which every point is undefined and the search runs out.
type searcher struct {
	Problem
	reals []int
	tried int
	err   error
}

func (s *searcher) evaluate(points [][]float64) (outcomes []Outcome) {
	if s.err == nil {
		outcomes, s.err = s.Evaluate(points)
	}
	if s.tried += len(points); s.err != nil {
		outcomes = make([]Outcome, len(points))
	}
	for i := range outcomes {
		outcomes[i].Point = points[i]
	}
	return outcomes
}

func (s *searcher) overReals(point []float64, budget int) Outcome {
	w := s.newWalk(s.reals, s.evaluate)
	w.zoom(point, min(budget, 256*len(s.reals)))
	if len(s.reals) > 1 && w.best.Defined {
		return s.polish(w.best)
	}
	return w.best
}

func (o Outcome) violation() (sum float64) {
	for _, c := range o.Constraints {
		if c.Equality || c.Excess > 0 {
			sum += math.Abs(c.Excess)
		}
	}
	return sum
}

// beats ranks feasible points by their objective, then others by how near they come.
func (o Outcome) beats(other Outcome) bool {
	switch {
	case o.Defined != other.Defined:
		return o.Defined
	case !o.Defined:
		return o.Overload < other.Overload
	case o.Feasible != other.Feasible:
		return o.Feasible
	case !o.Feasible && o.violation() != other.violation():
		return o.violation() < other.violation()
	}
	return o.Objective < other.Objective
}

// compare puts the better outcome first.
func (o Outcome) compare(other Outcome) int {
	switch {
	case o.beats(other):
		return -1
	case other.beats(o):
		return 1
	}
	return 0
}

func moved(point []float64, axis int, to float64) []float64 {
	point = slices.Clone(point)
	point[axis] = to
	return point
}
