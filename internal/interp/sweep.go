package interp

import (
	"slices"
	"strconv"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

func (c *command) sweep() error {
	if len(c.Args) == 0 || len(c.Over)+len(c.By) == 0 {
		return c.Errorf("sweep needs measures and a range, as in: sweep throughput, response over N=1..10")
	}
	variables, err := c.variables(slices.Concat(c.By, c.Over))
	if err != nil {
		return err
	}
	st, err := c.study(c.Args, variables, nil)
	if err != nil {
		return err
	}
	table := st.table(st.tracks())
	c.emit(report.Tables{Tables: []report.Table{table}, Origin: c.origin(st.gapNote()...)})
	return nil
}

// track is one number followed across a study: an expression, or one station's part of it.
type track struct {
	expr int
	item string // "" when the expression has one value
	report.Quantity
	values []*value // by point; nil where there is none
	inJobs bool     // it is the part of a utilization at which the station is a delay
}

func (st *study) tracks() []*track {
	var tracks []*track
	for e := range st.exprs {
		byItem := map[string]*track{}
		add := func(item string, point int, v *value) {
			t := byItem[item]
			if t == nil {
				t = &track{expr: e, item: item, Quantity: v.Quantity, values: make([]*value, len(st.points))}
				byItem[item], tracks = t, append(tracks, t)
			}
			if t.values[point] = v; t.TimePower == 0 {
				t.TimePower, t.Per = v.TimePower, v.Per
			}
			t.Share = t.Share && v.Share
		}
		for i := range st.points {
			p := &st.points[i]
			if p.skipped {
				continue
			}
			switch v := &p.values[e]; {
			case p.gaps != nil && p.gaps[e] != nil:
			case !v.hasItems():
				add("", i, v)
			default:
				for j := range v.items {
					if v.names != nil {
						add(v.names[j], i, &v.items[j])
					} else {
						add(strconv.Itoa(j+1), i, &v.items[j])
					}
				}
			}
		}
		if len(byItem) == 0 {
			tracks = append(tracks, &track{expr: e, values: make([]*value, len(st.points))})
		}
	}
	return st.withJobsApart(tracks)
}

// withJobsApart splits each utilization that is a share of the servers at some points and, where the station is a
// delay, a number of jobs. One column or curve cannot hold both.
func (st *study) withJobsApart(tracks []*track) []*track {
	const note = "With unlimited servers, utilization is the mean number of jobs and not a share. " +
		"A table has it in a column of its own, and a chart leaves it out."
	isShare := func(v *value) bool { return v != nil && v.Share }
	var apart []*track
	for _, t := range tracks {
		apart = append(apart, t)
		measure, _ := st.asMeasure(st.exprs[t.expr])
		if measure != qn.Utilization || t.Share || !slices.ContainsFunc(t.values, isShare) {
			continue
		}
		jobs := &track{expr: t.expr, item: t.item, values: make([]*value, len(t.values)), inJobs: true}
		for i, v := range t.values {
			if !isShare(v) {
				jobs.values[i] = v
				t.values[i] = nil
			}
		}
		t.Share = true
		apart = append(apart, jobs)
		if !slices.Contains(st.notes, note) {
			st.notes = append(st.notes, note)
		}
	}
	return apart
}

func (st *study) heading(t *track) string {
	e := st.exprs[t.expr]
	if t.inJobs {
		return st.heading(&track{expr: t.expr, item: t.item}) + " in jobs"
	}
	if t.item == "" {
		return title(e)
	}
	if !strings.ContainsFunc(title(e), func(r rune) bool { return !syntax.InWord(r) }) {
		return title(e) + "(" + t.item + ")"
	}
	return title(e) + " of " + t.item
}

// table has a row for each point. If the method differs between points in a way that no variable shows, it says so.
func (st *study) table(tracks []*track) report.Table {
	var t report.Table
	showMethod := len(st.used.main()) > 1
	for _, v := range st.variables {
		t.Columns = append(t.Columns, report.Column{Title: v.name, Quantity: sharedQuantity(v.values)})
		showMethod = showMethod && v.name != "method"
	}
	for _, track := range tracks {
		t.Columns = append(t.Columns, report.Column{Title: st.heading(track), Quantity: track.Quantity})
	}
	if showMethod {
		t.Columns = append(t.Columns, report.Column{Title: "method"})
	}
	for i, p := range st.points {
		if p.skipped {
			continue
		}
		cells := make([]report.Cell, 0, len(t.Columns))
		for _, v := range st.coordinates(i) {
			cells = append(cells, v.cell())
		}
		for _, track := range tracks {
			switch {
			case track.values[i] != nil:
				cells = append(cells, track.values[i].cell())
			case p.gaps != nil && p.gaps[track.expr] != nil:
				cells = append(cells, report.Missing(gapWord(p.gaps[track.expr])))
			default:
				cells = append(cells, report.Cell{})
			}
		}
		if showMethod {
			cells = append(cells, report.Words(p.used.names()))
		}
		t.Rows = append(t.Rows, report.Row{Cells: cells})
	}
	return t
}
