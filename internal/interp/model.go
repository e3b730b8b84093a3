package interp

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/syntax"
)

// model is its declarations. They are evaluated afresh for each solve, which is what lets any number be swept.
type model struct {
	name         string
	declarations map[string]declaration // by what they declare, as written
	count        int                    // of statements so far
}

type declaration struct {
	statement syntax.Statement
	first     int // its place in the model, which it keeps when it is declared again
	latest    int // which of two declarations of one thing wins
}

func newModel(name string) *model { return &model{name: name, declarations: map[string]declaration{}} }

func (m *model) copyAs(name string) *model {
	return &model{name: name, declarations: maps.Clone(m.declarations), count: m.count}
}

// declare drops an earlier statement that plainly declares the same things, so that running a cell again adds nothing.
// Overlaps that depend on parameters are settled when the model is evaluated.
func (m *model) declare(statement syntax.Statement) error {
	if d, ok := statement.(*syntax.Declaration); ok && d.Name == nil {
		return m.declareKendall(d)
	}
	m.count++
	key := subject(statement)
	m.declarations[key] = declaration{statement, cmp.Or(m.declarations[key].first, m.count), m.count}
	return nil
}

func subject(statement syntax.Statement) string {
	written := func(e syntax.Expr) string {
		if _, indexed := e.(*syntax.Index); indexed {
			return e.Where().Text() + "\x01"
		}
		return plainName(e)
	}
	var parts []string
	switch s := statement.(type) {
	case *syntax.For:
		parts = []string{"for", s.Key.Word, s.Value.Where().Text(), subject(s.Body)}
	case *syntax.Declaration:
		parts = []string{map[bool]string{true: "station", false: "class"}[isStation(s)], written(s.Name)}
	case *syntax.Route:
		for _, stage := range s.Stages {
			parts = append(parts, "->")
			for _, stop := range stage {
				parts = append(parts, written(stop.Station), written(stop.Class))
			}
		}
	}
	return strings.Join(parts, "\x00")
}

func isStation(d *syntax.Declaration) bool { return d.Keyword == "queue" || d.Keyword == "delay" }

// inOrder returns the declarations with later ones last.
func (m *model) inOrder() []declaration {
	return slices.SortedFunc(maps.Values(m.declarations), func(a, b declaration) int { return a.latest - b.latest })
}

// innermost returns what a statement declares, inside any loops.
func innermost(statement syntax.Statement) syntax.Statement {
	for loop, ok := statement.(*syntax.For); ok; loop, ok = statement.(*syntax.For) {
		statement = loop.Body
	}
	return statement
}

// names returns the stations and classes as written, a family by its stem.
func (m *model) names() (stations, classes []string) {
	for _, d := range m.inOrder() {
		if d, ok := innermost(d.statement).(*syntax.Declaration); ok && isStation(d) {
			stations = append(stations, plainName(d.Name))
		} else if ok {
			classes = append(classes, plainName(d.Name))
		}
	}
	return stations, classes
}

// mentions returns the names that the model's formulas use, leaving out any expressions that are given.
func (m *model) mentions(except ...syntax.Expr) []string {
	var names []string
	add := func(exprs ...syntax.Expr) {
		for _, e := range exprs {
			if !slices.Contains(except, e) {
				names = append(names, mentions(e)...)
			}
		}
	}
	for _, d := range m.declarations {
		for loop, ok := d.statement.(*syntax.For); ok; loop, ok = loop.Body.(*syntax.For) {
			add(loop.Value)
		}
		switch s := innermost(d.statement).(type) {
		case *syntax.Declaration:
			add(indexesIn(s.Name)...)
			if s.Notation != nil && strings.EqualFold(plainName(s.Notation[0]), "Ek") {
				names = append(names, "k")
			}
			for _, option := range s.Options {
				if option.Key.Word == "at" {
					add(indexesIn(option.Value)...)
				} else {
					add(option.Value)
				}
			}
		case *syntax.Route:
			for _, stop := range slices.Concat(s.Stages...) {
				add(append(indexesIn(stop.Station, stop.Class), stop.Probability)...)
			}
		}
	}
	return names
}
