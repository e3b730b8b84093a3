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

// smooth evaluates again the points that keep a curve, or a heat map, from having one source.
func (st *study) smooth() error {
	size := len(st.points)
	for _, v := range st.variables[:min(len(st.By), max(0, len(st.variables)-1))] {
		size /= len(v.values)
	}
	var again []int
	preferences := map[int][]qn.Method{} // by curve
	for start := 0; start < len(st.points); start += size {
		var used origins
		for _, p := range st.points[start : start+size] {
			if slices.ContainsFunc(p.used, origin.isChecked) {
				used.merge(p.used)
			}
		}
		prefer, mixed := used.sources()
		for i := start; mixed && i < start+size; i++ {
			if !st.points[i].used.follows(prefer) {
				again, preferences[start/size] = append(again, i), prefer
			}
		}
	}
	return st.inParallel(len(again), func(i int, s setting) error {
		return st.evaluate(again[i], st.scopeAt(s, again[i]).preferring(preferences[again[i]/size]).newScope())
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
