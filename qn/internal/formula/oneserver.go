package formula

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// level is the jobs of one priority at a single server with Poisson arrivals.
type level struct {
	priority int
	load     float64
	residual float64 // Σ λ E[S²] / 2: the mean time left of one of its services, at a random moment
	bunching float64 // what batches add to that

	better, through float64 // the load of the levels before it, and with it
	ahead           float64 // the residual work and bunching that it waits for
}

// levels returns the priorities in order of service.
func (q *queue) levels() []level {
	byPriority, residual := map[int]level{}, 0.0
	for i := range q.Streams {
		s := &q.Streams[i]
		l, rate := byPriority[q.rank(s)], q.visitRate(s)
		own := network.Times(rate, secondMoment(s.Service)) / 2
		l.priority, l.load, l.residual = q.rank(s), l.load+rate*s.Service.Mean(), l.residual+own
		l.bunching += rate * s.Service.Mean() * q.ownBatch(s)
		byPriority[l.priority], residual = l, residual+own
	}
	var levels []level
	var before level
	if q.Discipline != network.Preemptive {
		before.ahead = residual
	}
	for _, priority := range slices.Sorted(maps.Keys(byPriority)) {
		l := byPriority[priority]
		l.better, l.through, l.ahead = before.through, before.through+l.load, before.ahead+l.bunching
		if q.Discipline == network.Preemptive {
			l.ahead += l.residual
		}
		levels, before = append(levels, l), l
	}
	return levels
}

// rank is a stream's priority, as far as the discipline heeds it.
func (q *queue) rank(s *network.Stream) int {
	if !q.prioritized {
		return 1
	}
	return q.priority(s)
}

func (q *queue) levelOf(levels []level, s *network.Stream) int {
	i, _ := slices.BinarySearchFunc(levels, q.rank(s), func(l level, priority int) int { return l.priority - priority })
	return i
}

// ownBatch returns the mean work of those that are ahead of a job in its own batch.
func (q *queue) ownBatch(s *network.Stream) float64 {
	chain, pairs := &q.Chains[s.Chain], 0.0
	for others, p := range chain.Batch {
		pairs += p * float64(others) * float64(others+1) / 2
	}
	return pairs / chain.BatchSize() * s.Service.Mean()
}

// planOneServer applies the formula of Pollaczek and Khinchine, and with priorities those of Cobham (1954) and of White
// and Christie (1958). They need only two moments.
func (q *queue) planOneServer() (method.Plan, error) {
	if err := q.checkVariance(); err != nil {
		return method.Plan{}, err
	}
	return exactly(float64(len(q.Streams)), func(ctx context.Context) (*method.Answer, error) {
		levels := q.levels()
		answer := q.answerFromWaits(func(s *network.Stream) float64 {
			l := levels[q.levelOf(levels, s)]
			work := l.ahead/(1-l.through) + q.ownBatch(s)
			if q.Discipline == network.Preemptive {
				work += l.better * s.Service.Mean()
			}
			return work / (1 - l.better)
		})
		switch {
		case q.batches:
		case !q.prioritized:
			answer.States, answer.Times = q.oneServerStates(), q.oneServerTimes(answer)
		case q.memoryless:
			if err := q.addPriorityDistributions(ctx, levels, answer); err != nil {
				return nil, err
			}
		}
		q.explainOneServer(levels, answer)
		return answer, nil
	})
}

// planFeedback is for a single server to which a job returns with a fixed probability. The number of jobs is what it would
// be if each took all its turns at once (Takács, 1963).
func (q *queue) planFeedback() (method.Plan, error) {
	s := &q.Streams[0]
	if len(q.Streams) > 1 || s.Visits < 1 || !q.poisson || q.batches || q.Batch > 1 || q.servers > 1 || q.room != unlimited {
		return refuse("a pass is not always one visit to %q, which it allows only in a birth–death queue, or for one class in M/G/1", q.Name)
	}
	if err := q.checkVariance(); err != nil {
		return method.Plan{}, err
	}
	return exactly(1, func(context.Context) (*method.Answer, error) {
		second := s.Visits*secondMoment(s.Service) + 2*s.Demand()*(s.Visits-1)*s.Service.Mean()
		wait := network.Times(q.rate, second) / (2 * (1 - q.load))
		q.explainFeedback(second, wait)
		return q.answerFromWaits(func(*network.Stream) float64 { return wait / s.Visits }), nil
	})
}

// checkVariance reports a service time that makes the mean wait infinite. Each server that the load leaves spare can
// be held up by one more huge job, so several servers need less than a variance (Scheller-Wolf and Vesilo, 2006).
func (q *queue) checkVariance() error {
	for i := range q.Streams {
		s := &q.Streams[i]
		family, shape := s.Service.Family()
		if q.visitRate(s) == 0 || !math.IsInf(secondMoment(s.Service), 1) {
			continue
		}
		if spare := q.servers - math.Ceil(q.load); family != "pareto" || shape[0] > 1+1/(spare+1) {
			return method.Refuse("it needs the variance of the service time %v at %q, which is infinite or out of range", s.Service, q.Name)
		}
		heldUp, finite := "all the others", "a percentile or a probability"
		if q.prioritized && q.Discipline.Preempts() {
			heldUp, finite = "those that cannot preempt them", "a class that can, a percentile or a probability"
		}
		return method.Impossible{Message: fmt.Sprintf("The mean wait at %q is infinite, although its load is below 1: the service time %v "+
			"has an infinite variance, so rare huge jobs hold up %s. Use a shape above 2, a capacity, or discipline=ps; "+
			"or for %s, method=simulate.", q.Name, s.Service, heldUp, finite)}
	}
	return nil
}
