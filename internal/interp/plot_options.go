package interp

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/plotting"
)

// finish applies the options of the axes and the legend.
func (ch *chart) finish(panels []panel) (plotting.Figure, error) {
	var figure plotting.Figure
	for _, axis := range []string{"x", "y"} {
		scales := make([]*scale, len(panels))
		for i := range panels {
			scales[i] = map[string]*scale{"x": &panels[i].x, "y": &panels[i].y}[axis]
		}
		if err := cmp.Or(ch.setLabels(axis+"label", scales), ch.setLog(axis, scales), ch.setRange(axis+"range", scales)); err != nil {
			return figure, err
		}
	}
	guided := false
	for _, p := range panels {
		if p.x.askedPercent && p.x.Categories != nil {
			p.x.Categories = ch.percentCategories()
		}
		p.X, p.Y = p.x.Axis, p.y.Axis
		figure.Panels = append(figure.Panels, p.Panel)
		guided = guided || slices.ContainsFunc(p.Series, func(s plotting.Series) bool { return s.Guide })
	}
	if wanted, err := ch.word("bounds"); err != nil {
		return figure, err
	} else if wanted == "true" && !guided {
		return figure, syntax.Find(ch.Options, "bounds").Where().Errorf("Bounds are drawn on curves of the throughput or response of a pass, against a parameter.")
	}
	return figure, ch.setLegend(&figure)
}

// setLabels takes one label for all the panels, or a list with one for each.
func (ch *chart) setLabels(key string, scales []*scale) error {
	labels, err := ch.texts(key)
	if err != nil || labels == nil {
		return err
	}
	if len(labels) != 1 && len(labels) != len(scales) {
		return syntax.Find(ch.Options, key).Where().Errorf("There are %d panels, so %s takes one text or a list of %d.", len(scales), key, len(scales))
	}
	for i, s := range scales {
		label := labels[i%len(labels)]
		// The unit may have been chosen to suit the data, so a label that does not name it must not hide it.
		if unit, found := strings.CutPrefix(s.Axis.Label, s.name+" ("); found && label != "" && !s.fitsLabel(label) {
			label += " (" + unit
		}
		s.Axis.Label = label
	}
	return nil
}

func (ch *chart) setLog(axis string, scales []*scale) error {
	logs, err := ch.word("log")
	for _, s := range scales {
		if s.Log = logs != "none" && strings.Contains(logs, axis); s.Log {
			s.Range, s.Percent = nil, s.askedPercent
		}
	}
	return err
}

// setRange gives a range with a unit only to the axes of that kind.
func (ch *chart) setRange(key string, scales []*scale) error {
	e := syntax.Find(ch.Options, key)
	var ends []syntax.Expr
	switch e := e.(type) {
	case nil:
		return nil
	case *syntax.Range:
		ends = []syntax.Expr{e.From, e.To}
	case *syntax.List:
		ends = e.Items
	}
	if len(ends) != 2 {
		return e.Where().Errorf("%s takes a range, as in %s=0..10.", key, key)
	}
	low, err := ch.oneNumber(ends[0], "Each end of "+key)
	high, failed := ch.oneNumber(ends[1], "Each end of "+key)
	if err = cmp.Or(err, failed); err != nil {
		return err
	}
	unit, err := commonUnit(low, high, e.Where())
	if err == nil && low.number >= high.number {
		err = e.Where().Errorf("The first end of %s must be below the second.", key)
	}
	fits := false
	for _, s := range scales {
		if unit.TimePower == 0 || unit.TimePower == s.TimePower {
			factor := s.factor
			switch {
			case s.Percent && high.number > 1 && !math.IsInf(high.number, 1) && !strings.Contains(e.Where().Text(), "%"):
				factor = 0.01 // 0..100, as the axis is labelled
			case unit.TimePower == 0 && s.labelNamesUnit:
				factor = 1
			}
			s.Range, fits = &plotting.Range{Min: low.number * factor, Max: high.number * factor}, true
		}
	}
	if err == nil && !fits {
		err = e.Where().Errorf("This range is %s, and no such axis is.", unitName(unit))
	}
	return err
}

// setLegend takes a place, or a list of new names for the curves.
func (ch *chart) setLegend(figure *plotting.Figure) error {
	list, renames := syntax.Find(ch.Options, "legend").(*syntax.List)
	if !renames {
		place, err := ch.word("legend")
		figure.Legend = plotting.Placement(place)
		return err
	}
	names, err := ch.texts("legend")
	if err != nil {
		return err
	}
	var old []string
	for _, p := range figure.Panels {
		// The legend lists simulated and measured points after the curves that they are like.
		inOrder := slices.SortedStableFunc(slices.Values(p.Series), func(a, b plotting.Series) int { return min(len(a.Like), 1) - min(len(b.Like), 1) })
		for _, s := range inOrder {
			if !s.Guide && !slices.Contains(old, s.Name) && (s.Name != "" || len(figure.Panels) == 1) {
				old = append(old, s.Name)
			}
		}
	}
	if len(old) != len(names) {
		return list.Errorf("The legend has %d entries, so it takes as many names, and not %d.", len(old), len(names))
	}
	for _, p := range figure.Panels {
		for i := range p.Series {
			s := &p.Series[i]
			if at := slices.Index(old, s.Name); at >= 0 && !s.Guide {
				s.Name = names[at]
			}
			if s.Like != "" {
				s.Like = names[max(0, slices.Index(old, s.Like))]
			}
		}
	}
	return nil
}
