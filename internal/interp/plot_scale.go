package interp

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/internal/units"
	"github.com/qnkernel/qnkernel/plotting"
	"github.com/qnkernel/qnkernel/qn"
)

// scale is an axis in the unit that suits its values.
type scale struct {
	plotting.Axis
	report.Quantity
	name           string
	factor         float64
	labelNamesUnit bool // the user chose it
	askedPercent   bool // its label ends in %
}

// percentLabel matches a label whose unit is %, as in "Share (%)", but not "Wait at a load of 80%".
var percentLabel = regexp.MustCompile(`(?i)(^|[^\d\s])\s*(%|\bper ?cent(age)?)[\s)\]]*$`)

func (t *track) peak() (largest float64) {
	for _, v := range t.values {
		if v != nil && !math.IsInf(v.number, 0) {
			largest = max(largest, math.Abs(v.number))
		}
	}
	return largest
}

func (ch *chart) measureScale(expr syntax.Expr, tracks []*track, label string) scale {
	s := scale{Quantity: tracks[0].Quantity, name: title(expr), factor: 1}
	if m, _ := ch.asMeasure(expr); m == qn.Residence && tracks[0].item != "" && (ch.kind == "area" || ch.kind == "bar" && len(ch.points) > 1) {
		s.name = string(qn.Response) + s.name[len(m):] // what the stack adds up to
	}
	largest := 0.0
	for _, t := range tracks {
		largest = max(largest, t.peak())
	}
	if s.Axis.Label = s.name; !s.Share {
		s.chooseUnit(largest, label)
	}
	s.Percent = s.Share
	measure, _ := ch.asMeasure(expr)
	countsJobs := measure == qn.Utilization && !s.Share
	if !countsJobs && !ch.isTimes100(expr) {
		s.obeyPercent(label)
	}
	if measure == qn.Utilization && s.Share && ch.kind != "area" {
		s.Range = &plotting.Range{Min: 0, Max: 1}
	}
	return s
}

func (ch *chart) variableScale(v variable, option string) scale {
	s := scale{Quantity: sharedQuantity(v.values), name: v.name}
	s.Whole = !slices.ContainsFunc(v.values, func(v value) bool { return v.hasUnit() || v.number != math.Round(v.number) })
	largest := 0.0
	for _, v := range v.values {
		largest = max(largest, math.Abs(v.number))
	}
	labels, _ := ch.texts(option) // an error is reported when the labels are set
	label := append(labels, "")[0]
	s.chooseUnit(largest, label)
	if s.Share || largest <= 1 { // a range such as 0..100 is in percent already
		s.obeyPercent(label)
	}
	return s
}

// obeyPercent shows numbers with no unit as percentages, if the label says that they are.
func (s *scale) obeyPercent(label string) {
	if s.TimePower == 0 && percentLabel.MatchString(label) {
		s.Axis = plotting.Axis{Label: s.name, Percent: true}
		s.factor = 1
		s.askedPercent = true
	}
}

// isTimes100 reports whether an expression makes its own percentages, as 100*loss and loss/1% do.
func (ch *chart) isTimes100(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Name:
		p := ch.session.parameters[e.Word]
		return p != nil && ch.isTimes100(p.formula)
	case *syntax.Call:
		if isMeasure(e.Function.Word) {
			return false
		}
	case *syntax.Binary:
		x, y := e.X.Where().Text(), e.Y.Where().Text()
		if e.Op == "*" && (x == "100" || y == "100") || e.Op == "/" && (y == "1%" || y == "0.01") {
			return true
		}
	}
	return slices.ContainsFunc(syntax.Children(e), ch.isTimes100)
}

// labelOf returns the label that the statement gives to the axis of an expression, or "".
func (ch *chart) labelOf(expr syntax.Expr) string {
	option := "ylabel"
	if expr == ch.Against {
		option = "xlabel"
	}
	labels, _ := ch.texts(option)
	if len(labels) == 0 {
		return ""
	}
	return labels[max(0, slices.Index(ch.shown, expr))%len(labels)]
}

// chooseUnit takes the unit that a label names, as "Latency (ms)" does, or else the one that suits the values.
func (s *scale) chooseUnit(largest float64, label string) {
	s.Axis.Label, s.factor = s.Quantity.Label(s.name, largest)
	if factor := s.factorIn(label); factor > 0 {
		s.factor, s.labelNamesUnit = factor, true
	}
}

func (s *scale) fitsLabel(label string) bool { return s.factorIn(label) == s.factor }

// factorIn returns what puts values in the unit that a label names, or 0.
func (s *scale) factorIn(label string) float64 {
	words := strings.FieldsFunc(label, func(r rune) bool { return !unicode.IsLetter(r) })
	if len(words) < 2 {
		return 0
	}
	last := strings.ToLower(words[len(words)-1])
	spelled := map[string]string{"millisecond": "ms", "microsecond": "us", "second": "s", "minute": "min", "hour": "h", "day": "d"}
	seconds, known := units.Seconds(cmp.Or(spelled[strings.TrimSuffix(last, "s")], last))
	if !known || s.TimePower == 0 {
		return 0
	}
	return math.Pow(seconds, -s.TimePower)
}

// series returns a track's values at some points, with their intervals if any is simulated.
func (s scale) series(t *track, points []int) plotting.Series {
	var series plotting.Series
	simulated := false
	for _, i := range points {
		y, low, high := math.NaN(), math.NaN(), math.NaN()
		if v := t.values[i]; v != nil {
			if y = v.number * s.factor; v.simulated != nil {
				low, high, simulated = v.simulated.Low*s.factor, v.simulated.High*s.factor, true
			}
		}
		series.Y, series.Low, series.High = append(series.Y, y), append(series.Low, low), append(series.High, high)
	}
	if !simulated {
		series.Low, series.High = nil, nil
	}
	return series
}

func isDrawn(s plotting.Series) bool {
	return slices.ContainsFunc(s.Y, func(y float64) bool { return !math.IsNaN(y) })
}
