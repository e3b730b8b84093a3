package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/qnkernel/qnkernel/internal/units"
)

const (
	columnDigits = 4 // significant, in the largest number of a column
	valueDigits  = 6 // significant, in a number that stands alone
	// A column takes up to this many more decimals for the sake of its small numbers. Smaller ones get an exponent.
	extraDecimals = 3
)

// Quantity says what kind of number a value is.
type Quantity struct {
	TimePower float64 // 1 for a time, -1 for a rate, 0 when there is no unit
	Share     bool    // shown as a percentage
	Per       string  // the unit of time that a rate was written in, if known
}

// Scale returns the unit in which numbers up to this size read best, and what to multiply them by.
func (q Quantity) Scale(largest float64) (unit string, factor float64) {
	switch {
	case q.Share:
		return "%", 100
	case q.TimePower == 0:
		return "", 1
	case q.TimePower == 1:
		unit = units.ForTime(largest)
		length, _ := units.Seconds(unit)
		return unit, 1 / length
	case q.TimePower == -1:
		if unit = q.Per; unit == "" {
			unit = units.ForRate(largest)
		}
		length, _ := units.Seconds(unit)
		return "/" + unit, length
	}
	return "s^" + strconv.FormatFloat(q.TimePower, 'g', 3, 64), 1
}

// Format writes one number with its unit, to the given significant digits.
func (q Quantity) Format(x float64, digits int) string {
	if math.IsInf(x, 0) {
		return infinity(x)
	}
	unit, factor := q.Scale(math.Abs(x))
	return withUnit(significant(x*factor, digits), unit)
}

func withUnit(text, unit string) string {
	if unit == "" || unit == "%" || unit[0] == '/' {
		return text + unit
	}
	return text + " " + unit
}

func infinity(x float64) string {
	if x < 0 {
		return "-∞"
	}
	return "∞"
}

// significant writes no trailing zeros, and keeps every digit of a whole part of moderate length.
func significant(x float64, digits int) string {
	if size := math.Abs(x); size >= 1 && size < 1e15 {
		digits = max(digits, magnitude(size)+1)
	}
	return tidyExponent(strconv.FormatFloat(x, 'g', digits, 64))
}

func tidyExponent(text string) string {
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(text)
}

// magnitude returns the power of ten of the first digit. A number that rounds up to a power of ten counts as that.
func magnitude(x float64) int { return int(math.Floor(math.Log10(x) + 2e-5)) }

// columnFormat writes all the numbers of a column in one unit and with the same decimals, so that digits line up.
type columnFormat struct {
	unit     string
	factor   float64
	decimals int
}

// sizes returns the sizes of a column's numbers, other than 0 and infinity.
func (t Table) sizes(column int) []float64 {
	var sizes []float64
	for _, row := range t.Rows {
		if size := math.Abs(row.Cells[column].number); size > 0 && !math.IsInf(size, 1) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// typicalSize returns the middle one of the largest numbers of the columns of a quantity. Those columns share its
// unit, so that a wait can be compared with a response at a glance.
func (t Table) typicalSize(q Quantity) float64 {
	var largest []float64
	for i, column := range t.Columns[:min(len(t.Columns), mostColumns)] {
		if sizes := t.sizes(i); column.TimePower == q.TimePower && sizes != nil {
			largest = append(largest, slices.Max(sizes))
		}
	}
	if slices.Sort(largest); largest == nil {
		return 0
	}
	return largest[len(largest)/2]
}

func (t Table) format(column int, typical float64) columnFormat {
	var f columnFormat
	f.unit, f.factor = t.Columns[column].Scale(typical)
	sizes := t.sizes(column)
	if sizes == nil {
		return f
	}
	largest, smallest := slices.Max(sizes), slices.Min(sizes)
	if scaled := largest * f.factor; scaled < 1e-3 || scaled >= 1e5 {
		f.unit, f.factor = t.Columns[column].Scale(largest)
	}
	if f.unit == "%" {
		f.decimals = max(1, min(4, 1-magnitude(smallest*f.factor)))
		return f
	}
	first := magnitude(largest * f.factor)
	if first < -4 {
		return f
	}
	f.decimals = max(0, columnDigits-1-first)
	f.decimals = max(f.decimals, min(f.decimals+extraDecimals, columnDigits-2-magnitude(smallest*f.factor)))
	if margin := t.usualMargin(column); margin > 0 && !math.IsInf(margin, 1) {
		f.decimals = max(0, min(f.decimals, 1-magnitude(margin*f.factor)))
		return f
	}
	for f.decimals > 0 && allEndBefore(sizes, f.factor*math.Pow10(f.decimals-1)) {
		f.decimals--
	}
	return f
}

// usualMargin bounds the digits worth showing. It is 0 unless every number in the column is simulated.
func (t Table) usualMargin(column int) float64 {
	var margins []float64
	for _, row := range t.Rows {
		if c := row.Cells[column]; c.margin() > 0 {
			margins = append(margins, c.margin())
		} else if c.kind == numberCell && !c.simulated {
			return 0
		}
	}
	if slices.Sort(margins); margins == nil {
		return 0
	}
	return margins[(len(margins)-1)/4] // along a curve they grow with the values, and the small values need their digits
}

// allEndBefore reports whether the numbers are whole once scaled, as counts and round inputs are.
func allEndBefore(sizes []float64, scale float64) bool {
	for _, size := range sizes {
		if scaled := size * scale; math.Abs(scaled-math.Round(scaled)) > 1e-12*scaled {
			return false
		}
	}
	return true
}

func (f columnFormat) write(c Cell) string {
	x := c.number * f.factor
	size := math.Abs(x)
	switch {
	case c.kind == emptyCell:
		return "–"
	case c.kind != numberCell:
		return c.text
	case math.IsInf(x, 0):
		return infinity(x)
	case size >= 1e12 || size > 0 && size*math.Pow10(f.decimals) < 0.95:
		return tidyExponent(strconv.FormatFloat(x, 'e', 2, 64))
	}
	return strconv.FormatFloat(x, 'f', f.decimals, 64)
}

// unitLabel is how a unit stands in a heading.
func unitLabel(unit string) string {
	if per, ok := strings.CutPrefix(unit, "/"); ok {
		return "per " + per
	}
	return unit
}

// Label returns a heading for numbers up to this size, with the factor that puts them in its unit.
func (q Quantity) Label(title string, largest float64) (label string, factor float64) {
	unit, factor := q.Scale(largest)
	if unit == "" {
		return title, factor
	}
	return title + " (" + unitLabel(unit) + ")", factor
}

func (v Value) write() string {
	if v.At != nil {
		parts := make([]string, len(v.At))
		for i, x := range v.At {
			parts[i] = x.Name + " = " + Value{Cell: x.Cell, Quantity: x.Quantity}.write()
		}
		return Value{Cell: v.Cell, Quantity: v.Quantity}.write() + " at " + strings.Join(parts, ", ")
	}
	if v.kind != numberCell {
		return v.text
	}
	if v.margin() == 0 {
		return v.Format(v.number, valueDigits)
	}
	unit, factor := v.Scale(max(math.Abs(v.number), v.margin()))
	f := columnFormat{factor: factor, decimals: max(0, 1-magnitude(v.margin()*factor))}
	if f.decimals > 8 && math.Abs(v.number*factor) < 1e-5 {
		f.decimals = 0 // for an exponent
	}
	return withUnit(f.write(v.Cell)+" ± "+f.writeMargin(v.Cell), unit)
}

// writeMargin rounds up, so that an interval never looks narrower than it is.
func (f columnFormat) writeMargin(c Cell) string {
	margin, step := c.margin()*f.factor, math.Pow10(-f.decimals)
	switch {
	case margin == 0:
		return ""
	case math.IsInf(margin, 1):
		return "∞"
	case margin >= 1e12 || math.Abs(c.number*f.factor) < 0.95*step && margin < step:
		return tidyExponent(strconv.FormatFloat(margin, 'e', 1, 64))
	}
	return strconv.FormatFloat(math.Ceil(margin/step)*step, 'f', f.decimals, 64)
}
