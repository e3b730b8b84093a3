package interp

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

const mostCompared = 12

// rival is a model or a method in a comparison.
type rival struct {
	name   string
	adopt  func(setting) setting
	found  *solution
	failed error // it is unstable, or its method does not apply
}

// compared is a row of a comparison.
type compared struct {
	measure        qn.Measure
	station, class string
}

func (c *command) compare() error {
	if len(c.Args) < 2 || len(c.Args) > mostCompared {
		return c.Errorf("compare takes 2 to %d models or methods, as in: compare mva, simulate", mostCompared)
	}
	rivals := make([]rival, len(c.Args))
	for i, arg := range c.Args {
		var err error
		if rivals[i], err = c.rival(arg); err != nil {
			return err
		}
	}
	err := c.inParallel(len(rivals), func(i int, s setting) (err error) {
		r := &rivals[i]
		var inapplicable *qn.MethodError
		if r.found, err = r.adopt(s).newScope().solveChecked(c.Args[i].Where()); isGap(err) || errors.As(err, &inapplicable) {
			r.failed, err = prefixed(r.name+": ", c.Span, err), nil
		}
		return err
	})
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(rivals, func(r rival) bool { return r.failed == nil }) {
		return rivals[0].failed
	}
	origin := report.Origin{Notes: c.notes}
	for _, r := range rivals {
		if r.failed != nil {
			origin.Notes = append(origin.Notes, r.failed.Error())
			continue
		}
		credited := r.adopt(c.setting).newScope()
		credited.credit(r.found, r.found.checked)
		own := credited.used
		c.used.merge(own)
		origin.Notes = append(origin.Notes, r.name+": "+strings.Join(append([]string{own.report().Summary}, own.report().Notes...), " "))
	}
	origin.Notes = append(origin.Notes, c.unusedOptions()...)
	origin.Methods, origin.Inexact = c.used.report().Methods, c.used.report().Inexact
	c.emit(report.Tables{Tables: []report.Table{comparison(rivals)}, Origin: origin})
	return nil
}

// rival takes a name as a model's before a method's, like every name of the user's.
func (c *command) rival(arg syntax.Expr) (rival, error) {
	name := plainName(arg)
	if m := c.session.models[name]; m != nil {
		return rival{name: name, adopt: func(s setting) setting { s.model = m; return s }}, nil
	}
	if word := strings.ToLower(name); slices.Contains(methodWords(), word) {
		return rival{name: word, adopt: func(s setting) setting { s.options.Method = qn.Method(word); return s }}, nil
	}
	known := append(slices.Sorted(maps.Keys(c.session.models)), methodWords()...)
	return rival{}, arg.Where().Errorf("There is no model or method %q.%s", title(arg), cmp.Or(spelling.Advice(name, spelling.Method), spelling.Hint(name, "choices", known)))
}

// comparedRows returns the measures of the network, then of each class, then of each station, in any of the rivals.
func comparedRows(rivals []rival) []compared {
	var classes, stations roster
	classes.byName, stations.byName = map[string]instance{}, map[string]instance{}
	for _, r := range rivals {
		if r.failed != nil {
			continue
		}
		for _, class := range r.found.network.Classes() {
			classes.add(class, instance{})
		}
		for _, station := range r.found.network.Stations() {
			stations.add(station, instance{})
		}
	}
	if len(classes.names) == 1 {
		classes.names = nil
	}
	var rows []compared
	for _, m := range []qn.Measure{qn.Throughput, qn.Response, qn.Wait, qn.Jobs, qn.Loss} {
		for _, class := range append([]string{""}, classes.names...) {
			rows = append(rows, compared{measure: m, class: class})
		}
	}
	for _, m := range []qn.Measure{qn.Utilization, qn.Jobs, qn.Response} {
		for _, station := range stations.names {
			if m == qn.Utilization || len(stations.names) > 1 {
				rows = append(rows, compared{measure: m, station: station})
			}
		}
	}
	return rows
}

// comparison has a column for each rival, and after each but the first its difference from the first.
func comparison(rivals []rival) report.Table {
	t := report.Table{Columns: []report.Column{{Title: "measure"}}}
	for i, r := range rivals {
		if t.Columns = append(t.Columns, report.Column{Title: r.name, ByRow: true}); i > 0 {
			t.Columns = append(t.Columns, report.Column{Title: "vs " + rivals[0].name, Quantity: report.Quantity{Share: true}, Signed: true})
		}
	}
	change := func(x, from float64) float64 { return x/from - 1 }
	for _, of := range comparedRows(rivals) {
		label := string(of.measure)
		if of.station+of.class != "" {
			label += "(" + of.station + of.class + ")"
		}
		row, telling := report.Row{Cells: []report.Cell{report.Words(label)}}, false
		var base *value
		for i, r := range rivals {
			cell, difference := report.Cell{}, report.Cell{}
			if v := r.read(of); v != nil {
				if cell, telling = v.cell(), telling || v.number != 0 || of.measure != qn.Loss; v.hasUnit() || v.Share {
					row.Quantity = v.Quantity
				}
				if i == 0 {
					base = v
				} else if base != nil && base.number != 0 {
					difference = value{number: withoutNoise(change(v.number, base.number), 1e7), simulated: carry(change, *v, *base)}.cell()
				}
			} else if isGap(r.failed) {
				cell = report.Missing(gapWord(r.failed))
			}
			if row.Cells = append(row.Cells, cell); i > 0 {
				row.Cells = append(row.Cells, difference)
			}
		}
		if telling {
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

func (r rival) read(of compared) *value {
	if r.failed != nil || of.measure == qn.Utilization && r.found.delays[of.station] {
		return nil
	}
	return r.found.asItStands(of.measure, of.station, of.class)
}
