package interp

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/internal/units"
)

const usualTolerance = 0.001

// near evaluates x ~ y. A tolerance with a unit is a difference, and one without is a share of y.
func (s *scope) near(e *syntax.Near, locals *local) (value, error) {
	tolerance := operand{value: number(usualTolerance)}
	if e.Within != nil {
		var err error
		if tolerance, err = s.operand(e.Within, locals, "The tolerance"); err != nil {
			return value{}, err
		}
		if !tolerance.isNumber() || tolerance.number < 0 {
			return value{}, tolerance.mustBe("a share such as 2%, or an amount such as 5ms")
		}
	}
	return s.pairwise(&syntax.Binary{Span: e.Span, Op: "~", X: e.X, Y: e.Y}, locals, func(x, y operand) (value, error) {
		for _, side := range []operand{x, y} {
			if !side.isNumber() {
				return value{}, side.mustBe("a number")
			}
		}
		unit, err := commonUnit(x.value, y.value, e.Span)
		if err == nil {
			_, err = commonUnit(unit, tolerance.value, e.Span)
		}
		allowed := tolerance.number
		if !tolerance.hasUnit() {
			allowed *= math.Abs(y.number)
		}
		if y.number == 0 && !tolerance.hasUnit() { // a share of nothing would allow not even rounding
			allowed = 1e-12
		}
		s.noteCloseCall(e, x.value, y.value, allowed)
		return truth(x.number == y.number || !math.IsInf(y.number, 0) && math.Abs(x.number-y.number) <= allowed*(1+1e-12)), err
	})
}

// holds evaluates a condition. A list of them holds if all do.
func (s *scope) holds(e syntax.Expr) (bool, error) {
	x, err := s.operand(e, nil, "The condition")
	if err != nil {
		return false, err
	}
	all := true
	for _, item := range flatten([]operand{x}) {
		if item.kind != truthKind {
			return false, item.mustBe("true or false, such as response < 2s")
		}
		all = all && item.number != 0
	}
	return all, nil
}

func (c *command) assert() error {
	if len(c.Args) != 1 {
		return c.Errorf(`assert takes one condition, and then perhaps a message, as in: assert response < 2s "too slow"`)
	}
	var holds bool
	err := c.coherently(func() (err error) {
		holds, err = c.holds(c.Args[0])
		return err
	})
	if err != nil {
		return err
	}
	if holds {
		c.emit(report.Value{Cell: report.Truth(true), Origin: c.origin()})
		return nil
	}
	message := "This does not hold."
	if c.Message != nil {
		if message = c.Message.Value; !strings.ContainsAny(message[max(0, len(message)-1):], ".?!") {
			message += "."
		}
	}
	sentences := append([]string{message}, c.readings(c.failing(c.Args[0]), c.Message == nil)...)
	if origin := c.origin(); origin.Inexact {
		sentences = append(append(sentences, origin.Summary), origin.Notes...)
	}
	return c.Args[0].Where().Errorf("%s", strings.Join(sentences, " "))
}

// conjuncts returns the parts of a condition that must all hold.
func conjuncts(e syntax.Expr) []syntax.Expr {
	switch e := e.(type) {
	case nil:
		return nil
	case *syntax.Paren:
		return conjuncts(e.X)
	case *syntax.Binary:
		if e.Op == "and" {
			return append(conjuncts(e.X), conjuncts(e.Y)...)
		}
	}
	return []syntax.Expr{e}
}

// failing returns the parts of a condition that do not hold.
func (s *scope) failing(e syntax.Expr) []syntax.Expr {
	var parts []syntax.Expr
	for _, part := range conjuncts(e) {
		if holds, err := s.holds(part); err == nil && !holds {
			parts = append(parts, part)
		}
	}
	return parts
}

// readings returns a sentence that gives the values which some conditions compare, leaving out those that are written out.
// The right sides can be left out too, since in an exercise they are the answer.
func (s *scope) readings(conditions []syntax.Expr, bothSides bool) []string {
	const mostShown = 6
	var parts []string
	seen := map[string]bool{}
	for pending := conditions; len(pending) > 0 && len(parts) < mostShown; pending = pending[1:] {
		e := pending[0]
		if _, isNear := e.(*syntax.Near); isNear || isConditionExpr(e) {
			sides := syntax.Children(e)
			if b, isBinary := e.(*syntax.Binary); !bothSides && (isNear || isBinary && b.Op != "and" && b.Op != "or" && !isLiteral(b.X)) {
				sides = sides[:1]
			}
			pending = slices.Concat(pending, sides[:min(2, len(sides))])
		} else if v, err := s.eval(e, nil); err == nil && !isLiteral(e) && !seen[title(e)] {
			seen[title(e)], parts = true, append(parts, title(e)+" is "+v.reading())
		}
	}
	if parts == nil {
		return nil
	}
	return []string{"Here " + strings.Join(parts, ", and ") + "."}
}

func isLiteral(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Number, *syntax.String:
		return true
	case *syntax.WithUnit, *syntax.Unary:
		return isLiteral(syntax.Children(e)[0])
	case *syntax.Binary: // a rate, such as 3/s
		if name, isName := e.Y.(*syntax.Name); isName && e.Op == "/" {
			_, isUnit := units.Seconds(name.Word)
			return isUnit && isLiteral(e.X)
		}
	}
	return false
}

// reading writes a value with its interval, or the first few items of a list.
func (v value) reading() string {
	const mostItems = 5
	if !v.hasItems() {
		return report.Value{Cell: v.cell(), Quantity: v.Quantity}.Plain()
	}
	var parts []string
	for i, item := range v.items[:min(len(v.items), mostItems)] {
		if parts = append(parts, item.reading()); v.names != nil {
			parts[i] += " at " + v.names[i]
		}
	}
	if len(v.items) > mostItems {
		parts = append(parts, fmt.Sprintf("%d more", len(v.items)-mostItems))
	}
	return strings.Join(parts, ", ")
}
