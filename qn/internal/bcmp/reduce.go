package bcmp

import (
	"context"
	"math"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
	"github.com/qnkernel/qnkernel/qn/internal/productform"
)

// mostRates bounds the table of a station's rates by number of jobs.
const mostRates = 20_000_000

// reduction is a product-form network stripped to its demands, which are all that its solution depends on.
type reduction struct {
	productform.Network
	column []int     // by chain: its chain there, or one past the last for an open one
	share  []float64 // by chain: its part of that chain's throughput
}

const notProductForm = "the network is not of product form, because "

func reduce(ctx context.Context, n *network.Network) (*reduction, error) {
	if obstacle := n.ProductFormObstacle(); obstacle != "" {
		return nil, method.Inapplicable(notProductForm + obstacle)
	}
	return strip(ctx, n)
}

func strip(ctx context.Context, n *network.Network) (*reduction, error) {
	r := &reduction{column: make([]int, len(n.Chains)), share: make([]float64, len(n.Chains))}
	for column, c := range n.ChainsThat(true) {
		r.column[c], r.share[c] = column, 1
		r.Population, r.Think = append(r.Population, n.Chains[c].Population), append(r.Think, n.Chains[c].Think.Mean())
	}
	for _, c := range n.ChainsThat(false) {
		r.column[c] = len(r.Population)
	}
	var err error
	if n.ArrivalsVary() {
		r.Network, err = r.closeOver(ctx, n)
	} else {
		r.Stations, err = r.stations(ctx, n, len(r.Population), 0)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// stations lists the demands of the given number of columns. Chains beyond them are open load. Open chains that
// have a column have openJobs jobs in it.
func (r *reduction) stations(ctx context.Context, n *network.Network, columns, openJobs int) ([]productform.Station, error) {
	stations := make([]productform.Station, len(n.Stations))
	for k := range n.Stations {
		s := productform.Station{Demand: make([]float64, columns), Servers: n.Stations[k].Servers}
		for _, i := range n.Stations[k].Streams {
			if c := n.Streams[i].Chain; r.column[c] < columns {
				s.Demand[r.column[c]] += r.share[c] * n.Streams[i].Demand()
			} else {
				s.OpenLoad += n.Chains[c].Rate * n.Streams[i].Demand()
			}
		}
		visitors, open := n.Visitors(k)
		if open {
			visitors += openJobs + 1
		}
		var err error
		if s.Rates, err = tabulate(ctx, &n.Stations[k], s.OpenLoad, visitors); err != nil {
			return nil, err
		}
		stations[k] = s
	}
	return stations, nil
}

// tabulate lists a station's rates for as many jobs as can matter, given its open load and its other visitors.
func tabulate(ctx context.Context, s *network.Station, load float64, visitors int) ([]float64, error) {
	if s.IsDelay() || s.Servers > 1 && s.Servers >= visitors && load == 0 && !s.HasSpeed() {
		return nil, nil
	}
	enough := func(jobs int, _ float64) bool {
		return s.SpeedAt == nil && jobs >= max(s.Servers, len(s.Speed)) || load == 0 && jobs >= visitors
	}
	if s.SpeedAt != nil && load > 0 {
		least, err := lastOverload(func(jobs float64) (bool, error) {
			rate, err := s.Rate(jobs)
			return rate <= load, err
		})
		if err != nil {
			return nil, err
		}
		enough = untilNegligible(load, visitors, max(least, s.Servers))
	}
	var rates []float64
	for len(rates) == 0 || !enough(len(rates), rates[len(rates)-1]) {
		if len(rates) >= mostRates {
			return nil, productform.ErrLongTail
		}
		if len(rates)%4096 == 4095 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		rate, err := s.Rate(float64(len(rates) + 1))
		if err != nil {
			return nil, err
		}
		rates = append(rates, rate)
	}
	for len(rates) > s.Servers && rates[len(rates)-1] == rates[len(rates)-2] {
		rates = rates[:len(rates)-1]
	}
	return rates, nil
}

// lastOverload returns a number of jobs beyond every overload that sampling finds. A sum that looks finished must
// still go that far, because its terms will rise again.
func lastOverload(overloaded func(jobs float64) (bool, error)) (int, error) {
	beyond := 0.0
	for jobs := 1.0; jobs < network.FarLoad; jobs = math.Ceil(jobs * 1.25) {
		over, err := overloaded(jobs)
		if err != nil {
			return 0, err
		}
		if over {
			beyond = jobs*1.25 + 1
		}
	}
	return int(min(beyond, math.MaxInt32)), nil
}

// untilNegligible returns a test, to be fed each rate in turn, of whether more jobs at the station have become too
// unlikely to matter, even with all its closed visitors there.
func untilNegligible(load float64, visitors, least int) func(jobs int, rate float64) bool {
	const quickTerms = 2048
	logTerm, peak := 0.0, 0.0
	return func(jobs int, rate float64) bool {
		if jobs <= visitors {
			return false
		}
		ratio := load / rate * float64(jobs) / float64(jobs-visitors)
		logTerm += math.Log(ratio)
		peak = max(peak, logTerm)
		cut := productform.DeepCut
		if jobs > quickTerms {
			cut = productform.ShallowCut
		}
		return jobs >= least && ratio < 1 && logTerm-peak < math.Log(cut)
	}
}
