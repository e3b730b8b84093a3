package simulation

import "math"

// clock is the unit of an engine's time. Sums of constant times such as 0.3 and 0.9 are rounded differently, and the
// rounding would decide which of two simultaneous events comes first. So the engine counts in ticks, of which every
// constant time is a whole number. Whole numbers add exactly, in whatever unit the model was written.
type clock struct {
	tick  float64 // in the model's time
	whole bool    // the model has constant times
}

const (
	mostTicks        = 1e9 // in one constant, which leaves whole numbers exact for millions of them
	mostSubdivisions = 1e6
	tickTolerance    = 1e-14
)

// newClock finds the longest tick that divides the constants. One that has no common measure with the others, as π
// has none with 1, is left out: it cannot tie with them.
func newClock(constants ...[]float64) clock {
	c := clock{tick: 1}
	longest := 0.0
	for _, list := range constants {
		for _, time := range list {
			if time <= 0 {
				continue
			}
			if !c.whole {
				c, longest = clock{tick: time, whole: true}, time
			}
			tick := c.tick / denominator(time/c.tick)
			if max(longest, time) > mostTicks*tick {
				break // and the rest of a list of measured times would do no better
			}
			c.tick, longest = tick, max(longest, time)
		}
	}
	return c
}

// denominator returns the least q for which q·x is whole, from the continued fraction of x, or +Inf if q is too large.
func denominator(x float64) float64 {
	before, q := 0.0, 1.0
	for rest := x; q <= mostSubdivisions; {
		if math.Abs(q*x-math.Round(q*x)) <= tickTolerance*q*x {
			return q
		}
		rest = 1 / (rest - math.Floor(rest))
		before, q = q, math.Floor(rest)*q+before
	}
	return math.Inf(1)
}

// ticks converts a time of the model.
func (c clock) ticks(time float64) float64 { return c.snapped(time / c.tick) }

// snapped takes the rounding error off what should be a whole number of ticks.
func (c clock) snapped(ticks float64) float64 {
	if nearest := math.Round(ticks); c.whole && math.Abs(ticks-nearest) <= 4*tickTolerance*nearest {
		return nearest
	}
	return ticks
}

// constants returns the times that the model repeats exactly, with the measured ones last.
func (m *model) constants() [][]float64 {
	var single, measured [][]float64
	for _, d := range m.distributions() {
		count, value := d.Values()
		if count == 0 && d.SCV() == 0 {
			single = append(single, []float64{d.Mean()})
		}
		if count > 0 {
			measured = append(measured, spreadOver(count, func(i int) float64 { return d.Mean() * value(i) }))
		}
	}
	return append(single, measured...)
}

// spreadOver takes enough of a sorted sample to show the unit in which it was measured.
func spreadOver(count int, value func(i int) float64) []float64 {
	const most = 256
	var values []float64
	for i := 0; i < count; i += 1 + count/most {
		values = append(values, value(i))
	}
	return values
}
