package interp

import (
	"fmt"
	"slices"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// Auto checks each number by itself, so neighbouring numbers can come from different approximations, or from one and from
// the simulation that overruled it. A step of 5% between two points of a curve would then pass for an effect, and a
// difference of two measures could be far out. So numbers that belong together are taken from one source.

// isChecked reports whether the numbers are auto's, and not exact.
func (o origin) isChecked() bool { return o.checks != nil && o.byAuto }

// sources returns what to prefer so that all the checked numbers come from one source: the simulation wherever there can
// be one, and elsewhere the last of the approximations. It also reports whether they now come from several.
func (o origins) sources() (prefer []qn.Method, mixed bool) {
	prefer = []qn.Method{qn.Simulate}
	count := 0
	for _, x := range o {
		if !x.isChecked() {
			continue
		}
		count++
		if x.accuracy == qn.Approximate {
			prefer = []qn.Method{qn.Simulate, x.method}
		}
	}
	return prefer, count > 1
}

// follows reports whether the numbers are already those that a preference would give.
func (o origins) follows(prefer []qn.Method) bool {
	return !slices.ContainsFunc(o, func(x origin) bool {
		return x.isChecked() && (!slices.Contains(prefer, x.method) || x.checks[qn.Confirmed] != nil)
	})
}

func (s setting) preferring(methods []qn.Method) setting {
	s.options.Prefer, s.cacheKey = methods, ""
	return s
}

// coherently does some work, and does it again from one source if its numbers came from several.
func (c *command) coherently(work func() error) error {
	if err := work(); err != nil {
		return err
	}
	prefer, mixed := c.used.sources()
	if !mixed {
		return nil
	}
	c.scope = c.preferring(prefer).newScope()
	return work()
}

func (c *command) evalCoherently(e syntax.Expr) (v value, err error) {
	err = c.coherently(func() error {
		v, err = c.eval(e, nil)
		return err
	})
	return v, err
}

// curveSize returns the number of points that belong together: those of one curve, or of one heat map.
func (st *study) curveSize() int {
	size := len(st.points)
	for _, v := range st.variables[:min(len(st.By), max(0, len(st.variables)-1))] {
		size /= len(v.values)
	}
	return size
}

// sourcesOf returns the origins of a curve's points so far, as far as they matter to its sources.
func (st *study) sourcesOf(curve int) (used origins) {
	size := st.curveSize()
	for _, p := range st.points[curve*size : (curve+1)*size] {
		if slices.ContainsFunc(p.used, origin.isChecked) {
			used.merge(p.used)
		}
	}
	return used
}

// evaluateFrom evaluates a point with a preference, if that is not nil.
func (st *study) evaluateFrom(prefer []qn.Method, index int, s setting) error {
	at := st.scopeAt(s, index)
	if prefer != nil {
		at.setting = at.preferring(prefer)
	}
	return st.evaluate(index, at)
}

// scout evaluates two points of each long curve, and returns a preference for the curves that will have to be simulated.
// Their other points are then not simulated twice.
func (st *study) scout() (map[int][]qn.Method, error) {
	const longCurve = 6
	size := st.curveSize()
	if size < longCurve || !st.usesAuto() {
		return nil, nil
	}
	curves, quiet := len(st.points)/size, st.setting
	quiet.options.Progress = func(float64) { st.sink.Progress(0) }
	err := quiet.inParallel(2*curves, func(i int, s setting) error {
		if index := i/2*size + (1+i%2)*size/3; !st.points[index].skipped {
			_ = st.evaluateFrom(nil, index, s) // a point that fails is tried again in its turn, and its error given then
		}
		return nil
	})
	preferences := map[int][]qn.Method{}
	for curve := range curves {
		used := st.sourcesOf(curve)
		if slices.ContainsFunc(used, func(x origin) bool { return x.checks[qn.Replaced] != nil }) {
			preferences[curve], _ = used.sources()
		}
	}
	return preferences, err
}

// smooth evaluates again the points that keep a curve from having one source.
func (st *study) smooth() error {
	size := st.curveSize()
	var again []int
	preferences := map[int][]qn.Method{}
	for curve := range len(st.points) / size {
		prefer, mixed := st.sourcesOf(curve).sources()
		for i := curve * size; mixed && i < (curve+1)*size; i++ {
			if !st.points[i].used.follows(prefer) {
				again, preferences[curve] = append(again, i), prefer
			}
		}
	}
	return st.inParallel(len(again), func(i int, s setting) error {
		return st.evaluateFrom(preferences[again[i]/size], again[i], s)
	})
}

// placeUnchecked says which points are unchecked, if not all of auto's are.
func (st *study) placeUnchecked() {
	first, unchecked, checked := 0, 0, 0
	for i, p := range slices.Backward(st.points) {
		if slices.ContainsFunc(p.used, func(x origin) bool { return x.isChecked() && x.checks[qn.Unchecked] != nil }) {
			first = i
			unchecked++
		} else if p.used != nil {
			checked++
		}
	}
	if unchecked == 0 || checked == 0 {
		return
	}
	for _, x := range st.used {
		if c := x.checks[qn.Unchecked]; c != nil && x.byAuto {
			c.where = fmt.Sprintf("At %d of %d points, from %s: ", unchecked, len(st.points), st.place(first))
		}
	}
}
