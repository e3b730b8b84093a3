package ctmc

import (
	"context"
	"errors"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/markov"
	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// solution is a chain within one fence, solved.
type solution struct {
	*space
	probabilities []float64
	means         network.Means
	atFence       []float64 // by queue, the probability of the edge states; in a transient, the highest so far
}

// solve moves the fence out until it no longer matters.
func (j job) solve(ctx context.Context) (*method.Answer, error) {
	j.fence.queues = slices.Clone(j.fence.queues)
	done := 0.0
	for {
		from := done // nothing tells whether this round is the last, so each takes what is left of the bar
		s, err := j.solveWithin(ctx, func(share float64) {
			if share = from + (1-from)*share*0.95; share > done {
				done = share
				j.Report(done)
			}
		})
		if errors.Is(err, markov.ErrTangled) || errors.Is(err, markov.ErrFarApart) || errors.Is(err, markov.ErrTooLong) {
			return nil, method.Inapplicable(err.Error())
		} else if err != nil {
			return nil, err
		}
		errs := s.truncationErrors()
		if len(errs) == 0 || slices.Max(errs) <= j.tolerance {
			return j.answer(s)
		}
		if err := s.checkStable(); err != nil {
			return nil, err
		}
		if err := j.widen(errs); err != nil {
			return nil, err
		}
	}
}

func (j *job) solveWithin(ctx context.Context, progress func(done float64)) (*solution, error) {
	const built, solved = 0.2, 0.9
	expected := j.model.countStates(j.fence)
	sp, err := build(newWalker(ctx, j.model, j.fence), func(states int) { progress(built * min(1, float64(states)/expected)) })
	if err != nil {
		return nil, err
	}
	s := &solution{space: sp, atFence: make([]float64, len(j.fence.queues))}
	solving := func(done float64) { progress(built + (solved-built)*done) }
	if j.Transient {
		course := markov.Course{Chain: sp.chain, Start: sp.first, Watch: s.watchFence, Progress: solving}
		s.probabilities, err = course.At(ctx, j.Time)
	} else {
		s.probabilities, err = sp.chain.Limit(ctx, sp.first, solving)
	}
	if err != nil {
		return nil, err
	}
	s.watchFence(s.probabilities)
	s.means, err = sp.measure(s.probabilities, func(done float64) { progress(solved + (1-solved)*done) })
	return s, err
}

func (j *job) answer(s *solution) (*method.Answer, error) {
	for c, chain := range j.Chains {
		if !j.Transient && chain.RateAt != nil && s.means.Passes[c].Offered == 0 {
			return nil, method.Refuse("in the long run no job of %q arrives, so it has no times", j.ChainName(c))
		}
	}
	if j.Page != nil {
		j.explain(s)
	}
	return &method.Answer{
		Means: s.means, Notes: slices.Concat(j.notes, s.truncationNote(j.tolerance)),
		States: j.statesOf(s),
	}, nil
}
