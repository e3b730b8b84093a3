package interp

import (
	"math"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// stayOf is a response or wait time, taken as a random variable.
type stayOf struct {
	measure        qn.Measure
	station, class string
}

// asStay returns an expression as a call, if it is response or wait.
func (s *scope) asStay(e syntax.Expr) *syntax.Call {
	call, _ := e.(*syntax.Call)
	if name, ok := e.(*syntax.Name); ok && !s.isParameter(name.Word) {
		call = &syntax.Call{Span: name.Span, Function: name}
	}
	if call != nil && slices.Contains([]qn.Measure{qn.Response, qn.Wait}, qn.Measure(strings.ToLower(call.Function.Word))) {
		return call
	}
	return nil
}

func mentionsStay(s *scope, e syntax.Expr) bool {
	return s.asStay(e) != nil || slices.ContainsFunc(syntax.Children(e), func(child syntax.Expr) bool { return mentionsStay(s, child) })
}

func (s *scope) stay(call *syntax.Call, locals *local, b *built) (stayOf, error) {
	q, err := s.subjectOf(call, locals, b)
	stay := stayOf{measure: qn.Measure(strings.ToLower(call.Function.Word)), class: q.class}
	if q.isFamily {
		return stay, call.Errorf("A distribution is of one station, not of a family.")
	}
	if q.stations != nil {
		stay.station = q.stations[0]
	}
	return stay, err
}

func (s *scope) askStay(span syntax.Span, of stayOf, q report.Quantity, question func(qn.Stay) (float64, error)) (value, error) {
	s.readsTimes = true
	defer func() { s.readsTimes = false }()
	return s.estimateOne(span, q, func(r *qn.Result) (float64, error) {
		stay, err := r.Stay(s.ctx, of.measure, of.station, of.class)
		if err != nil {
			return 0, err
		}
		return question(stay)
	})
}

func (s *scope) percentile(e *syntax.Call, locals *local, found *solution) (value, error) {
	if len(e.Args) != 2 || s.asStay(e.Args[0]) == nil {
		advice := ""
		if len(e.Args) > 0 {
			advice = spelling.Advice(plainName(e.Args[0]), spelling.Measure)
		}
		return value{}, e.Errorf("percentile takes a response or a wait, and a share, as in percentile(response, 95%%).%s", advice)
	}
	of, err := s.stay(s.asStay(e.Args[0]), locals, found.built)
	if err != nil {
		return value{}, err
	}
	x, err := s.operand(e.Args[1], locals, "The share")
	if err != nil {
		return value{}, err
	}
	share, err := x.share("95%")
	if err != nil {
		return value{}, err
	}
	return s.askStay(e.Span, of, found.quantity(1), func(stay qn.Stay) (float64, error) { return stay.Percentile(share) })
}

// timeCondition is a condition on one stay, made of comparisons with fixed times.
type timeCondition struct {
	*condition
	of         *stayOf
	thresholds []float64
}

// stayProbability cuts the time axis at the thresholds, and adds up the pieces on which the condition holds. Each
// threshold is a piece too, since a time can equal one: many jobs do not wait at all.
func (c *condition) stayProbability(e *syntax.Call) (value, error) {
	t := &timeCondition{condition: c}
	holds, err := t.compile(e.Args[0])
	if err != nil {
		return value{}, err
	}
	slices.Sort(t.thresholds)
	return c.askStay(e.Span, *t.of, report.Quantity{}, func(stay qn.Stay) (float64, error) {
		total, inside := 0.0, holds(math.Inf(-1))
		if inside {
			total = 1
		}
		// Crossing into the event adds all the probability beyond, and crossing out takes it away again.
		cross := func(boundary, sample float64) (change float64, err error) {
			if holds(sample) == inside {
				return 0, nil
			}
			change, err = stay.Longer(boundary)
			if inside = !inside; !inside {
				change = -change
			}
			return change, err
		}
		for _, threshold := range slices.Compact(t.thresholds) {
			margin := max(1e-13*math.Abs(threshold), 1e-300)
			reaching, err := cross(threshold-margin, threshold)
			if err != nil {
				return 0, err
			}
			passing, err := cross(threshold, threshold+margin)
			if err != nil {
				return 0, err
			}
			// Where no jobs take exactly this time, the two differ only by what the margin holds.
			if threshold == 0 || math.Abs(reaching+passing) > 1e-9*math.Abs(passing) {
				total = total + reaching + passing
			}
		}
		return max(0, min(1, total)), nil
	})
}

func (t *timeCondition) compile(e syntax.Expr) (func(time float64) bool, error) {
	switch e := e.(type) {
	case *syntax.Paren:
		return t.compile(e.X)
	case *syntax.Unary:
		if e.Op == "not" {
			x, err := t.compile(e.X)
			return func(time float64) bool { return !x(time) }, err
		}
	case *syntax.Binary:
		if e.Op == "and" || e.Op == "or" {
			x, err := t.compile(e.X)
			if err != nil {
				return nil, err
			}
			y, err := t.compile(e.Y)
			return func(time float64) bool { return arithmetic(e.Op, truth(x(time)).number, truth(y(time)).number) != 0 }, err
		}
		if isCondition(e.Op) && (t.asStay(e.X) != nil && !mentionsStay(t.scope, e.Y) || t.asStay(e.Y) != nil && !mentionsStay(t.scope, e.X)) {
			return t.comparison(e)
		}
	}
	return nil, e.Where().Errorf("A condition on times compares one response or wait with a fixed time, as in prob(response > 2s). " +
		"To compare with a mean, set that as a parameter first.")
}

func (t *timeCondition) comparison(e *syntax.Binary) (func(time float64) bool, error) {
	call, fixed, reversed := t.asStay(e.X), e.Y, false
	if call == nil {
		call, fixed, reversed = t.asStay(e.Y), e.X, true
	}
	of, err := t.stay(call, t.locals, t.built)
	if err != nil {
		return nil, err
	}
	if t.of != nil && *t.of != of {
		return nil, call.Errorf("One prob can be about only one response or wait.")
	}
	x, err := t.operand(fixed, t.locals, "What "+call.Text()+" is compared with")
	if err != nil {
		return nil, err
	}
	threshold, err := x.time()
	if t.of = &of; !math.IsInf(threshold, 0) {
		t.thresholds = append(t.thresholds, threshold)
	}
	return func(time float64) bool {
		if time = max(time, -math.MaxFloat64); reversed {
			return arithmetic(e.Op, threshold, time) != 0
		}
		return arithmetic(e.Op, time, threshold) != 0
	}, err
}
