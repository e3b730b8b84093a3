package interp

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// command is a command being run.
type command struct {
	*scope
	*syntax.Command
	sink    Sink
	sliders []syntax.Binding // that have set some parameters
	notes   []string         // about the statement itself
}

func (s *Session) newCommand(ctx context.Context, statement *syntax.Command, sink Sink) *command {
	c := &command{Command: statement, sink: sink}
	c.scope = setting{ctx: ctx, session: s, statement: statement.Span, model: s.current, given: statement.Given}.newScope()
	c.options.Progress = sink.Progress
	return c
}

func (c *command) run() error {
	if c.session.samples.dropChanged() {
		c.session.solutions.clear()
	}
	if err := c.applyClauses(); err != nil {
		return err
	}
	// A parameter may have a command's name, and a line with just that name then shows it.
	if word := c.Text(); c.Keyword != "" && c.session.parameters[word] != nil && lookUpWord(word, statementEntry).needsArguments() {
		c.Command = &syntax.Command{Span: c.Span, Args: []syntax.Expr{&syntax.Name{Span: c.Span, Word: word}}}
	}
	run := map[string]func() error{
		"": c.showValue, "solve": c.solveTables, "simulate": c.solveTables, "sweep": c.sweep, "plot": c.plot, "help": c.help,
		"bounds": c.bounds, "flows": c.flows, "distribution": c.occupancy, "explain": c.explain,
		"compare": c.compare, "sensitivity": c.sensitivity, "minimize": c.optimize, "maximize": c.optimize, "assert": c.assert,
		"show": c.showDiagram, "save": c.save, "load": c.loadFile, "measure": c.measureTrace,
	}[c.Keyword]
	if entry := lookUpWord(c.Keyword, statementEntry); entry != nil && len(c.Args) > 0 && entry.usage == entry.word {
		return c.Args[0].Where().Errorf("%s takes no arguments. It is about the current model, which use NAME changes.", c.Keyword)
	}
	return cmp.Or(run(), c.ctx.Err())
}

func methodWords() []string {
	var words []string
	for _, m := range qn.Methods() {
		words = append(words, string(m))
	}
	return words
}

func (c *command) origin(notes ...string) report.Origin {
	o := c.used.report()
	o.Notes = slices.Concat(o.Notes, notes, c.notes, c.unusedOptions(), c.session.samples.takeNotes())
	return o
}

func (c *command) emit(out report.Output) {
	c.session.last.keep(out)
	c.sink.Show(c.Line(), out)
}

// showValue evaluates a bare expression.
func (c *command) showValue() error {
	v, err := c.evalCoherently(c.Args[0])
	if err != nil {
		return err
	}
	if !v.hasItems() {
		if v.kind != numberKind {
			v.Quantity = report.Quantity{}
		}
		c.emit(report.Value{Cell: v.cell(), Quantity: v.Quantity, Origin: c.origin()})
		return nil
	}
	table := report.Table{Columns: []report.Column{{Title: "item"}, {Title: title(c.Args[0]), Quantity: sharedQuantity(v.items)}}}
	for i, item := range v.items {
		label := report.Number(float64(i + 1))
		if v.names != nil {
			label, table.Columns[0].Title = report.Words(v.names[i]), "name"
		}
		table.Rows = append(table.Rows, report.Row{Cells: []report.Cell{label, item.cell()}})
	}
	c.emit(report.Tables{Tables: []report.Table{table}, Origin: c.origin()})
	return nil
}

// title is an expression as written, on one line and of a length that fits a heading.
func title(e syntax.Expr) string {
	const longest = 60
	text := e.Where().Text()
	if call, ok := e.(*syntax.Call); ok && len(call.Args)+len(call.Named) == 0 {
		return call.Function.Word
	} else if ok { // the function may stand in for another that was written
		_, arguments, _ := strings.Cut(text, "(")
		text = call.Function.Word + "(" + arguments
	}
	written := []rune(strings.Join(strings.Fields(text), " "))
	if len(written) > longest {
		return string(written[:longest]) + "…"
	}
	return string(written)
}

// sharedQuantity returns what some numbers have in common.
func sharedQuantity(values []value) report.Quantity {
	var shared report.Quantity
	shared.Share = len(values) > 0
	for _, v := range values {
		shared.Share = shared.Share && v.Share
		if shared.TimePower == 0 {
			shared.TimePower, shared.Per = v.TimePower, v.Per
		} else if v.TimePower != 0 && v.TimePower != shared.TimePower {
			return report.Quantity{}
		}
	}
	return shared
}
