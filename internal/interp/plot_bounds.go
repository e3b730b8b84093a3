package interp

import (
	"math"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/plotting"
	"github.com/qnkernel/qnkernel/qn"
)

// addBounds draws the asymptotes of a throughput or a response, and marks the knee, if the statement asks for them.
func (ch *chart) addBounds(expr syntax.Expr, p *panel, runs [][]int, positions func(run []int) []float64) error {
	m, args := ch.asMeasure(expr)
	if wanted, err := ch.word("bounds"); wanted != "true" || ch.Against != nil || m != qn.Throughput && m != qn.Response || len(args) > 1 {
		return err
	}
	var guides []plotting.Series
	var knees []float64
	for _, run := range runs {
		if ch.theoryBeside(run[0]) != "" {
			continue
		}
		bounds := make([]*qn.Bounds, len(run))
		if err := ch.inParallel(len(run), func(i int, s setting) (err error) {
			bounds[i], err = ch.scopeAt(s, run[i]).boundsOf(expr, args)
			return err
		}); err != nil {
			return err
		}
		guide := plotting.Series{Name: strings.TrimSuffix("asymptotes, "+ch.curveName("", run[0], ""), ", "), X: positions(run), Guide: true}
		for _, b := range bounds {
			y := math.NaN()
			if b != nil {
				y, knees = map[qn.Measure]float64{qn.Throughput: b.Asymptotic.Throughput.High, qn.Response: b.Asymptotic.Response.Low}[m], append(knees, b.Knee)
			}
			guide.Y = append(guide.Y, y*p.y.factor)
		}
		if isDrawn(guide) && !slices.ContainsFunc(guides, func(other plotting.Series) bool { return slices.Equal(other.Y, guide.Y) }) {
			guides = append(guides, guide)
		}
	}
	if len(guides) == 1 {
		guides[0].Name = "asymptotes"
	}
	if knees = slices.Compact(knees); len(knees) == 1 && knees[0] > 0 && p.Marks == nil && ch.along().population != nil && p.x.Categories == nil {
		p.Marks = []plotting.Mark{{X: knees[0], Label: "knee"}}
	}
	p.Series = append(p.Series, guides...)
	return nil
}

// boundsOf returns the bounds of the class that a measure is about, or nil if it is about a station or has none here.
func (s *scope) boundsOf(expr syntax.Expr, args []syntax.Expr) (*qn.Bounds, error) {
	found, err := s.network(expr.Where())
	if err != nil {
		return nil, err
	}
	q, err := s.subjectOf(&syntax.Call{Span: expr.Where(), Function: &syntax.Name{}, Args: args}, nil, found.built)
	if err != nil || q.stations != nil {
		return nil, err
	}
	if err := s.refuseLimit(found, "The bounds"); err != nil {
		return nil, err
	}
	all, err := found.network.Bounds()
	if isGap(err) {
		return nil, nil
	} else if err != nil {
		return nil, found.explained(expr.Where(), err)
	}
	if q.class == "" && len(all) > 1 {
		return nil, expr.Where().Errorf("Bounds are of one class. Name it, as in %s(%s).", title(expr), all[0].Class)
	}
	if i := slices.IndexFunc(all, func(b qn.Bounds) bool { return q.class == "" || b.Class == q.class }); i >= 0 {
		return &all[i], nil
	}
	return nil, nil
}
