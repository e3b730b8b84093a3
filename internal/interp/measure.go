package interp

import (
	"errors"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

func isMeasure(word string) bool { return lookUpWord(word, measureEntry) != nil }

// takesExpressions reports whether a measure's arguments are more than names.
func takesExpressions(word string) bool { return word == "prob" || word == "percentile" }

// query is what a measure is asked of.
type query struct {
	stations []string
	isFamily bool
	class    string
}

func (s *scope) measure(e *syntax.Call, locals *local) (value, error) {
	found, err := s.network(e.Span)
	if err != nil {
		return value{}, err
	}
	m := qn.Measure(strings.ToLower(e.Function.Word))
	switch m {
	case "prob":
		return s.probability(e, locals, found)
	case "percentile":
		return s.percentile(e, locals, found)
	case "flow":
		return s.flow(e, locals, found)
	}
	q, err := s.subjectOf(e, locals, found.built)
	if err != nil {
		return value{}, err
	}
	if q.stations == nil && (m == qn.Utilization || m == qn.Visits || m == qn.Demand || m == qn.Residence) {
		q.stations, q.isFamily = found.network.Stations(), true
	}
	if q.stations == nil {
		q.stations = []string{""}
	}
	items, err := s.read(e.Span, found, m, q)
	if err != nil {
		return value{}, err
	}
	for i, station := range q.stations {
		items[i].Quantity = found.quantityOf(m, station)
	}
	if q.isFamily {
		return list(items, q.stations), nil
	}
	return items[0], nil
}

// read returns a measure at each station of a query.
func (s *scope) read(span syntax.Span, found *solution, m qn.Measure, q query) ([]value, error) {
	question := func(r *qn.Result) (values []float64, err error) {
		values = make([]float64, len(q.stations))
		for i := 0; i < len(values) && err == nil; i++ {
			values[i], err = r.Value(m, q.stations[i], q.class)
		}
		return values, err
	}
	if s.prefersBalance(found, m) && found.balanced() != nil {
		if estimates, err := found.balance.Intervals(question); !errors.Is(err, qn.ErrNotFixed) {
			s.credit(found, found.balance)
			return asValues(found.balance, estimates), found.explained(span, err)
		}
	}
	return s.estimate(span, question)
}

// prefersBalance reports whether to take a measure from flow balance if that fixes it. Some follow from the routes, so
// an unstable or a huge model has them too. Others are then exact where the best method may not be.
func (s *scope) prefersBalance(found *solution, m qn.Measure) bool {
	switch m {
	case qn.Visits, qn.Demand, qn.Saturation:
		return s.given == nil && (m != qn.Saturation || !s.hasLimit(found)) && (found.result == nil || found.result.Accuracy != qn.Exact)
	case qn.Throughput, qn.Utilization:
		return s.given == nil && s.usesAuto() && !s.isTransient() && !found.isProductForm()
	}
	return false
}

// quantity gives a power of time its unit, in a model that uses units.
func (b *built) quantity(timePower float64) report.Quantity {
	if !b.usesUnits {
		return report.Quantity{}
	}
	return report.Quantity{TimePower: timePower, Per: b.ratesPer}
}

func (b *built) quantityOf(m qn.Measure, station string) report.Quantity {
	switch m {
	case qn.Throughput, qn.Saturation:
		return b.quantity(-1)
	case qn.Response, qn.Wait, qn.Demand, qn.Residence, qn.Cycle:
		return b.quantity(1)
	}
	return report.Quantity{Share: m == qn.Loss || m == qn.Utilization && !b.delays[station]}
}

// subjectOf sorts a measure's arguments into a station and a class.
func (s *scope) subjectOf(e *syntax.Call, locals *local, b *built) (query, error) {
	var q query
	if len(e.Args) > 2 {
		return q, e.Errorf("%s takes a station, a class, or both.", e.Function.Word)
	}
	for i, arg := range e.Args {
		names, isFamily, err := s.members(arg, locals, b.families)
		if err != nil {
			return q, err
		}
		_, isStation := b.stations[names[0]]
		_, isClass := b.classes[names[0]]
		switch {
		case isStation && isClass && len(e.Args) == 1:
			return q, arg.Where().Errorf("%q is both a station and a class, so this is ambiguous. Rename one of them.", names[0])
		case isStation && q.stations == nil:
			q.stations, q.isFamily = names, isFamily
		case isClass && q.class == "":
			q.class = names[0]
		case isStation || isClass:
			return q, arg.Where().Errorf("%s takes one station and one class. For two, ask twice.", e.Function.Word)
		default:
			return q, b.unknownSubject(e.Args[i], names[0])
		}
	}
	return q, nil
}

func (b *built) unknownSubject(e syntax.Expr, name string) error {
	if members := b.families[name]; members != nil {
		return e.Where().Errorf("%s is a family. Name a member, such as %s, or all of them, as %s[*].", name, members[0], name)
	}
	known := slices.Concat(b.network.Stations(), b.network.Classes())
	return e.Where().Errorf("There is no station or class %q.%s", name, spelling.Hint(name, "names in this model", known))
}

func (s *scope) flow(e *syntax.Call, locals *local, found *solution) (value, error) {
	if len(e.Args) != 2 && len(e.Args) != 3 {
		return value{}, wrongArguments(e, lookUpWord("flow", measureEntry))
	}
	var names [3]string
	for i, arg := range e.Args {
		var err error
		if names[i], err = s.name(arg, locals); err != nil {
			return value{}, err
		}
	}
	if _, declared := found.stations[names[1]]; !declared && strings.EqualFold(names[1], qn.Out) {
		names[1] = qn.Out
	}
	return s.estimateOne(e.Span, found.quantity(-1), func(r *qn.Result) (float64, error) { return r.Flow(names[0], names[1], names[2]) })
}
