package interp

import (
	"context"
	"errors"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// estimate asks for some numbers, which have intervals if they are simulated.
func (s *scope) estimate(span syntax.Span, question qn.Question) ([]value, error) {
	return ask(s, span, func(r *qn.Result) ([]value, *qn.Result, error) {
		if s.searching || s.hasty && r.Check == nil {
			estimates, err := r.Intervals(question)
			return asValues(r, estimates), r, err
		}
		estimates, longer, err := r.Estimate(s.ctx, question, s.options.Progress)
		if estimates != nil && errors.Is(err, context.Canceled) {
			err = nil // the statement shows the estimate so far, and then ends as interrupted
		}
		return asValues(longer, estimates), longer, err
	})
}

func (s *scope) estimateOne(span syntax.Span, q report.Quantity, question func(*qn.Result) (float64, error)) (value, error) {
	values, err := s.estimate(span, func(r *qn.Result) ([]float64, error) {
		x, err := question(r)
		return []float64{x}, err
	})
	if err != nil {
		return value{}, err
	}
	values[0].Quantity = q
	return values[0], nil
}

func asValues(r *qn.Result, estimates []qn.Estimate) []value {
	values := make([]value, len(estimates))
	for i := range estimates {
		if values[i].number = estimates[i].Value; r.Accuracy == qn.Simulated {
			values[i].simulated = &estimates[i]
		}
	}
	return values
}

func (v value) estimate() qn.Estimate {
	if v.simulated == nil {
		return qn.Certain(v.number)
	}
	return *v.simulated
}

// carry returns the interval of a function of two values, or nil if neither is simulated.
func carry(f func(x, y float64) float64, x, y value) *qn.Estimate {
	if x.simulated == nil && y.simulated == nil {
		return nil
	}
	return new(qn.Combine(f, x.estimate(), y.estimate()))
}

// mapped returns a function of a number, with the same unit.
func (v value) mapped(f func(float64) float64) value {
	return value{number: f(v.number), Quantity: v.Quantity, simulated: carry(func(x, _ float64) float64 { return f(x) }, v, value{})}
}

// noteCloseCall warns of a comparison that another seed could turn round. Its outcome changes where x and y are some way apart.
func (s *scope) noteCloseCall(e syntax.Expr, x, y value, apart float64) {
	d := carry(func(x, y float64) float64 { return x - y }, x, y)
	if d != nil && (d.Low < apart && d.High > apart || d.Low < -apart && d.High > -apart) {
		s.closeCall = true
		s.used.merge(origins{{method: qn.Simulate, accuracy: qn.Simulated, notes: []string{
			title(e) + " is too close to call: the interval covers both outcomes. Ask for a finer precision.",
		}}})
	}
}
