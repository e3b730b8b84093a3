package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

var singleQueueFamilies = []family{
	{
		key: "formula, one server", method: qn.Formula, measure: qn.Response, draw: drawOneServer,
		models: "GI/G/1 known by two moments: load 0.2–0.95; constant, Erlang, hyperexponential, Coxian, lognormal and Weibull times of scv 0–5",
	},
	{
		key: "formula, several servers", method: qn.Formula, measure: qn.Response, draw: drawSeveralServers,
		models: "GI/G/c: 2–8 servers, load 0.2–0.9; Erlang, hyperexponential and Coxian times of scv 0.25–5, and Poisson arrivals",
	},
}

// drawOneServer gives the approximation only the moments of times whose shapes have an exact answer.
func drawOneServer(rng *rand.Rand) trial {
	gap := 1 / between(rng, 0.2, 0.95)
	arrivals, service := drawPhaseType(rng, gap, 12), drawPhaseType(rng, 1, 12)
	switch rng.IntN(8) {
	case 0:
		arrivals = dist.Deterministic(gap)
	case 1:
		arrivals, service = dist.Lognormal(gap, spread(rng, 0.1, 5)), dist.Exponential(1)
	case 2:
		arrivals, service = dist.Weibull(gap, spread(rng, 0.5, 4)), dist.Exponential(1)
	}
	moments := func(d dist.Distribution) dist.Distribution { return dist.General(d.Mean(), d.SCV()) }
	return trial{
		model: renewalQueue(moments(arrivals), moments(service), 1),
		truth: func(string) (float64, error) { return exactResponse(renewalQueue(arrivals, service, 1)) },
	}
}

func drawSeveralServers(rng *rand.Rand) trial {
	servers := 2 + rng.IntN(7)
	gap := 1 / (float64(servers) * between(rng, 0.2, 0.9))
	arrivals := drawPhaseType(rng, gap, 4)
	if rng.IntN(3) == 0 {
		arrivals = dist.Exponential(gap)
	}
	return trial{model: renewalQueue(arrivals, drawPhaseType(rng, 1, 4), servers)}
}

func drawPhaseType(rng *rand.Rand, mean float64, mostStages int) dist.Distribution {
	switch rng.IntN(3) {
	case 0:
		return dist.Erlang(2+rng.IntN(mostStages-1), mean)
	case 1:
		return dist.Hyperexponential(mean, between(rng, 1.1, 5))
	}
	d := dist.Coxian([]float64{1, spread(rng, 0.3, 10)}, []float64{between(rng, 0.1, 1)})
	return d.Scaled(mean / d.Mean())
}

func renewalQueue(arrivals, service dist.Distribution, servers int) qn.Model {
	return qn.Model{
		Classes:  []qn.Class{{Name: "c", Interarrival: arrivals}},
		Stations: []qn.Station{{Name: "q", Servers: servers, Service: qn.All(service)}},
	}
}

func exactResponse(m qn.Model) (float64, error) {
	network, err := qn.New(context.Background(), m)
	if err != nil {
		return 0, err
	}
	r, err := network.Solve(context.Background(), qn.Options{CheckLater: true})
	if err != nil {
		return 0, err
	}
	if r.Accuracy != qn.Exact {
		return 0, fmt.Errorf("the best answer, by %s, is not exact", r.Method)
	}
	return r.Value(qn.Response, "", "")
}
