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

func (s *scope) probability(e *syntax.Call, locals *local, found *solution) (value, error) {
	if len(e.Args) != 1 {
		return value{}, wrongArguments(e, lookUpWord("prob", measureEntry))
	}
	c := &condition{scope: s, locals: locals, built: found.built}
	if !isConditionExpr(e.Args[0]) {
		return value{}, e.Args[0].Where().Errorf("prob needs a condition, such as prob(%s >= 2).", found.model.Stations[0].Name)
	}
	if mentionsStay(s, e.Args[0]) {
		return c.stayProbability(e)
	}
	holds, err := c.compile(e.Args[0])
	if err != nil {
		return value{}, err
	}
	if c.stations == nil {
		return value{}, e.Errorf("This condition names no station. In prob, a station stands for its number of jobs, as in prob(%s >= 2).", found.model.Stations[0].Name)
	}
	event := qn.Event{Stations: c.stations, Decide: func(counts []qn.Count) (bool, bool, error) {
		verdict := holds(counts)
		if math.IsNaN(verdict.Least) {
			return false, false, e.Errorf("This condition has no value in some states, as when it divides by a station that is empty.")
		}
		return verdict.Least != 0, verdict.Least == verdict.Most, nil
	}}
	return s.estimateOne(e.Span, report.Quantity{}, func(r *qn.Result) (float64, error) { return r.Probability(s.ctx, event) })
}

func isConditionExpr(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Paren:
		return isConditionExpr(e.X)
	case *syntax.Unary:
		return e.Op == "not"
	case *syntax.Binary:
		return isCondition(e.Op)
	}
	return false
}

// bounded gives the least and most that an expression can be, for counts of which only bounds are known. That lets the
// solver settle a condition for infinitely many states at once. It is NaN only if the expression has no value.
type bounded func(counts []qn.Count) qn.Count

// condition compiles the argument of prob, and collects the stations in it.
type condition struct {
	*scope
	locals   *local
	built    *built
	stations []string
}

var anything = qn.Count{Least: math.Inf(-1), Most: math.Inf(1)}

func exactly(x float64) qn.Count { return qn.Count{Least: x, Most: x} }

func (c *condition) compile(e syntax.Expr) (bounded, error) {
	if c.depth >= mostDepth {
		return nil, e.Where().Errorf("This condition is more than %d operations deep. Shorten it.", mostDepth)
	}
	c.depth++
	defer func() { c.depth-- }()
	switch e := e.(type) {
	case *syntax.Paren:
		return c.compile(e.X)
	case *syntax.Binary:
		return c.pair(e.X, e.Y, func(x, y qn.Count) qn.Count { return boundOperator(e.Op, x, y) })
	case *syntax.Unary:
		if e.Op == "not" || e.Op == "-" {
			op := map[string]string{"not": "==", "-": "-"}[e.Op]
			return c.pair(&syntax.Number{Span: e.Span}, e.X, func(x, y qn.Count) qn.Count { return boundOperator(op, x, y) })
		}
	case *syntax.Call:
		return c.function(e)
	}
	if name, err := c.name(e, c.locals); err == nil {
		if _, isStation := c.built.stations[name]; isStation {
			return c.count(name), nil
		}
		if !c.isParameter(plainName(e)) && c.locals.find(name) == nil {
			if isMeasure(strings.ToLower(name)) {
				return nil, notRandom(e)
			}
			if _, err := c.eval(e, c.locals); err != nil {
				isNearStation := spelling.Nearest(name, c.built.network.Stations()) != ""
				if spelling.Advice(name, spelling.Measure) != "" && !isNearStation {
					return nil, err
				}
				return nil, c.built.unknownSubject(e, name)
			}
		}
	}
	return c.constant(e)
}

func notRandom(e syntax.Expr) error {
	return e.Where().Errorf("%s is a mean, not a number of jobs. In prob, a station stands for its number of jobs, as in prob(cpu >= 2); "+
		"to compare with a mean, set it as a parameter first.", e.Where().Text())
}

func (c *condition) count(station string) bounded {
	if !slices.Contains(c.stations, station) {
		c.stations = append(c.stations, station)
	}
	i := slices.Index(c.stations, station)
	return func(counts []qn.Count) qn.Count { return counts[i] }
}

func (c *condition) constant(e syntax.Expr) (bounded, error) {
	x, err := c.operand(e, c.locals, "What a number of jobs is compared with")
	if err != nil {
		return nil, err
	}
	v, err := x.plain()
	return func([]qn.Count) qn.Count { return exactly(v) }, err
}

func (c *condition) pair(left, right syntax.Expr, combine func(x, y qn.Count) qn.Count) (bounded, error) {
	x, err := c.compile(left)
	if err != nil {
		return nil, err
	}
	y, err := c.compile(right)
	return func(counts []qn.Count) qn.Count { return combine(x(counts), y(counts)) }, err
}

func (c *condition) function(e *syntax.Call) (bounded, error) {
	switch word := strings.ToLower(e.Function.Word); {
	case word == string(qn.Jobs) && len(e.Args) == 1: // a natural way to write the station's count
		if name, err := c.name(e.Args[0], c.locals); err == nil && c.built.stations[name].statement != nil {
			return c.count(name), nil
		}
		return nil, notRandom(e)
	case isMeasure(word):
		return nil, notRandom(e)
	case elementary[word] != nil && len(e.Args) == 1:
		return c.pair(e.Args[0], e.Args[0], pointwise(func(x, _ float64) float64 { return elementary[word](x) }))
	case word == "mod" && len(e.Args) == 2:
		return c.pair(e.Args[0], e.Args[1], pointwise(modulo))
	case (word == "min" || word == "max") && len(e.Args) > 1:
		pick, rest := math.Min, e.Args[1]
		if word == "max" {
			pick = math.Max
		}
		if len(e.Args) > 2 {
			rest = &syntax.Call{Span: e.Span, Function: e.Function, Args: e.Args[1:]}
		}
		return c.pair(e.Args[0], rest, func(x, y qn.Count) qn.Count {
			return qn.Count{Least: pick(x.Least, y.Least), Most: pick(x.Most, y.Most)}
		})
	}
	return c.constant(e)
}

// pointwise knows a function's value only when its arguments are known.
func pointwise(f func(x, y float64) float64) func(x, y qn.Count) qn.Count {
	return func(x, y qn.Count) qn.Count {
		if x.Least < x.Most || y.Least < y.Most {
			return anything
		}
		return exactly(f(x.Least, y.Least))
	}
}

func boundOperator(op string, x, y qn.Count) qn.Count {
	if op == "and" && (x == exactly(0) || y == exactly(0)) {
		return exactly(0)
	}
	if op == "or" && (x.Least > 0 || y.Least > 0) {
		return exactly(1)
	}
	if math.IsNaN(x.Least) || math.IsNaN(y.Least) {
		if x.Least < x.Most || y.Least < y.Most {
			return anything
		}
		return exactly(math.NaN())
	}
	if x.Least == x.Most && y.Least == y.Most {
		return exactly(arithmetic(op, x.Least, y.Least))
	}
	corners := func(a, b, c, d float64) qn.Count {
		if low, high := arithmetic(op, a, b), arithmetic(op, c, d); low <= high {
			return qn.Count{Least: low, Most: high}
		}
		return anything
	}
	switch op {
	case "+":
		return corners(x.Least, y.Least, x.Most, y.Most)
	case "-", ">", ">=":
		return corners(x.Least, y.Most, x.Most, y.Least)
	case "<", "<=":
		return corners(x.Most, y.Least, x.Least, y.Most)
	case "==", "!=":
		if arithmetic("<", x.Most, y.Least) != 0 || arithmetic("<", y.Most, x.Least) != 0 {
			return exactly(truth(op == "!=").number)
		}
	case "*":
		if x.Least >= 0 && y.Least >= 0 {
			return corners(x.Least, y.Least, x.Most, y.Most)
		}
	}
	if isCondition(op) {
		return qn.Count{Least: 0, Most: 1}
	}
	return anything
}
