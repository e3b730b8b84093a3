package interp

import (
	"slices"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/plotting"
	"github.com/qnkernel/qnkernel/qn"
)

// bars returns a panel of bars with no parameter along x. The categories are the stations, unless those are stacked or
// there are none; then they are the values of by.
func (ch *chart) bars(expr syntax.Expr, tracks []*track) ([]panel, error) {
	p := panel{y: ch.measureScale(expr, tracks, ch.labelOf(expr))}
	points := upTo[int](len(ch.points))
	if p.Kind = ch.kindOf(expr, tracks); len(points) > 1 && (p.Kind == plotting.StackedBars || len(tracks) == 1) {
		for i := range points {
			p.x.Categories = append(p.x.Categories, ch.nameBy("", i, len(ch.variables), ""))
		}
		for _, t := range tracks {
			series := p.y.series(t, points)
			if series.Name, series.X = t.item, upTo[float64](len(points)); p.Kind == plotting.StackedBars {
				series.Low, series.High = nil, nil
			}
			p.Series = append(p.Series, series)
		}
		return []panel{p}, nil
	}
	for _, t := range tracks {
		p.x.Categories = append(p.x.Categories, t.item)
	}
	for i := range points {
		across := &track{}
		for _, t := range tracks {
			across.values = append(across.values, t.values[i])
		}
		series := p.y.series(across, upTo[int](len(tracks)))
		series.Name, series.X = ch.nameBy("", i, len(ch.variables), ""), upTo[float64](len(tracks))
		p.Series = append(p.Series, series)
	}
	if p.Kind = plotting.Bars; len(points) == 1 {
		ch.splitResidence(expr, tracks, &p)
	}
	return []panel{p}, nil
}

// percentCategories names the bars along a parameter by its values as percentages.
func (ch *chart) percentCategories() (names []string) {
	for _, i := range ch.runs()[0] {
		v := ch.along().values[i]
		v.Share = true
		names = append(names, v.String())
	}
	return names
}

// splitResidence shows each station's time as service and waiting, where its demand is the time in service.
func (ch *chart) splitResidence(expr syntax.Expr, tracks []*track, p *panel) {
	m, args := ch.asMeasure(expr)
	if m != qn.Residence || tracks[0].item == "" {
		return
	}
	s := ch.scopeAt(ch.setting, 0)
	demands, err := s.eval(&syntax.Call{Span: expr.Where(), Function: &syntax.Name{Word: string(qn.Demand)}, Args: args}, nil)
	if err != nil || slices.ContainsFunc(s.solution.model.Stations, func(s qn.Station) bool {
		return s.Speed != nil || s.SpeedAt != nil || s.Patience.Mean() > 0
	}) {
		return
	}
	whole := p.Series[0]
	service, waiting := plotting.Series{Name: "in service", X: whole.X}, plotting.Series{Name: "waiting", X: whole.X}
	for i, t := range tracks {
		demand := min(whole.Y[i], demands.items[slices.Index(demands.names, t.item)].number*p.y.factor)
		service.Y, waiting.Y = append(service.Y, demand), append(waiting.Y, whole.Y[i]-demand)
	}
	p.Kind, p.Series = plotting.StackedBars, []plotting.Series{service, waiting}
}
