package formula

import (
	"github.com/qnkernel/qnkernel/qn/internal/method"
)

// isBirthDeath reports whether the number of jobs is distributed as if it went up and down by one at exponential times.
// That holds for any service time where no job waits, and under ps and lcfspr (Kelly, 1979).
func (q *queue) isBirthDeath() bool {
	insensitive := !q.waits || q.Discipline.Symmetric()
	skips := false
	for _, chain := range q.Chains {
		skips = skips || q.Streams[chain.First].Visits < 1
	}
	return q.poisson && !q.batches && q.Batch == 1 && !q.prioritized && (q.memoryless || insensitive) &&
		(!q.impatient || q.Patience.IsExponential() && !q.feedback) && (!skips || q.room == unlimited && !q.ArrivalsVary())
}

// birthDeath is a queue in which P(n) / P(n-1) is the rate of arrivals with n-1 jobs over that of departures with n.
type birthDeath struct {
	*queue
	demand     float64 // of a pass
	impatience float64 // the rate at which each waiting job leaves
	most       float64 // jobs
	start      float64 // the sum goes outward from here
	calm       float64 // from here on the probabilities only fall
	steady     float64 // from here on they are geometric
}

func (q *queue) planBirthDeath() (method.Plan, error) {
	b := &birthDeath{queue: q, most: q.room, steady: unlimited}
	for _, s := range q.Streams {
		b.demand += q.share(s.Chain) * s.Demand()
	}
	if q.impatient {
		b.impatience = 1 / q.Patience.Mean()
	}
	if chain := &q.Chains[0]; chain.Closed {
		b.most = min(b.most, float64(chain.Population))
	}
	if b.most == unlimited && !b.hasFormula() && !q.impatient {
		b.steady = max(q.servers, float64(len(q.Speed)))
	}
	terms, err := b.survey()
	if err != nil {
		return method.Plan{}, err
	}
	if terms > mostTerms {
		return refuse("the number of jobs at %q ranges over more than %d values", q.Name, mostTerms)
	}
	plan, _ := exactly(terms, b.solve)
	if plan.Seconds *= 2; b.hasFormula() {
		plan.Seconds *= 10
	}
	return plan, nil
}

// share returns a chain's part of the passes. With no arrivals at all the chains count equally.
func (q *queue) share(chain int) float64 {
	if q.rate == 0 {
		return 1 / float64(len(q.Chains))
	}
	return q.Chains[chain].Rate / q.rate
}

func (b *birthDeath) hasFormula() bool { return b.SpeedAt != nil || b.Chains[0].RateAt != nil }

// birth returns the rate at which passes are offered with n jobs present.
func (b *birthDeath) birth(n float64) (float64, error) {
	switch chain := &b.Chains[0]; {
	case chain.Closed:
		return (float64(chain.Population) - n) / chain.Think.Mean(), nil
	case chain.RateAt != nil:
		return chain.RateAt(n)
	}
	return b.rate, nil
}

// flows returns the work that comes with n-1 jobs present, and that which goes, done or not, with n.
func (b *birthDeath) flows(n float64) (in, out float64, err error) {
	if in, err = b.birth(n - 1); err != nil || in == 0 {
		return 0, 1, err
	}
	out, err = b.Rate(n)
	return in * b.demand, out + b.impatience*b.demand*max(0, n-b.servers), err
}
