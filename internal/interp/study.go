package interp

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

const (
	mostPoints = 1_000_000
	mostValues = 20_000_000 // over all points and stations
)

// study evaluates expressions at every combination of some variables. The last one changes fastest.
type study struct {
	*command
	exprs     []syntax.Expr
	variables []variable
	points    []point
	values    atomic.Int64
}

// point holds the value of each expression, or why it has none.
type point struct {
	values  []value
	gaps    []error
	used    origins
	skipped bool
}

// study leaves out the points that skip picks, if that is not nil.
func (c *command) study(exprs []syntax.Expr, variables []variable, skip func(st *study, index int) bool) (*study, error) {
	count := 1.0
	for _, v := range variables {
		count *= float64(len(v.values))
	}
	if count > mostPoints {
		return nil, c.Errorf("This asks for %.3g points, and the limit is %d. Use larger steps.", count, mostPoints)
	}
	st := &study{command: c, exprs: exprs, variables: variables, points: make([]point, int(count))}
	if !st.runByPopulation() {
		if err := st.runByPoint(skip); err != nil {
			return nil, err
		}
	}
	for _, p := range st.points {
		c.used.merge(p.used)
	}
	st.placeUnchecked()
	if !slices.ContainsFunc(st.points, func(p point) bool { return !p.skipped && (p.gaps == nil || slices.Contains(p.gaps, nil)) }) {
		first := slices.IndexFunc(st.points, func(p point) bool { return !p.skipped })
		return nil, prefixed("No point has a value. "+st.at(first), c.Span, st.points[first].gaps[0])
	}
	return st, nil
}

// coordinates returns the value of each variable at a point.
func (st *study) coordinates(index int) []value {
	values := make([]value, len(st.variables))
	for i, v := range slices.Backward(st.variables) {
		values[i], index = v.values[index%len(v.values)], index/len(v.values)
	}
	return values
}

// at starts a sentence about a point.
func (st *study) at(index int) string {
	if len(st.variables) == 0 {
		return ""
	}
	return "At " + st.place(index) + ": "
}

func (st *study) place(index int) string {
	parts := make([]string, len(st.variables))
	for i, v := range st.coordinates(index) {
		parts[i] = st.variables[i].name + "=" + v.String()
	}
	return strings.Join(parts, ", ")
}

func (st *study) scopeAt(s setting, index int) *scope {
	if s.cacheKey = ""; len(st.variables) == 0 {
		s.cacheKey = st.cacheKey
	}
	for i, v := range st.coordinates(index) {
		s = st.variables[i].apply(s, v)
	}
	return s.newScope()
}

func isGap(err error) bool {
	var unstable *qn.UnstableError
	return errors.As(err, &unstable) || errors.Is(err, qn.ErrUndefined)
}

func (st *study) evaluate(index int, s *scope) error {
	p := point{values: make([]value, len(st.exprs))}
	for i, e := range st.exprs {
		v, err := s.eval(e, nil)
		if err != nil && !isGap(err) {
			return prefixed(st.at(index), e.Where(), err)
		}
		if p.values[i] = v; err != nil {
			if p.gaps == nil {
				p.gaps = make([]error, len(st.exprs))
			}
			p.gaps[i] = err
		} else if v.hasItems() && st.values.Add(int64(len(v.items))) > mostValues {
			return e.Where().Errorf("This makes more than %d values. Name the stations that you need, or use fewer points.", mostValues)
		}
	}
	p.used = s.used
	st.points[index] = p
	return nil
}

func (st *study) runByPoint(skip func(st *study, index int) bool) error {
	for i := range st.points {
		st.points[i] = point{skipped: skip != nil && skip(st, i)}
	}
	preferences, err := st.scout()
	if err != nil {
		return err
	}
	err = st.inParallel(len(st.points), func(i int, s setting) error {
		if st.points[i].skipped || st.points[i].values != nil {
			return nil
		}
		return st.evaluateFrom(preferences[i/st.curveSize()], i, s)
	})
	if err != nil {
		return err
	}
	return st.smooth()
}

// runByPopulation solves each run of the last variable in one pass, when that is a population. It reports false if it
// cannot, for whatever reason; going point by point then finds the gap or the error.
func (st *study) runByPopulation() bool {
	if len(st.variables) == 0 {
		return false
	}
	last := st.variables[len(st.variables)-1]
	if last.population == nil || slices.ContainsFunc(st.variables, func(v variable) bool {
		return v.name == "model" || v.name == "method" && slices.ContainsFunc(v.values, isSimulate)
	}) {
		return false
	}
	run := len(last.values)
	for start := 0; start < len(st.points); start += run {
		scopes, populations := make([]*scope, run), make([]int, run)
		for i, v := range last.values {
			var err error
			scopes[i] = st.scopeAt(st.setting, start+i)
			if populations[i], err = last.population(scopes[i], v); err != nil || scopes[i].used != nil {
				return false
			}
		}
		found, err := scopes[0].network(st.Span)
		if err != nil {
			return false
		}
		options, err := scopes[0].solveOptions(found)
		if err != nil {
			return false
		}
		options.Progress = func(done float64) { st.sink.Progress((float64(start) + done*float64(run)) / float64(len(st.points))) }
		err = found.network.SolvePopulations(st.ctx, populations, options, func(i int, r *qn.Result) error {
			s := scopes[i]
			scopes[i], s.solution = nil, &solution{built: found.built, result: r}
			return st.evaluate(start+i, s)
		})
		if err != nil {
			return false
		}
	}
	return true
}

// gapNote says why some points have no value.
func (st *study) gapNote() []string {
	first, count := 0, 0
	for i, p := range slices.Backward(st.points) {
		if p.gaps != nil {
			first, count = i, count+1
		}
	}
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of %d points have no value. %s%v", count, len(st.points), st.at(first), cmp.Or(st.points[first].gaps...))}
}

func gapWord(err error) string {
	if errors.Is(err, qn.ErrUndefined) {
		return "undefined"
	}
	return "unstable"
}

func isSimulate(method value) bool { return method.text == string(qn.Simulate) }
