package interp

import (
	"slices"

	"github.com/qnkernel/qnkernel/internal/syntax"
)

// clockOptions are those in which time means the clock, by the keyword that declares them.
var clockOptions = map[string][]string{
	"open":    {"rate"},
	"queue":   {"servers", "speed"},
	"kendall": {"rate"}, // as lambda is kept
}

// timeVarying returns the model's options that may vary with the clock, and do use the name time.
func (s *setting) timeVarying() []syntax.Expr {
	var varying []syntax.Expr
	for _, d := range s.model.inOrder() {
		declared, ok := innermost(d.statement).(*syntax.Declaration)
		if !ok || loopsOver(d.statement, timeName) {
			continue
		}
		for _, option := range declared.Options {
			if slices.Contains(clockOptions[declared.Keyword], option.Key.Word) && s.reach(mentions(option.Value))[timeName] {
				varying = append(varying, option.Value)
			}
		}
	}
	return varying
}

func loopsOver(statement syntax.Statement, name string) bool {
	loop, ok := statement.(*syntax.For)
	return ok && (loop.Key.Word == name || loopsOver(loop.Body, name))
}

// checkClock refuses a model that varies with time, since fixing the time in its formulas would give the steady state of
// another model. Where time is an ordinary parameter instead, it returns a note for a statement that gives it a value.
func (s *setting) checkClock() (notes []string, err error) {
	if s.overrides.find(timeName) == nil {
		return nil, nil // it is a plain parameter, or else an unknown name
	}
	varying := s.timeVarying()
	switch {
	case varying == nil:
		return nil, nil
	case s.isClock():
		return nil, variesWithTime(varying[0].Where())
	}
	return []string{"Here time is an ordinary parameter, and not the clock, so this is a steady state."}, nil
}

// isClock reports whether the model uses time as the clock: the user has not assigned it, and it stands nowhere else.
func (s *setting) isClock() bool {
	varying := s.timeVarying()
	return varying != nil && s.session.parameters[timeName] == nil && !s.reach(s.model.mentions(varying...))[timeName]
}

func variesWithTime(span syntax.Span) error {
	return span.Errorf("This changes with time, and no method can follow a model that does. For the steady state under each " +
		"level of load, give the level a parameter with another name, and sweep that.")
}
