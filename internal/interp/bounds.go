package interp

import (
	"cmp"
	"slices"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/qn"
)

func (c *command) bounds() error {
	found, err := c.network(c.Span)
	if err != nil {
		return err
	}
	if err := c.refuseLimit(found, "The bounds"); err != nil {
		return err
	}
	all, err := found.network.Bounds()
	if err != nil {
		return found.explained(c.Span, err)
	}
	rate, time := found.quantity(-1), found.quantity(1)
	t := report.Table{Columns: []report.Column{
		{Title: "class"}, {Title: "bound"},
		{Title: "throughput ≥", Quantity: rate}, {Title: "throughput ≤", Quantity: rate},
		{Title: "response ≥", Quantity: time}, {Title: "response ≤", Quantity: time},
	}}
	limits := report.Table{Columns: []report.Column{{Title: "class"}, {Title: "bottleneck"}, {Title: "knee"}, {Title: "saturation", Quantity: rate}}}
	origin := report.Origin{Methods: []string{"bounds"}, Inexact: true, Summary: "Bounds, not estimates: the asymptotic ones hold for any distributions."}
	var anyBalanced, anyKnee bool
	for _, b := range all {
		add := func(kind string, bound qn.Bound) {
			t.Rows = append(t.Rows, report.Row{Cells: []report.Cell{
				report.Words(b.Class), report.Words(kind), report.Number(bound.Throughput.Low), report.Number(bound.Throughput.High),
				report.Number(bound.Response.Low), report.Number(bound.Response.High),
			}})
		}
		if add("asymptotic", b.Asymptotic); b.Balanced != nil {
			add("balanced job", *b.Balanced)
			anyBalanced = true
		}
		row := []report.Cell{report.Words(b.Class), report.Words(cmp.Or(b.Bottleneck, "none")), {}, {}}
		if b.Knee > 0 {
			row[2], anyKnee = report.Number(b.Knee), true
		}
		if balance := found.balanced(); balance != nil {
			if limit, err := balance.Value(qn.Saturation, "", b.Class); err == nil {
				row[3] = report.Number(limit)
			}
		}
		limits.Rows = append(limits.Rows, report.Row{Cells: row})
	}
	if anyBalanced {
		origin.Notes = append(origin.Notes, "The balanced-job bounds rest on product form.")
	}
	if anyKnee {
		origin.Notes = append(origin.Notes, "The knee is the population at which the asymptotes of light and heavy load meet.")
	}
	origin.Notes = slices.Concat(origin.Notes, c.notes, c.unusedOptions())
	c.emit(report.Tables{Tables: []report.Table{t, withoutBlankColumns(limits)}, Origin: origin})
	return nil
}
