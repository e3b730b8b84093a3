package bcmp

import (
	"context"
	"math"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
	"github.com/qnkernel/qnkernel/qn/internal/productform"
)

// closeOver merges the open chains, whose rates depend on the number of jobs, into one more closed chain.
func (r *reduction) closeOver(ctx context.Context, n *network.Network) (productform.Network, error) {
	open, closedJobs := n.ChainsThat(false), 0
	for _, jobs := range r.Population {
		closedJobs += jobs
	}
	rates := make([]float64, len(n.Chains))
	totalRate := func(openJobs float64) (total float64, err error) {
		for _, c := range open {
			if rates[c] = n.Chains[c].Rate; n.Chains[c].RateAt != nil {
				if rates[c], err = n.Chains[c].RateAt(openJobs + float64(closedJobs)); err != nil {
					return 0, err
				}
			}
			total += rates[c]
		}
		return total, nil
	}
	first, err := totalRate(0)
	if err != nil {
		return productform.Network{}, err
	}
	if first == 0 {
		return productform.Network{}, method.Inapplicable("the arrival rate is 0 from the start, so no open job ever comes")
	}
	for _, c := range open {
		r.share[c] = rates[c] / first
	}
	sameMix := func(openJobs int) (float64, error) {
		total, err := totalRate(float64(openJobs))
		for _, c := range open {
			if err == nil && math.Abs(rates[c]-r.share[c]*total) > 1e-12*total {
				err = method.Inapplicable(notProductForm + "the share of \"" + n.ChainName(c) + "\" among the arrivals changes with n")
			}
		}
		return total, err
	}
	build := func(jobs int) (productform.Network, error) {
		stations, err := r.stations(ctx, n, len(r.Population)+1, jobs)
		return productform.Network{
			Stations:   stations,
			Population: append(append([]int{}, r.Population...), jobs),
			Think:      append(append([]float64{}, r.Think...), 0),
		}, err
	}
	least, err := lastOverload(func(jobs float64) (bool, error) {
		// A formula need not make sense beyond where it stops the arrivals. If they do not stop, the sum gets there.
		_, err := totalRate(jobs)
		return err != nil || overloadsWith(n, rates, jobs), nil
	})
	if err != nil {
		return productform.Network{}, err
	}
	return productform.CloseOver(ctx, build, sameMix, least)
}

// overloadsWith reports whether the rates are too much for some station that holds this many jobs.
func overloadsWith(n *network.Network, rates []float64, jobs float64) bool {
	for k := range n.Stations {
		work := 0.0
		for _, i := range n.Stations[k].Streams {
			work += rates[n.Streams[i].Chain] * n.Streams[i].Demand()
		}
		if work == 0 {
			continue
		}
		if rate, err := n.Stations[k].Rate(jobs); err != nil || rate <= work {
			return true
		}
	}
	return false
}
