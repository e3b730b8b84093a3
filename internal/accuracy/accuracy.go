// Package accuracy holds what the study in study/accuracy has measured of each approximation, and the kinds of model
// that each of its figures speaks for.
package accuracy

import (
	"context"
	"fmt"
	"math"
)

// Row is how far an approximation was from the truth over one family of random models.
type Row struct {
	Models              int
	Median, Mean, Worst float64 // relative
	Measure             string  // of a pass
	Covers              Profile
}

// Find returns the row of a family, if it has been measured.
func Find(family string) (Row, bool) {
	row, ok := rows[family]
	return row, ok
}

// Typical returns the error by which approximations are ranked. One that has not been measured comes last.
func Typical(family string) float64 {
	if row, ok := rows[family]; ok {
		return row.Mean
	}
	return math.Inf(1)
}

// Quote returns the row as a sentence about a method.
func (r Row) Quote(method string) string {
	return fmt.Sprintf("On %d random models of this kind and size, the error of %s in %s was %s in the median and %s at worst.",
		r.Models, method, r.Measure, Percent(r.Median), Percent(r.Worst))
}

// Percent writes a relative error to two digits.
func Percent(share float64) string {
	switch {
	case share < 1e-4:
		return "under 0.01%"
	case share >= 0.0995:
		return fmt.Sprintf("%.0f%%", 100*share)
	}
	return fmt.Sprintf("%.2g%%", 100*share)
}

type observerKey struct{}

// WithObserver returns a context under which each approximate solve tells its model's profile. That is
// how the study learns the ranges of its models, in the very terms in which a user's model is compared with them.
func WithObserver(ctx context.Context, observe func(p Profile)) context.Context {
	return context.WithValue(ctx, observerKey{}, observe)
}

// Observe tells the context's observer, if it has one.
func Observe(ctx context.Context, p Profile) {
	if observe, ok := ctx.Value(observerKey{}).(func(Profile)); ok {
		observe(p)
	}
}
