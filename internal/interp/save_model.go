package interp

import (
	"maps"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
)

// savedModel writes the current model as it was typed, after the parameters that it needs.
func (c *command) savedModel() (saved, error) {
	if len(c.model.declarations) == 0 {
		return saved{}, c.Errorf("The model %s is empty, so there is nothing to save.", c.model.name)
	}
	declarations := c.model.replayed()
	lines := c.session.assignments(declarations)
	if lines != nil {
		lines = append(lines, "")
	}
	lines = append(lines, "model "+syntax.Quote(c.model.name))
	var kendall, others []string
	for _, d := range declarations {
		// A kendall statement stands for two declarations, and comes first because it empties the model.
		if declared, ok := d.statement.(*syntax.Declaration); ok && declared.Notation != nil {
			kendall = []string{declared.Text()}
		} else {
			others = append(others, d.statement.Where().Text())
		}
	}
	text := strings.Join(slices.Concat(lines, kendall, others), "\n") + "\n"
	file := saved{contents: []byte(text), what: "the model " + c.model.name}
	if slices.ContainsFunc(syntax.Names(syntax.NewSource("", text)), func(word string) bool { return strings.EqualFold(word, "empirical") }) {
		file.Origin = report.Origin{Notes: []string{"The files that empirical reads are named, and not copied. Keep them beside this one."}}
	}
	return file, nil
}

// replayed returns declarations that make the same model when they are run in turn. Stations and classes keep their
// places, and routes go by age, since the later of two wins. Where two declarations of a family may overlap and
// the older place has the newer declaration, that one is given again at the end.
func (m *model) replayed() []declaration {
	var routes, again []declaration
	lastPlace, overtaken := map[string]int{}, map[string]bool{}
	for _, d := range m.inOrder() {
		declared, ok := innermost(d.statement).(*syntax.Declaration)
		if !ok {
			routes = append(routes, d)
			continue
		}
		stem, _, _ := strings.Cut(plainName(declared.Name), "[")
		family := map[bool]string{true: "station ", false: "class "}[isStation(declared)] + stem
		if overtaken[family] = overtaken[family] || d.first < lastPlace[family]; overtaken[family] {
			again = append(again, d)
		}
		lastPlace[family] = d.first
	}
	all := slices.SortedFunc(maps.Values(m.declarations), func(a, b declaration) int { return a.first - b.first })
	for i, d := range all {
		if _, isRoute := innermost(d.statement).(*syntax.Route); isRoute {
			all[i], routes = routes[0], routes[1:]
		}
	}
	return append(all, again...)
}

// assignments sets the parameters that some declarations need, in order of use, and each after those that it needs.
func (s *Session) assignments(declarations []declaration) []string {
	var lines []string
	written := map[string]bool{}
	var write func(names []string)
	write = func(names []string) {
		for _, name := range names {
			if p := s.parameters[name]; p != nil && !written[name] {
				written[name] = true
				write(p.names)
				lines = append(lines, name+" = "+p.formula.Where().Text())
			}
		}
	}
	for _, d := range declarations {
		write(freeNames(d.statement))
	}
	return lines
}

// freeNames returns the names that a statement uses, apart from the variables of its loops.
func freeNames(statement syntax.Statement) []string {
	if loop, ok := statement.(*syntax.For); ok {
		return append(mentions(loop.Value), slices.DeleteFunc(freeNames(loop.Body), func(name string) bool { return name == loop.Key.Word })...)
	}
	alone := model{declarations: map[string]declaration{"": {statement: statement}}}
	return alone.mentions()
}
