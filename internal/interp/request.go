package interp

import (
	"cmp"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// timeName, given a value by with, over or by, asks for the state at that time.
const timeName = "time"

// isTransient is false for a model that has a parameter of its own called time.
func (s *scope) isTransient() bool {
	return s.overrides.find(timeName) != nil && !s.reach(s.model.mentions())[timeName]
}

// usesAuto reports whether the statement leaves the method open. A group or a limit asks for aggregation.
func (s *setting) usesAuto() bool {
	return cmp.Or(s.options.Method, qn.Auto) == qn.Auto && syntax.Find(s.request, "group") == nil && syntax.Find(s.request, "limit") == nil
}

// solveOptions evaluates what the statement asks of the method.
func (s *scope) solveOptions(found *solution) (qn.Options, error) {
	options := s.options
	options.CheckLater = true
	if !s.usesAuto() {
		options.Prefer = nil
	}
	if len(s.request) == 0 && !s.isTransient() {
		return options, nil
	}
	plain := s.newScope()
	plain.building = true // how to solve cannot depend on the solution
	if s.isTransient() {
		x, err := plain.operand(&syntax.Name{Span: s.statement, Word: timeName}, nil, "The time")
		if err != nil {
			return options, err
		}
		if options.Time, err = x.time(); err != nil {
			return options, err
		}
		options.Transient = !x.isInfinite()
	}
	for _, b := range s.request {
		if b.Key.Word == "group" {
			continue
		}
		x, err := plain.operand(b.Value, nil, "The "+b.Key.Word)
		if err == nil {
			err = setOption(&options, b.Key.Word, x)
		}
		if err != nil {
			return options, err
		}
	}
	group := syntax.Find(s.request, "group")
	names := []syntax.Expr{group}
	if list, ok := group.(*syntax.List); ok {
		names = list.Items
	} else if group == nil {
		names = nil
	}
	for _, name := range names {
		stations, _, err := plain.members(name, nil, found.families)
		if err != nil {
			return options, err
		}
		options.Group = append(options.Group, stations...)
	}
	return options, nil
}

func setOption(options *qn.Options, word string, x operand) (err error) {
	switch word {
	case "limit":
		options.Limit, err = orInfinite(0, atLeast(1))(x)
	case "replications":
		options.Replications, err = x.count(2)
	case "seed":
		if options.Seed = uint64(x.number); !x.isNumber() || x.hasUnit() || x.number < 0 || x.number > 1<<53 || float64(options.Seed) != x.number {
			err = x.mustBe("a whole number from 0 to 9e15")
		}
	case "precision":
		options.Precision, err = x.share("1%")
	case "confidence":
		options.Confidence, err = x.share("95%")
	case "horizon":
		if options.Horizon, err = x.time(); err == nil && (options.Horizon <= 0 || x.isInfinite()) {
			err = x.mustBe("a finite time above 0")
		}
	}
	return err
}
