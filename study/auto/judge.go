package main

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/qnkernel/qnkernel/qn"
)

const (
	allowedError = 0.07
	// A reference that is less sure than this cannot show an error of 7%, and is taken as its whole interval.
	sureReference = 0.025
	referenceSeed = 1_000_003
)

// tally counts auto's answers that are not exact.
type tally struct {
	models, exactModels            int
	confirmed, simulated           int
	unchecked, wrong, wrongAtFirst int // wrongAtFirst is of the approximations before their check
	misses                         []string
}

func (t *tally) answers() int { return t.confirmed + t.simulated + t.unchecked }

func (t *tally) add(u tally) {
	t.models += u.models
	t.exactModels += u.exactModels
	t.confirmed += u.confirmed
	t.simulated += u.simulated
	t.unchecked += u.unchecked
	t.wrong += u.wrong
	t.wrongAtFirst += u.wrongAtFirst
	t.misses = append(t.misses, u.misses...)
}

// question is one number that a user could ask for.
type question struct {
	name string
	ask  func(*qn.Result) (float64, error)
}

func (q question) asList(r *qn.Result) ([]float64, error) {
	x, err := q.ask(r)
	return []float64{x}, err
}

func questions(ctx context.Context, n *qn.Network) []question {
	var all []question
	add := func(station, class string, measures ...qn.Measure) {
		for _, m := range measures {
			all = append(all, question{fmt.Sprintf("%s(%s%s)", m, station, class), func(r *qn.Result) (float64, error) {
				return r.Value(m, station, class)
			}})
		}
	}
	for _, class := range n.Classes() {
		add("", class, qn.Throughput, qn.Response, qn.Wait, qn.Jobs, qn.Loss)
	}
	for _, station := range n.Stations() {
		add(station, "", qn.Throughput, qn.Utilization, qn.Response, qn.Wait, qn.Jobs, qn.Queued, qn.Loss)
	}
	crowded := qn.Event{Stations: n.Stations()[:1], Decide: func(counts []qn.Count) (bool, bool, error) {
		return counts[0].Least >= 2, counts[0].Least >= 2 || counts[0].Most < 2, nil
	}}
	return append(all,
		question{"prob(s0 >= 2)", func(r *qn.Result) (float64, error) { return r.Probability(ctx, crowded) }},
		question{"percentile(response, 95%)", func(r *qn.Result) (float64, error) {
			stay, err := r.Stay(ctx, qn.Response, "", "")
			if err != nil {
				return 0, err
			}
			return stay.Percentile(0.95)
		}})
}

// answer asks as the language does: for one number, and of the next method if the first does not fix it.
func answer(ctx context.Context, r *qn.Result, q question) (qn.Estimate, *qn.Result, error) {
	for {
		estimates, from, err := r.Estimate(ctx, q.asList, nil)
		if err == nil {
			return estimates[0], from, nil
		}
		if !errors.Is(err, qn.ErrNotFixed) {
			return qn.Estimate{}, nil, err
		}
		next, failed := r.Otherwise(ctx, nil)
		if next == nil {
			return qn.Estimate{}, nil, errors.Join(err, failed)
		}
		r = next
	}
}

// reference is a long simulation with a seed of its own. The pilot shows how many events a unit of time takes.
func reference(ctx context.Context, n *qn.Network, events float64) (*qn.Result, error) {
	const replications = 20
	pilot, err := n.Solve(ctx, qn.Options{Method: qn.Simulate, Horizon: 2000, Replications: 2})
	if err != nil {
		return nil, err
	}
	rate := 0.0
	for _, station := range append(n.Stations(), "") {
		throughput, _ := pilot.Value(qn.Throughput, station, "")
		rate += throughput
	}
	return n.Solve(ctx, qn.Options{Method: qn.Simulate, Seed: referenceSeed, Replications: replications, Horizon: events / replications / rate})
}

// judge compares every answer of auto for one model with a reference of about so many events.
func judge(ctx context.Context, m qn.Model, events float64) (tally, error) {
	n, err := qn.New(ctx, m)
	if err != nil {
		return tally{}, err
	}
	r, err := n.Solve(ctx, qn.Options{CheckLater: true})
	if err != nil {
		return tally{}, err
	}
	if r.Accuracy == qn.Exact {
		return tally{exactModels: 1}, nil
	}
	long, err := reference(ctx, n, events)
	if err != nil {
		return tally{}, err
	}
	t := tally{models: 1}
	for _, q := range questions(ctx, n) {
		truth, err := long.Intervals(q.asList)
		if errors.Is(err, qn.ErrUndefined) { // of a class that is starved
			continue
		} else if err != nil {
			return t, fmt.Errorf("%s: %w", q.name, err)
		}
		got, from, err := answer(ctx, r, q)
		if errors.Is(err, qn.ErrUndefined) { // a refusal is no wrong answer, and no check either
			t.unchecked++
			continue
		} else if err != nil {
			return t, fmt.Errorf("%s: %w", q.name, err)
		}
		if got.High > 0 || truth[0].High > 0 { // else it is the loss of a model that can lose nothing
			t.count(q, got, from, truth[0], r)
		}
	}
	return t, nil
}

func (t *tally) count(q question, got qn.Estimate, from *qn.Result, truth qn.Estimate, first *qn.Result) {
	if raw, err := first.Intervals(q.asList); err == nil && first.Accuracy == qn.Approximate && !isRight(raw[0], truth) {
		t.wrongAtFirst++
	}
	describe := func(verdict string) string {
		return fmt.Sprintf("%s %s: %.4g [%.4g, %.4g] by %s, against %.4g [%.4g, %.4g]. %s",
			verdict, q.name, got.Value, got.Low, got.High, from.Method, truth.Value, truth.Low, truth.High, from.Notes[0])
	}
	switch {
	case from.Accuracy == qn.Simulated:
		t.simulated++
	case from.Check != nil && from.Check.Outcome == qn.Confirmed:
		t.confirmed++
	default:
		t.unchecked++
		t.misses = append(t.misses, describe("unchecked"))
		return
	}
	if !isRight(got, truth) {
		t.wrong++
		t.misses = append(t.misses, describe("wrong"))
	}
}

// isRight reports whether an answer is within 7% of the truth, or has it inside its interval.
func isRight(got, truth qn.Estimate) bool {
	least, most := truth.Value, truth.Value
	if truth.High-truth.Low > 2*sureReference*truth.Value {
		least, most = truth.Low, truth.High
	}
	nearest := math.Max(least, math.Min(most, got.Value))
	return math.Abs(got.Value-nearest) <= allowedError*nearest || got.Low <= most && least <= got.High
}
