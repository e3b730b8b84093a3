// Package formula is the theory of single queues: it recognizes a model of one station, and applies the result that fits.
package formula

import (
	"context"
	"math"

	"github.com/qnkernel/qnkernel/qn/internal/law"
	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// Method is the theory of single queues.
var Method = method.Method{
	Planner: plan,
	Handles: network.Conserving | network.FiniteCapacity | network.Patience | network.BatchService,
}

func plan(_ context.Context, p method.Problem) (method.Plan, error) {
	q, err := read(p)
	if err != nil {
		return method.Plan{}, err
	}
	switch {
	case q.isBirthDeath():
		return q.planBirthDeath()
	case q.impatient:
		return refuse("with patience at %q it needs single Poisson arrivals in one line, one visit each, and exponential service and patience", q.Name)
	case q.Chains[0].Closed:
		return refuse("with a finite population it needs jobs served singly at %q, in one line with one exponential service time, or under discipline=ps", q.Name)
	case q.ArrivalsVary():
		return refuse("with an arrival rate in n it needs single arrivals, and one exponential service time at %q or discipline=ps", q.Name)
	case q.HasSpeed():
		return refuse("with a speed at %q it needs single Poisson arrivals in one line, and one exponential service time", q.Name)
	case q.IsDelay() && q.room == unlimited:
		return q.planNoWait()
	case q.feedback:
		return q.planFeedback()
	case q.Batch > 1:
		return q.planBatchService()
	case !q.poisson:
		return q.planRenewal()
	case q.batches && q.memoryless && !q.prioritized:
		return q.planBatchArrivals()
	case q.sharing():
		return refuse("under %s at %q it needs one exponential service time, or single arrivals to one server", q.Discipline, q.Name)
	case q.room != unlimited:
		return q.planFiniteRoom()
	case q.prioritized && q.memoryless && !q.batches && q.servers > 1:
		return q.planExponentialPriority()
	case q.servers == 1:
		return q.planOneServer()
	case q.prioritized || q.batches:
		return refuse("with priorities or batches at the several servers of %q it needs one exponential service time, and only one of the two", q.Name)
	}
	return q.planApproximation()
}

func refuse(format string, args ...any) (method.Plan, error) {
	return method.Plan{}, method.Refuse(format, args...)
}

// exactly plans an exact solve that has about the given number of cheap terms.
func exactly(terms float64, solve func(ctx context.Context) (*method.Answer, error)) (method.Plan, error) {
	return method.Plan{Cost: method.Cost{Seconds: 2e-8 * terms, Bytes: 24 * terms, Size: terms, Of: "terms"}, Exact: true, Solve: solve}, nil
}

// planNoWait is for a queue whose arrivals always find a free server.
func (q *queue) planNoWait() (method.Plan, error) {
	return exactly(1, func(context.Context) (*method.Answer, error) {
		answer := q.answerFromWaits(func(*network.Stream) float64 { return 0 })
		answer.Times = q.unhinderedTimes(answer)
		// With constant times, or one server, the number of jobs takes only the two values around its mean.
		constant := !q.poisson && q.Chains[0].Interarrival.SCV() == 0 && q.Streams[0].Service.SCV() == 0
		if q.servers == 1 || constant && len(q.Chains) == 1 && !q.batches && !q.feedback && q.load < mostTerms {
			least, part := math.Modf(q.load)
			answer.States = states{&table{first: int(least), p: []float64{1 - part, part}}}
		}
		q.explainNoWait()
		return answer, nil
	})
}

// planRenewal is for arrivals that are not Poisson.
func (q *queue) planRenewal() (method.Plan, error) {
	switch {
	case len(q.Chains) > 1:
		return refuse("arrivals that are not Poisson must be of one class")
	case q.batches:
		return refuse("the batches of %q are not Poisson", q.ChainName(0))
	case q.room != unlimited:
		return refuse("with a capacity at %q it needs Poisson arrivals", q.Name)
	case q.sharing() && !q.memoryless:
		return refuse("under %s at %q it needs Poisson arrivals or exponential service", q.Discipline, q.Name)
	}
	between, knownBetween := law.Of(q.Chains[0].Interarrival)
	service, knownService := law.Of(q.Streams[0].Service)
	shortest, _ := between.Range()
	_, longest := service.Range()
	switch {
	case knownService && (longest == 0 || knownBetween && longest <= q.servers*shortest):
		return q.planNoWait()
	case knownBetween && q.memoryless:
		return q.planExponentialService(between)
	case knownBetween && knownService && q.servers == 1 && ladderWork(between, service) < mostLadderWork:
		return q.planLadder(between, service)
	}
	return q.planApproximation()
}
