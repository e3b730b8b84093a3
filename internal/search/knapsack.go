package search

import (
	"cmp"
	"math"
	"slices"
)

// mostPackings bounds the work of a knapsack: it is how many partial packings go on from one group to the next.
const mostPackings = 2048

// knapsack is a multiple-choice knapsack problem: take one item of each group, at the least cost, so that each kind of
// weight adds up to at most 0, or to exactly 0.
type knapsack struct {
	groups   [][]item
	base     []float64 // the weights before any item is taken
	equality []bool
}

type item struct {
	coordinate float64
	cost       float64
	weights    []float64
}

// packing is an item from each of the first groups. Its cost and weights are their totals.
type packing struct {
	item
	priced float64 // cost + Σ price × weight
	rest   *packing
}

// solve returns good packings, feasible or not, by dynamic programming over those that no other dominates
// (Nemhauser and Ullmann, 1969). Where they are too many, it keeps those that are cheapest at the Lagrangian prices:
// the optimum is within the duality gap of the very cheapest.
func (k knapsack) solve() []*packing {
	prices := k.prices()
	packings := []*packing{{item: item{weights: k.base}}}
	for _, group := range k.groups {
		group = slices.Clone(group)
		slices.SortStableFunc(group, func(a, b item) int { return cmp.Compare(a.at(prices), b.at(prices)) })
		var longer []*packing
		for rank, it := range group {
			// The ith cheapest packing with the jth cheapest item is no cheaper than i × j other pairs.
			for _, p := range packings[:min(len(packings), mostPackings/(rank+1))] {
				longer = append(longer, p.with(it, prices))
			}
		}
		packings = k.undominated(longer)
		slices.SortFunc(packings, func(a, b *packing) int { return cmp.Compare(a.priced, b.priced) })
	}
	return packings
}

// undominated drops each packing that the next cheaper one dominates. With one inequality that leaves the Pareto front.
func (k knapsack) undominated(packings []*packing) []*packing {
	slices.SortFunc(packings, func(a, b *packing) int {
		if a.cost != b.cost {
			return cmp.Compare(a.cost, b.cost)
		}
		return slices.Compare(a.weights, b.weights)
	})
	kept := packings[:1]
	for _, p := range packings[1:] {
		if !k.isAsLight(kept[len(kept)-1], p) {
			kept = append(kept, p)
		}
	}
	return kept
}

func (k knapsack) isAsLight(p, other *packing) bool {
	const noise = rounding / 100 // so that a dozen groups do not add up to rounding
	for j, weight := range p.weights {
		heavier := weight - other.weights[j]
		if heavier > noise || k.equality[j] && heavier < -noise {
			return false
		}
	}
	return true
}

// prices returns the Lagrange multipliers: those at which the cheapest items of the groups just fit. It bisects each in
// turn. The price is unit × sinh(t), which covers both signs and many powers of ten.
func (k knapsack) prices() []float64 {
	const sweeps, halvings, widest = 8, 40, 60.0
	unit := math.SmallestNonzeroFloat32
	for _, it := range slices.Concat(k.groups...) {
		unit = max(unit, 1e-12*math.Abs(it.cost))
	}
	prices := make([]float64, len(k.base))
	for range sweeps {
		for j := range prices {
			low, high := 0.0, widest
			if k.equality[j] {
				low = -widest
			}
			for range halvings {
				middle := (low + high) / 2
				prices[j] = unit * math.Sinh(middle)
				if k.weightOfCheapest(j, prices) > 0 {
					low = middle
				} else {
					high = middle
				}
			}
		}
	}
	return prices
}

func (k knapsack) weightOfCheapest(j int, prices []float64) float64 {
	weight := k.base[j]
	for _, group := range k.groups {
		cheapest := slices.MinFunc(group, func(a, b item) int { return cmp.Compare(a.at(prices), b.at(prices)) })
		weight += cheapest.weights[j]
	}
	return weight
}

// at returns the cost of an item with its weights paid for.
func (it item) at(prices []float64) float64 {
	total := it.cost
	for j, weight := range it.weights {
		total += prices[j] * weight
	}
	return total
}

func (p *packing) with(it item, prices []float64) *packing {
	total := item{coordinate: it.coordinate, cost: p.cost + it.cost, weights: slices.Clone(p.weights)}
	for j, weight := range it.weights {
		total.weights[j] += weight
	}
	return &packing{item: total, priced: total.at(prices), rest: p}
}

// coordinates returns that of the item from each group.
func (p *packing) coordinates() []float64 {
	if p.rest == nil {
		return nil
	}
	return append(p.rest.coordinates(), p.coordinate)
}
