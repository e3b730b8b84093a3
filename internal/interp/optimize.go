package interp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/search"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

const (
	mostUnknowns  = 12
	searchSeconds = 2 // of estimated work, for a first look at the whole range
)

// optimizer is a minimize or a maximize being run.
type optimizer struct {
	*command
	unknowns     []unknown
	sign         float64
	changesModel bool
	equalWithin  float64 // how closely == is met between real numbers

	searched  origins // of the numbers that the search has gone by
	tried     int
	budget    int
	failures  int
	firstFail error // at a point that is neither solved nor unstable
}

func (c *command) optimize() error {
	if len(c.Args) != 1 || len(c.Over) == 0 || len(c.Over) > mostUnknowns {
		return c.Errorf("%s takes one expression and 1 to %d ranges, as in: maximize N over N=1..500 where response < 2s", c.Keyword, mostUnknowns)
	}
	o := &optimizer{command: c, sign: map[string]float64{"minimize": 1, "maximize": -1}[c.Keyword], equalWithin: 1e-8}
	c.hasty, c.searching = true, true // far from the best point, a measure can be too rare ever to be precise
	for _, b := range c.Over {
		u, err := c.unknown(b)
		if err != nil {
			return err
		}
		o.unknowns, o.changesModel = append(o.unknowns, u), o.changesModel || c.reach(c.model.mentions())[u.name]
	}
	o.findCounts()
	best, err := search.Minimize(o.problem())
	if err != nil {
		return err
	}
	best, checked, err := o.check(best)
	if err != nil {
		return err
	}
	s := o.scopeAt(c.setting, best.Point)
	objective, err := s.oneNumber(c.Args[0], "What is to be "+c.Keyword+"d")
	if !best.Defined {
		_, err = o.outcome(s)
		return prefixed("No point has a value. At "+o.describe(best.Point)+": ", c.Span, cmp.Or(err, o.firstFail))
	}
	readings := s.readings(conjuncts(c.Condition), true)
	if !best.Feasible {
		return c.Condition.Where().Errorf("No point satisfies this. The nearest is %s. %s", o.describe(best.Point), strings.Join(s.readings(s.failing(c.Condition), true), " "))
	}
	if c.Condition != nil {
		_, _ = s.holds(c.Condition) // for its note, if that is a close call
	}
	c.used.merge(s.used)
	out := report.Value{Cell: objective.cell(), Quantity: objective.Quantity, Origin: c.origin(slices.Concat(readings, o.caveats(best), checked)...)}
	for i, u := range o.unknowns {
		v := u.valueAt(best.Point[i])
		out.At = append(out.At, report.Coordinate{Name: u.name, Cell: v.cell(), Quantity: v.Quantity})
	}
	c.emit(out)
	return err
}

func (o *optimizer) scopeAt(s setting, point []float64) *scope {
	for i, u := range o.unknowns {
		s = u.apply(s, u.valueAt(point[i]))
	}
	s.cacheKey = ""
	return s.newScope()
}

func (o *optimizer) describe(point []float64) string {
	parts := make([]string, len(point))
	for i, u := range o.unknowns {
		parts[i] = u.name + " = " + u.valueAt(point[i]).String()
	}
	return strings.Join(parts, ", ")
}

// along returns the point that is a share of the way through every range.
func (o *optimizer) along(share float64) []float64 {
	point := make([]float64, len(o.unknowns))
	for i, u := range o.unknowns {
		if point[i] = u.Low + share*(u.High-u.Low); u.Whole || u.hasWholeEnds() {
			point[i] = math.Round(point[i])
		}
	}
	return point
}

// problem sizes the search by what a solve is expected to cost, and not by the clock, so that it is the same each time.
func (o *optimizer) problem() search.Problem {
	p := search.Problem{Evaluate: o.evaluate, Tolerance: 1e-10}
	seconds := 0.0
	for _, share := range []float64{0.5, 0.1, 0.9, 1, 0} {
		s := o.scopeAt(o.setting, o.along(share))
		if outcome, _ := o.outcome(s); outcome.Defined {
			if s.solution != nil && s.solution.result != nil {
				seconds = s.solution.result.Seconds
			}
			if slices.ContainsFunc(s.used, func(o origin) bool { return o.accuracy == qn.Simulated }) {
				p.Tolerance, seconds = 1e-3, searchSeconds
			}
			break
		}
	}
	o.budget = int(max(9, min(20_000, searchSeconds/(seconds+1e-5*float64(len(o.model.declarations))))))
	for _, u := range o.unknowns {
		p.Axes = append(p.Axes, u.Axis)
	}
	p.Budget = o.budget
	return p
}

func (o *optimizer) evaluate(points [][]float64) ([]search.Outcome, error) {
	outcomes, errs, used := make([]search.Outcome, len(points)), make([]error, len(points)), make([]origins, len(points))
	quiet, before := o.setting, float64(o.tried)
	quiet.options.Progress = func(done float64) { // the length of a search is not known, so this slows as it nears the end
		tried := before + done*float64(len(points))
		o.sink.Progress(tried / (tried + float64(min(o.budget, 500))))
	}
	err := quiet.inParallel(len(points), func(i int, s setting) error {
		at := o.scopeAt(s, points[i])
		outcomes[i], errs[i] = o.outcome(at)
		used[i] = at.used
		return nil
	})
	for i, failed := range errs {
		if slices.ContainsFunc(used[i], origin.isChecked) {
			o.searched.merge(used[i])
		}
		if failed != nil && !isGap(failed) && !o.isAtAnEnd(points[i]) {
			if o.failures++; o.firstFail == nil {
				o.firstFail = prefixed("At "+o.describe(points[i])+": ", o.Span, failed)
			}
		}
	}
	o.tried += len(points)
	return outcomes, err
}

// isAtAnEnd forgives a range such as 0..10 for a rate, whose very end is impossible.
func (o *optimizer) isAtAnEnd(point []float64) bool {
	for i, u := range o.unknowns {
		if !u.Whole && (point[i] == u.Low || point[i] == u.High) {
			return true
		}
	}
	return false
}

// outcome takes a point at which the model is unstable or impossible as infeasible.
func (o *optimizer) outcome(s *scope) (search.Outcome, error) {
	objective, err := s.oneNumber(o.Args[0], "The objective")
	outcome := search.Outcome{Objective: o.sign * objective.number, Feasible: true}
	for _, condition := range conjuncts(o.Condition) {
		if err == nil {
			err = o.constrain(s, &outcome, condition)
		}
	}
	if err == nil && s.solution == nil && o.changesModel {
		err = s.checkStable()
	}
	var unstable *qn.UnstableError
	if errors.As(err, &unstable) && unstable.Load >= 1 {
		return search.Outcome{Overload: unstable.Load}, err
	} else if err != nil {
		return search.Outcome{Overload: math.Inf(1)}, err
	}
	outcome.Defined = true
	return outcome, nil
}

// checkStable builds the model, and says if the traffic equations find it unstable.
func (s *scope) checkStable() error {
	found, err := s.network(s.statement)
	if err != nil || found.balanced() == nil {
		return err
	}
	var unstable *qn.UnstableError
	if _, err := found.balance.Value(qn.Throughput, "", ""); errors.As(err, &unstable) {
		return found.placed(err)
	}
	return nil
}

func (o *optimizer) caveats(best search.Result) []string {
	notes := []string{fmt.Sprintf("It is the best of all %d points.", best.Tried)}
	if !best.Exhaustive {
		notes[0] = fmt.Sprintf("It is the best found in a search of %d points.", best.Tried)
	}
	for i, u := range o.unknowns {
		if x := best.Point[i]; u.choices == nil && u.Low < u.High && (x == u.High || x == u.Low && x > 1) {
			notes = append(notes, fmt.Sprintf("%s is at the end of its range, so a wider one may do better.", u.name))
		}
	}
	if o.failures > 0 {
		notes = append(notes, fmt.Sprintf("%d points could not be solved. %v", o.failures, o.firstFail))
	}
	return notes
}

// constrain adds a condition to an outcome. Over real unknowns, an equality is met to within a tolerance.
func (o *optimizer) constrain(s *scope, outcome *search.Outcome, condition syntax.Expr) error {
	holds, err := s.holds(condition)
	if err != nil {
		return err
	}
	c := search.Constraint{Excess: s.excess(condition, holds)}
	if b, ok := condition.(*syntax.Binary); ok && b.Op == "==" {
		overReals := slices.ContainsFunc(o.unknowns, func(u unknown) bool { return !u.Whole })
		c.Equality, holds = true, holds || overReals && math.Abs(c.Excess) < o.equalWithin
	}
	outcome.Constraints, outcome.Feasible = append(outcome.Constraints, c), outcome.Feasible && holds
	return nil
}

// excess returns how far a comparison is from holding, as a share of its right side. Other conditions are 0 or 1.
func (s *scope) excess(condition syntax.Expr, holds bool) float64 {
	b, _ := condition.(*syntax.Binary)
	if near, ok := condition.(*syntax.Near); ok && !holds {
		return math.Abs(s.excess(&syntax.Binary{Span: near.Span, Op: "==", X: near.X, Y: near.Y}, false))
	}
	if b == nil || !slices.Contains([]string{"<", "<=", ">", ">=", "=="}, b.Op) {
		return truth(!holds).number
	}
	differences, _ := s.pairwise(b, nil, func(x, y operand) (value, error) { // it has been evaluated without error
		difference := (x.number - y.number) / cmp.Or(math.Abs(y.number), 1)
		if b.Op[0] == '>' {
			difference = -difference
		}
		if math.IsNaN(difference) {
			difference = truth(!holds).number
		}
		return number(difference), nil
	})
	worst := math.Inf(-1)
	for _, d := range flatten([]operand{{value: differences}}) {
		worst = max(worst, d.number)
	}
	return worst
}
