package interp

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// solution is a built model with whatever has been found about it so far.
type solution struct {
	*built
	result  *qn.Result
	others  []*qn.Result // by the next best methods, for what result does not fix
	checked *qn.Result   // result with all its means checked, for tables
	balance *qn.Result
	// unsolved is why result is only a flow balance, when no method applies.
	unsolved error
}

// solutionCache keeps the last few solutions, so that asking for several measures solves once. Any change to a
// parameter or a model empties it.
type solutionCache struct {
	keys      []string
	solutions []*solution
}

const mostCached = 8

func (c *solutionCache) clear() { *c = solutionCache{} }

func (c *solutionCache) find(key string) *solution {
	if i := slices.Index(c.keys, key); i >= 0 {
		return c.solutions[i]
	}
	return nil
}

// howSolved parts a key: before it is what was solved.
const howSolved = "\x01"

// solvedLike returns the latest solution of the same model by any method, or else the one given.
func (c *solutionCache) solvedLike(key string, otherwise *solution) *solution {
	subject, _, _ := strings.Cut(key, howSolved)
	for i, s := range slices.Backward(c.solutions) {
		if key != "" && s.result != nil && strings.HasPrefix(c.keys[i], subject+howSolved) {
			return s
		}
	}
	return otherwise
}

func (c *solutionCache) keep(key string, s *solution) {
	stale := max(0, len(c.keys)+1-mostCached)
	c.keys, c.solutions = append(slices.Delete(c.keys, 0, stale), key), append(slices.Delete(c.solutions, 0, stale), s)
}

// network builds the model, if that has not been done. The span is what needs it.
func (s *scope) network(span syntax.Span) (*solution, error) {
	if s.building {
		return nil, span.Errorf("A model cannot use a measure of itself, since it would have to be solved before it is declared. " +
			"Put the measure in a with clause instead, as in: solve with rate=0.8*saturation")
	}
	if s.solution == nil && s.cacheKey != "" {
		s.solution = s.session.solutions.find(s.cacheKey)
	}
	if s.solution != nil {
		return s.solution, nil
	}
	if len(s.model.declarations) == 0 {
		return nil, span.Errorf("The model %s is empty. Declare a class and a station first; type help for an example.", s.model.name)
	}
	// The model's formulas start afresh: a parameter that is waiting for this measure is not part of them.
	inner := s.newScope()
	b, err := inner.build()
	if err != nil {
		return nil, err
	}
	s.used.merge(inner.used)
	if s.solution = (&solution{built: b}); s.cacheKey != "" && inner.used == nil {
		s.session.solutions.keep(s.cacheKey, s.solution)
	}
	return s.solution, nil
}

// solve returns the solution with its result. When no method applies, that is what flow balance fixes.
func (s *scope) solve(span syntax.Span) (*solution, error) {
	found, err := s.network(span)
	if err != nil {
		return nil, err
	}
	if found.result == nil && s.given != nil {
		found.result, err = s.fromMeasurement(found)
	} else if found.result == nil {
		var options qn.Options
		if options, err = s.solveOptions(found); err == nil {
			found.result, err = found.network.Solve(s.ctx, options)
		}
	}
	if found.result != nil && errors.Is(err, context.Canceled) { // a simulation's estimate so far, for this statement alone
		if err = nil; s.cacheKey != "" {
			s.session.solutions.clear()
		}
	}
	var none *qn.MethodError
	if errors.As(err, &none) && none.Method == qn.Auto && !s.isTransient() && found.balanced() != nil {
		found.result, found.unsolved, err = found.balance, err, nil
	}
	if err != nil {
		return nil, at(span, found.placed(err))
	}
	return found, nil
}

// solveChecked is solve for a statement that shows all the means, which are then in the solution's checked result.
func (s *scope) solveChecked(span syntax.Span) (*solution, error) {
	found, err := s.solve(span)
	if err != nil {
		return nil, err
	}
	return found, at(span, found.placed(s.checkMeans(found)))
}

// checkMeans fills in a solution's checked result, if that has not been done.
func (s *scope) checkMeans(found *solution) (err error) {
	if found.checked == nil {
		found.checked, err = found.result.Checked(s.ctx, s.options.Progress)
	}
	return err
}

// ask puts a question to the model's result. If its method does not fix the answer, the next best methods are tried.
// The question also returns the result to credit, which for a simulation may be a longer run.
func ask[T any](s *scope, span syntax.Span, question func(*qn.Result) (T, *qn.Result, error)) (T, error) {
	var answer T
	found, err := s.solve(span)
	if err != nil {
		return answer, err
	}
	result := found.result
	answer, credited, first := question(result)
	err = first
	for i := 0; errors.Is(err, qn.ErrNotFixed); i++ {
		if i == len(found.others) {
			next, err := result.Otherwise(s.ctx, s.options.Progress)
			if next == nil {
				return answer, found.explained(span, cmp.Or(err, first))
			}
			if found.others = append(found.others, next); err != nil && s.cacheKey != "" {
				s.session.solutions.clear()
			}
		}
		result = found.others[i]
		answer, credited, err = question(result)
	}
	s.credit(found, cmp.Or(credited, result))
	return answer, found.explained(span, err)
}

// balanced returns the flow balance, or nil if the model has none.
func (s *solution) balanced() *qn.Result {
	if s.balance == nil {
		s.balance, _ = s.network.Balance()
	}
	return s.balance
}

// explained replaces "flow balance does not fix this" by the reason why there is nothing better, and places the error.
func (s *solution) explained(span syntax.Span, err error) error {
	if s.unsolved != nil && errors.Is(err, qn.ErrNotFixed) {
		err = s.unsolved
	}
	return at(span, s.placed(err))
}

func (s *scope) fromMeasurement(found *solution) (*qn.Result, error) {
	if err := s.refuseLimit(found, "given uses flow balance alone, which"); err != nil {
		return nil, err
	}
	call, isCall := s.given.X.(*syntax.Call)
	if name, isName := s.given.X.(*syntax.Name); isName {
		call, isCall = &syntax.Call{Span: name.Span, Function: name}, true
	}
	if !isCall {
		return nil, s.given.Errorf("What is given must be a throughput or a utilization, as in: given utilization(cpu)=60%%")
	}
	m := qn.Measurement{Measure: qn.Measure(strings.ToLower(call.Function.Word))}
	q, err := s.subjectOf(call, nil, found.built)
	if err != nil {
		return nil, err
	}
	if m.Class = q.class; len(q.stations) > 0 {
		m.Station = q.stations[0]
	}
	if q.isFamily {
		return nil, call.Errorf("A measurement is of one station, not of a family.")
	}
	plain := s.setting
	plain.given, plain.cacheKey = nil, ""
	x, err := plain.newScope().operand(s.given.Y, nil, "The measured "+call.Text())
	if err != nil {
		return nil, err
	}
	read := operand.plain
	if m.Measure == qn.Throughput {
		read = operand.rate
	}
	if m.Value, err = read(x); err != nil {
		return nil, err
	}
	result, err := found.network.Given(m)
	return result, at(s.given.Span, err)
}
