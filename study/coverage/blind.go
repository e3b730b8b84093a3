package main

import (
	"context"
	"math"

	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

// blindSpot is a model on which replications can agree with each other and all be wrong.
type blindSpot struct {
	name, measure string
	model         qn.Model
	options       qn.Options
	ask           func(context.Context, *qn.Result) (float64, error)
	truth         float64 // from a closed form
}

func mean(m qn.Measure, class string) func(context.Context, *qn.Result) (float64, error) {
	return func(_ context.Context, r *qn.Result) (float64, error) { return r.Value(m, "", class) }
}

func responseOver(time float64) func(context.Context, *qn.Result) (float64, error) {
	return func(ctx context.Context, r *qn.Result) (float64, error) {
		stay, err := r.Stay(ctx, qn.Response, "", "")
		if err != nil {
			return 0, err
		}
		return stay.Longer(time)
	}
}

// withBackups has rare, long jobs that cause half of the waiting.
var withBackups = qn.Model{
	Classes: []qn.Class{{Name: "web", Rate: 1}, {Name: "backup", Rate: 5e-5}},
	Stations: []qn.Station{
		{Name: "q", Service: qn.ByClass[dist.Distribution]{"web": dist.Exponential(0.5), "backup": dist.Deterministic(100)}},
	},
}

// waitWithBackups is Pollaczek and Khinchine's Σ λ E[S²] / 2(1 − ρ).
const waitWithBackups = (2*0.5*0.5 + 5e-5*100*100) / (2 * (1 - 0.5 - 5e-5*100))

func rareLoss(losses string, horizon float64) blindSpot {
	return blindSpot{
		name: "M/M/1/12 at load 0.5, in a run that expects about " + losses + " losses", measure: "loss",
		model: qn.Model{
			Classes:  []qn.Class{{Name: "jobs", Rate: 0.5}},
			Stations: []qn.Station{{Name: "q", Service: qn.All(dist.Exponential(1)), Capacity: 12}},
		},
		options: qn.Options{Horizon: horizon}, ask: mean(qn.Loss, ""), truth: 1 / (math.Exp2(13) - 1),
	}
}

var blindSpots = []blindSpot{
	{
		name: "one job in 20,000 causes half the waiting", measure: "wait, to 30%",
		model: withBackups, options: qn.Options{Precision: 0.3}, ask: mean(qn.Wait, "web"), truth: waitWithBackups,
	},
	{
		name: "the same, in a run that expects about one such job", measure: "wait",
		model: withBackups, options: qn.Options{Horizon: 1000}, ask: mean(qn.Wait, "web"), truth: waitWithBackups,
	},
	{
		name: "M/M/1 at load 0.5, then a constant delay of 1,000 service times", measure: "a tail of the response",
		model: qn.Model{
			Classes: []qn.Class{{Name: "jobs", Rate: 0.5}},
			Stations: []qn.Station{
				{Name: "q", Service: qn.All(dist.Exponential(1))},
				{Name: "delay", Service: qn.All(dist.Deterministic(1000)), Servers: qn.Infinite},
			},
		},
		options: qn.Options{Precision: 0.05, Replications: 16}, ask: responseOver(1003), truth: math.Exp(-0.5 * 3),
	},
	{
		name: "D/D/3/3, where each server comes free just as a job arrives", measure: "throughput",
		model: qn.Model{
			Classes:  []qn.Class{{Name: "jobs", Interarrival: dist.Deterministic(0.3)}},
			Stations: []qn.Station{{Name: "q", Service: qn.All(dist.Deterministic(0.9)), Servers: 3, Capacity: 3}},
		},
		ask: mean(qn.Throughput, ""), truth: 1 / 0.3,
	},
	rareLoss("two", 1200),
	rareLoss("eight", 5000),
	{
		name: "M/G/1 at load 0.5, with Pareto times of shape 2.5", measure: "wait, to 10%",
		model: qn.Model{
			Classes:  []qn.Class{{Name: "jobs", Rate: 0.5}},
			Stations: []qn.Station{{Name: "q", Service: qn.All(dist.Pareto(1, 2.5))}},
		},
		options: qn.Options{Precision: 0.1}, ask: mean(qn.Wait, ""), truth: 0.5 * (1 + 1/(2.5*0.5)) / (2 * 0.5),
	},
}

// coverage returns the share of the runs whose interval held the true value.
func (b blindSpot) coverage(ctx context.Context, runs int) (float64, error) {
	network, err := qn.New(ctx, b.model)
	if err != nil {
		return 0, err
	}
	covered := 0
	for seed := range uint64(runs) {
		options := b.options
		options.Method, options.Seed = qn.Simulate, seed
		result, err := network.Solve(ctx, options)
		if err != nil {
			return 0, err
		}
		estimates, _, err := result.Estimate(ctx, func(r *qn.Result) ([]float64, error) {
			x, err := b.ask(ctx, r)
			return []float64{x}, err
		}, nil)
		if err != nil {
			return 0, err
		}
		if estimates[0].Low <= b.truth && b.truth <= estimates[0].High {
			covered++
		}
	}
	return float64(covered) / float64(runs), nil
}
