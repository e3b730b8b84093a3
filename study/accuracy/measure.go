package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"github.com/qnkernel/qnkernel/internal/accuracy"
	"github.com/qnkernel/qnkernel/qn"
)

// row is a family's relative errors. Each class of each model counts once.
type row struct {
	family
	solved, refused     int
	median, mean, worst float64
	worstSeed           int
	covers              accuracy.Profile
}

func measure(ctx context.Context, f family, models int) (row, error) {
	if f.slow {
		models = (models + 2) / 3
	}
	bySeed, profiles := make([][]float64, models), make([]accuracy.Profile, models)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for seed := range models {
		group.Go(func() (err error) {
			bySeed[seed], profiles[seed], err = f.errorsOn(ctx, f.draw(rand.New(rand.NewPCG(uint64(seed), 0))))
			if err != nil {
				return fmt.Errorf("seed %d: %w", seed, err)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return row{}, err
	}
	r := row{family: f}
	for seed, errs := range bySeed {
		if errs == nil {
			r.refused++
			continue
		}
		r.covers.Include(profiles[seed])
		if r.solved++; slices.Max(errs) > r.worst {
			r.worst, r.worstSeed = slices.Max(errs), seed
		}
	}
	all := slices.Sorted(slices.Values(slices.Concat(bySeed...)))
	if len(all) == 0 {
		return r, errors.New("every model was refused")
	}
	r.median, r.mean = stat.Quantile(0.5, stat.Empirical, all, nil), stat.Mean(all, nil)
	return r, nil
}

// errorsOn returns the error for each class, or nil if the method refuses the model, and the model's profile.
func (f family) errorsOn(ctx context.Context, t trial) (errs []float64, profile accuracy.Profile, err error) {
	network, err := qn.New(ctx, t.model)
	if err != nil {
		return nil, profile, err
	}
	t.options.Method = f.method
	approximate, err := network.Solve(accuracy.WithObserver(ctx, func(p accuracy.Profile) { profile = p }), t.options)
	if refusal := (*qn.MethodError)(nil); errors.As(err, &refusal) {
		return nil, profile, nil
	} else if err != nil {
		return nil, profile, err
	}
	if t.truth == nil {
		t.truth = bestTruth(ctx, network, f.measure)
	}
	for _, class := range t.model.Classes {
		if class.Kind == qn.Switched {
			continue
		}
		got, failed := approximate.Value(f.measure, "", class.Name)
		want, unknown := t.remembered(f.measure, class.Name)
		if err := errors.Join(failed, unknown); err != nil {
			return nil, profile, err
		}
		errs = append(errs, math.Abs(got/want-1))
	}
	return errs, profile, nil
}
