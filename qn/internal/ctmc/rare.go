package ctmc

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qnkernel/qnkernel/qn/internal/method"
)

// The fence is placed for the means. It distorts the states near it and leaves out those beyond, so an event that is
// about as rare as they are needs a chain of its own.
const (
	exactDigits  = 1e-6 // the relative error that the fence may cause in a probability
	fittedDigits = 1e-3
	// leastTransient is the probability below which uniformization drops terms, so that a wider fence gains nothing.
	leastTransient = 1e-20
)

// cutStates implements method.States for a chain that has a fence.
type cutStates struct {
	*distribution
	job     job     // with the fence that was used
	atFence float64 // the probability of the states along it
	err     float64 // the most that it changes a probability
}

func (j *job) statesOf(s *solution) method.States {
	d := &distribution{&walker{model: j.model, batches: s.batches}, s.table, s.probabilities}
	if len(s.edge) == 0 {
		return d
	}
	c := &cutStates{distribution: d, job: *j, atFence: floats.Sum(s.atFence), err: floats.Sum(s.truncationErrors())}
	c.job.Page, c.job.Progress = nil, nil
	return c
}

// Probability implements method.States.
func (c *cutStates) Probability(ctx context.Context, stations []int, decide method.Decider) (float64, error) {
	p, err := c.distribution.Probability(ctx, stations, decide)
	digits := exactDigits
	if c.job.model.fits != nil {
		digits = fittedDigits
	}
	if err != nil || c.err <= digits*p || c.job.Transient && c.err <= leastTransient {
		return p, err
	}
	if p == 0 && !c.liesFarOut(stations, decide) {
		return 0, nil
	}
	wider := c.job
	wider.fence.queues = slices.Clone(c.job.fence.queues)
	// Tails are geometric, so the logarithm of the error grows in proportion to the reach.
	factor := 2.0
	if p > 0 {
		factor = min(factor, 1.1*math.Log(digits*p/10)/math.Log(c.err))
	}
	for i := range wider.fence.queues {
		wider.fence.queues[i].reach = math.Ceil(factor * wider.fence.queues[i].reach)
	}
	if cost := wider.cost(); c.err < 1e-140 || cost.Within(wider.patience(method.Interactive)) != nil {
		return 0, method.Refuse("it is about as rare as the long queues that the chain cuts off, and a chain that holds them is too large")
	}
	answer, err := wider.solve(ctx)
	if err != nil {
		return 0, err
	}
	return answer.States.Probability(ctx, stations, decide)
}

// liesFarOut reports whether an event that holds in no state of the chain needs a long queue, and so may hold beyond
// the fence. Otherwise it cannot happen.
func (c *cutStates) liesFarOut(stations []int, decide method.Decider) bool {
	isRuledOut := func(fenced func(q *queue) float64) bool {
		counts := slices.Repeat([]method.Count{{Most: math.Inf(1)}}, len(stations))
		for q := range c.job.fence.queues {
			if i := slices.Index(stations, c.job.fence.queues[q].station); i >= 0 {
				counts[i].Most = min(counts[i].Most, fenced(&c.job.fence.queues[q]))
			}
		}
		holds, certain, err := decide(counts)
		return err == nil && certain && !holds
	}
	queues := float64(len(c.job.fence.queues))
	anywhere := func(*queue) float64 { return math.Inf(1) }
	wellInside := func(q *queue) float64 { return math.Floor(q.base + q.reach/queues) }
	return isRuledOut(wellInside) && !isRuledOut(anywhere)
}

// Marginal implements method.States. It ends before the probabilities that the fence has distorted.
func (c *cutStates) Marginal(ctx context.Context, station int, leaveOut float64) ([]float64, error) {
	p, err := c.distribution.Marginal(ctx, station, leaveOut)
	if !slices.ContainsFunc(c.job.fence.queues, func(q queue) bool { return q.station == station }) {
		return p, err
	}
	for len(p) > 1 && p[len(p)-1] < min(100*c.atFence, 1e-6) {
		p = p[:len(p)-1]
	}
	return p, err
}
