package qn

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// allowForUnseen widens the intervals that replications cannot vouch for, because all of them missed the same thing. It
// reports whether some number was never seen to differ from 0, or some probability from 1, although it could.
func (r *Result) allowForUnseen(estimates []Estimate, s *method.Sample, question Question, asked readings) (neverSeen bool) {
	const noticeable = 0.005
	pooled := r.withSample(s.All, s)
	sizes := sync.OnceValue(func() []float64 { return r.sizesIfSeen(question, len(estimates)) })
	for i, e := range estimates {
		x := asked.of(i, len(estimates))
		switch {
		case r.transient && r.time == 0:
		case e.High == 0 && sizes()[i] > 0:
			estimates[i], neverSeen = Estimate{High: sizes()[i] * pooled.rarestSeen(x, s)}, true
		case e.Low == 1 && e.High == 1 && x.kind == stayReading && r.canFail(question, i):
			estimates[i], neverSeen = Estimate{Value: 1, Low: max(0, 1-pooled.rarestSeen(x, s)), High: 1}, true
		case x.isShare():
			// A few events were more likely too few than too many, and too few to show how much they vary.
			if limit := pooled.rarestSeen(x, s); limit > e.Value/10 && sizes()[i] > 0 {
				estimates[i].High = min(1, e.High+limit)
			}
		case s.Missed > noticeable && x.isCongestion():
			estimates[i] = Estimate{Value: e.Value, Low: e.Low, High: e.High / (1 - min(s.Missed, 0.999))}
		}
	}
	return neverSeen
}

// rarestSeen returns how often something can happen, for each chance or each unit of time, and still be missed by the run.
// What fails to happen in n independent chances has a probability below −ln(1 − confidence) / n: 3/n at 95%. In a queue
// at utilization ρ, rare events come in clusters of about 1 / (1 − ρ), so that many chances count as one.
func (r *Result) rarestSeen(x reading, s *method.Sample) float64 {
	const largestCluster = 100
	k, class, _ := r.net.locate(x.station, x.class)
	traffic, busiest := r.trafficOf(k, class)
	events := -math.Log(1-s.Confidence) / max(1-busiest, 1.0/largestCluster)
	isRate := x.kind == flowReading || x.measure == Throughput
	switch {
	case isRate:
		return events / s.Length
	case x.measure == Loss:
		return min(1, events/(traffic.Offered*s.Length))
	case r.transient: // the replications are the chances, and they are independent
		return min(1, -math.Log(1-s.Confidence)/s.Snapshots)
	case x.measure == Jobs || x.measure == Queued || x.measure == Utilization:
		return events / s.Length
	}
	return min(1, events/(traffic.Admitted*s.Length))
}

// trafficOf returns a class's traffic at a station, or its passes, and the highest utilization of the queues involved.
func (r *Result) trafficOf(station, class int) (traffic network.Traffic, busiest float64) {
	utilization := func(k int) float64 {
		if r.net.core.Stations[k].IsDelay() {
			return 0
		}
		return r.at(k, network.None).Utilization
	}
	if station != network.None {
		return r.at(station, class).Traffic, utilization(station)
	}
	for k := range r.net.core.Stations {
		busiest = max(busiest, utilization(k))
	}
	for _, c := range r.net.chainsWith(class) {
		traffic = traffic.Plus(r.answer.Passes[c].Traffic)
	}
	return traffic, busiest
}

// idealMeans returns the means of an endless run in which everything that can happen has, with one pass of each chain in
// a unit of time. They tell what a simulation has not seen from what cannot be.
func idealMeans(n *network.Network) network.Means {
	throughput := make([]float64, len(n.Chains))
	for c, chain := range n.Chains {
		if chain.Rate > 0 || chain.Population > 0 {
			throughput[c] = 1
		}
	}
	blocking := n.Features().Has(network.Blocking)
	means := n.MeansFromTimes(throughput, func(s *network.Stream) network.Stay {
		stay := network.Stay{Serving: s.Service.Mean(), Busy: s.Service.Mean()}
		if station := &n.Stations[s.Station]; blocking || n.Queues(s.Station) && station.Capacity != station.Servers {
			stay.Waiting = s.Service.Mean()
		}
		return stay
	})
	for i, s := range n.Streams {
		entered := slices.ContainsFunc(n.Chains[s.Chain].Entry, func(h network.Hop) bool { return h.Stream == i })
		if n.Loses(s.Station) || (entered || !n.Routed && i == n.Chains[s.Chain].First) && n.Overflows(s.Station) {
			means.Visits[i].Lost, means.Passes[s.Chain].Lost = throughput[s.Chain], throughput[s.Chain]
		}
	}
	return means
}

func (r *Result) ideal() *Result {
	copied := *r
	copied.answer = &method.Answer{Means: r.idealMeans(), Times: faintTail{}}
	return &copied
}

// isDefined reports whether a longer run could give the question an answer.
func (r *Result) isDefined(question Question) bool {
	_, err := question(r.ideal())
	return !errors.Is(err, ErrUndefined)
}

// sizesIfSeen returns roughly what one rare pass adds to each of a question's numbers, or 0 if none can.
func (r *Result) sizesIfSeen(question Question, count int) []float64 {
	sizes, err := question(r.ideal())
	if err != nil || len(sizes) != count {
		return slices.Repeat([]float64{1}, count)
	}
	for i, size := range sizes {
		if size == faint {
			sizes[i] = 1
		}
	}
	return sizes
}

// canFail tells a probability of 1, which a long time would lower, from a percentile that happens to be 1.
func (r *Result) canFail(question Question, index int) bool {
	values, err := question(r.ideal())
	return err == nil && index < len(values) && values[index] == 1-faint
}

// faintTail makes every long time possible, and every percentile 0.
type faintTail struct{}

const faint = 1.0 / (1 << 50)

func (faintTail) Tail(context.Context, method.Stay) (func(float64) (float64, error), error) {
	return func(float64) (float64, error) { return faint, nil }, nil
}
