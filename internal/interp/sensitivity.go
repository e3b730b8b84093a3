package interp

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

const mostLevers = 500

// lever is a number that a measure may depend on: a parameter, or an option that is written without one.
type lever struct {
	name    string
	now     value
	written string
	whole   bool
	scaled  func(s setting, factor float64) setting
}

// nudge multiplies the value of one expression of the model.
type nudge struct {
	syntax.Expr
	factor float64
}

// times multiplies a number, a distribution, or each item of a list.
func (v value) times(factor float64) value {
	switch {
	case v.kind == distributionKind:
		v.compound = &compound{distribution: v.distribution.Scaled(factor)}
	case v.hasItems():
		items := make([]value, len(v.items))
		for i, item := range v.items {
			items[i] = item.times(factor)
		}
		v.compound = &compound{items: items, names: v.names}
	default:
		v.number *= factor
	}
	return v
}

func (c *command) sensitivity() error {
	if len(c.Args) != 1 {
		return c.Errorf("sensitivity takes one measure, as in: sensitivity response")
	}
	c.scope = c.preferring([]qn.Method{qn.Simulate}).newScope() // a check of the measure would say nothing of its slopes
	base, err := c.oneNumber(c.Args[0], "What sensitivity is about")
	if err != nil {
		return err
	}
	if base.number == 0 || math.IsInf(base.number, 0) {
		return c.Args[0].Where().Errorf("%s is %v, so a change in it cannot be given as a share.", title(c.Args[0]), base)
	}
	levers := c.levers()
	if len(levers) == 0 || len(levers) > mostLevers {
		return c.Errorf("This depends on %d numbers, and sensitivity takes 1 to %d. Gather those that go together in a parameter.", len(levers), mostLevers)
	}
	step, fixed := 1e-4, c.setting
	isBrief := slices.ContainsFunc(c.used, func(o origin) bool { return o.checks[qn.Replaced] != nil })
	if used := c.used.main(); len(used) == 1 && used[0].method != qn.FlowBalance && !isBrief {
		fixed.options.Method = used[0].method // a change of method midway would pass for an effect
	}
	if slices.ContainsFunc(c.used, func(o origin) bool { return o.accuracy == qn.Simulated }) {
		step = 0.02
	}
	if isBrief {
		step = 0.05
	}
	if !slices.ContainsFunc(c.used, func(o origin) bool { return o.accuracy != qn.Exact || o.method == qn.CTMC }) {
		step = 1e-7
	}
	found := make([]elasticity, len(levers))
	if err := fixed.inParallel(len(levers), func(i int, s setting) error {
		found[i] = levers[i].elasticity(s, c.Args[0], base, step)
		return nil
	}); err != nil {
		return err
	}
	slices.SortStableFunc(found, func(a, b elasticity) int { return cmp.Compare(math.Abs(b.number), math.Abs(a.number)) })
	t := report.Table{Columns: []report.Column{{Title: "parameter"}, {Title: "value"}, {Title: "elasticity", Signed: true}}}
	notes := []string{"An elasticity of +2 means that 1% more of the parameter gives 2% more " + title(c.Args[0]) + ", which is now " + base.reading() + "."}
	for _, e := range found {
		cell := e.cell()
		if e.failed != nil {
			if cell = (report.Cell{}); len(notes) < 4 {
				notes = append(notes, e.name+" cannot be changed by itself: "+e.failed.Error())
			}
		}
		t.Rows = append(t.Rows, report.Row{Cells: []report.Cell{report.Words(e.name), report.Words(e.written), cell}})
	}
	how := "It is estimated from a small change each way."
	if slices.ContainsFunc(found, func(e elasticity) bool { return e.whole }) {
		how += " A count is moved by one."
	}
	notes = slices.Insert(notes, 1, how)
	c.emit(report.Tables{Tables: []report.Table{t}, Origin: c.origin(notes...)})
	return nil
}

func (s *scope) oneNumber(e syntax.Expr, role string) (value, error) {
	x, err := s.operand(e, nil, role)
	if err == nil && !x.isNumber() {
		err = x.mustBe("one number, such as response or utilization(cpu)")
	}
	return x.value, err
}

func isScalable(v value) bool {
	if v.hasItems() {
		return slices.ContainsFunc(v.items, isScalable)
	}
	return v.kind == distributionKind || v.kind == numberKind && v.number != 0 && !math.IsInf(v.number, 0)
}

func (c *command) levers() []lever {
	names := mentions(c.Args[0])
	usesModel := c.measures(c.reach(names))
	if usesModel {
		names = append(names, c.model.mentions()...)
	}
	var levers []lever
	for _, name := range slices.Sorted(maps.Keys(c.reach(names))) {
		if !c.isParameter(name) || c.measures(c.reach([]string{name})) {
			continue
		}
		if now, err := c.eval(&syntax.Name{Span: c.Span, Word: name}, nil); err == nil && isScalable(now) {
			scaled := func(s setting, factor float64) setting { return s.with(name, now.times(factor)) }
			levers = append(levers, lever{name: name, now: now, written: now.reading(), whole: c.sizesFamily(name), scaled: scaled})
		}
	}
	if !usesModel {
		return levers
	}
	for _, d := range c.model.inOrder() {
		if d, ok := innermost(d.statement).(*syntax.Declaration); ok {
			levers = append(levers, c.optionLevers(d)...)
		}
	}
	return levers
}

func (c *command) optionLevers(d *syntax.Declaration) []lever {
	amounts := []string{"service", "rate", "demand", "visits", "servers", "capacity", "patience", "interarrival", "population", "think"}
	var levers []lever
	for _, option := range d.Options {
		if !slices.Contains(amounts, option.Key.Word) || slices.ContainsFunc(mentions(option.Value), c.isParameter) {
			continue
		}
		now, err := c.eval(option.Value, nil) // fails for a formula in n or in the variable of a loop, which can be scaled all the same
		if err == nil && !isScalable(now) {
			continue
		}
		subject := plainName(d.Name)
		if _, indexed := d.Name.(*syntax.Index); indexed {
			subject = title(d.Name)
		}
		levers = append(levers, lever{name: option.Key.Word + " of " + subject, now: now, written: title(option.Value),
			scaled: func(s setting, factor float64) setting { s.nudge = nudge{option.Value, factor}; return s }})
	}
	return levers
}

// elasticity is the share by which a measure changes for each share of a lever.
type elasticity struct {
	lever
	value
	failed error
}

// elasticity takes a central difference, or a one-sided one where the model is unstable or impossible on the other side.
func (l lever) elasticity(s setting, e syntax.Expr, base value, step float64) elasticity {
	if l.whole {
		step = 1 / math.Abs(l.now.number)
	}
	ends, width := [2]value{base, base}, 0.0
	var failed error
	for i, factor := range []float64{1 - step, 1 + step} {
		v, err := l.scaled(s, factor).newScope().oneNumber(e, "The measure")
		if errors.Is(err, errNotWhole) && !l.whole && l.now.isNumber() && l.now.number != 0 {
			l.whole = true
			return l.elasticity(s, e, base, step)
		}
		if failed = err; err == nil {
			ends[i], width = v, width+step
		}
	}
	if width == 0 {
		return elasticity{lever: l, failed: failed}
	}
	slope := func(low, high float64) float64 { return (high - low) / width / base.number }
	rounded := math.Round(slope(ends[0].number, ends[1].number)*1e6) / 1e6 // beyond that it is the noise of the difference
	return elasticity{lever: l, value: value{number: rounded, simulated: carry(slope, ends[0], ends[1])}}
}

// sizesFamily reports whether a parameter is an end of the range of a for, which takes a fraction without complaint.
func (c *command) sizesFamily(name string) bool {
	for _, d := range c.model.declarations {
		for loop, ok := d.statement.(*syntax.For); ok; loop, ok = loop.Body.(*syntax.For) {
			if r, isRange := loop.Value.(*syntax.Range); isRange && slices.Contains(mentions(r), name) {
				return true
			}
		}
	}
	return false
}
