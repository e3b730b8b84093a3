package interp

import (
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/internal/search"
	"github.com/qnkernel/qnkernel/qn"
)

// A search tries too many points to check each, so it goes by auto's approximations as they are. Its best point and the
// neighbours of that are then simulated. If that tells another story, the search goes on from there by simulation.

// simulatedPoint is what a short simulation says of a point.
type simulatedPoint struct {
	search.Outcome
	objective qn.Estimate // to be made small
	closeCall bool        // another seed could turn a condition round
	overruled bool        // an approximation is too far off there
	unchecked bool
}

// check returns the best point as far as a simulation can tell, and a sentence on how it was checked. It leaves the
// optimizer's setting as it must be to show that point.
func (o *optimizer) check(best search.Result) (search.Result, []string, error) {
	o.searching = false
	if !slices.ContainsFunc(o.searched, origin.isChecked) || !best.Defined {
		return best, nil, nil
	}
	plain := o.setting
	prefer, _ := o.searched.sources()
	o.setting = o.preferring(prefer)
	around, err := o.simulateAt(append([][]float64{best.Point}, o.neighbours(best.Point)...))
	if err != nil {
		return best, nil, err
	}
	wasSimulated := slices.ContainsFunc(o.searched, func(x origin) bool { return x.checks[qn.Replaced] != nil })
	if wasSimulated || !bearsOut(around, best.Feasible) {
		return o.descend(best)
	}
	o.setting = plain
	if slices.ContainsFunc(around, func(p simulatedPoint) bool { return p.unchecked }) {
		return best, []string{"It is unchecked against its neighbours, since a short simulation cannot judge them all."}, nil
	}
	return best, []string{"Short simulations of it and its neighbours agree."}, nil
}

// bearsOut reports whether the first point is the best of some, or at least not known to be worse.
func bearsOut(points []simulatedPoint, feasible bool) bool {
	first := points[0]
	if !first.Defined || first.Feasible != feasible && !first.closeCall {
		return false
	}
	return !slices.ContainsFunc(points, func(p simulatedPoint) bool {
		isBetter := !feasible || p.objective.High < first.objective.Low
		return p.overruled || p.Feasible && !p.closeCall && isBetter
	})
}

func (o *optimizer) descend(best search.Result) (search.Result, []string, error) {
	const leastPoints, pointsByUnknown = 40, 10
	p := search.Problem{Evaluate: o.evaluate, Tolerance: 2e-3, Budget: leastPoints + pointsByUnknown*len(o.unknowns)}
	for _, u := range o.unknowns {
		p.Axes = append(p.Axes, u.Axis)
	}
	o.equalWithin = 0.01
	found, err := search.Descend(p, best.Point)
	note := "The search went by approximations, and then by short simulations until no neighbour was better."
	if found.Tried >= p.Budget {
		note = "The search went by approximations, and then by short simulations, which were still finding better points when it ended."
	}
	found.Tried += best.Tried
	return found, []string{note}, err
}

// neighbours returns the points that are one step away on one axis: 1 if it is whole, and else 2%.
func (o *optimizer) neighbours(point []float64) [][]float64 {
	var points [][]float64
	for i, u := range o.unknowns {
		step := 1.0
		if !u.Whole {
			step = 0.02 * max(math.Abs(point[i]), (u.High-u.Low)/1000)
		}
		for _, x := range []float64{max(u.Low, point[i]-step), min(u.High, point[i]+step)} {
			if x != point[i] {
				neighbour := slices.Clone(point)
				neighbour[i] = x
				points = append(points, neighbour)
			}
		}
	}
	return points
}

func (o *optimizer) simulateAt(points [][]float64) ([]simulatedPoint, error) {
	const allowedGap = 0.05
	simulated := make([]simulatedPoint, len(points))
	return simulated, o.inParallel(len(points), func(i int, under setting) error {
		s, p := o.scopeAt(under, points[i]), &simulated[i]
		p.Outcome, _ = o.outcome(s) // a point with no value is no better than any other
		p.closeCall = s.closeCall
		if objective, err := s.oneNumber(o.Args[0], "The objective"); err == nil {
			p.objective = objective.mapped(func(x float64) float64 { return o.sign * x }).estimate()
		}
		for _, x := range s.used {
			p.overruled = p.overruled || x.checks[qn.Replaced] != nil && x.checks[qn.Replaced].Gap > allowedGap
			p.unchecked = p.unchecked || x.checks[qn.Unchecked] != nil
		}
		return nil
	})
}
