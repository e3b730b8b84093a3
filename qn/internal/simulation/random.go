package simulation

import (
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/qnkernel/qnkernel/qn/dist"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// generator is the random numbers of one purpose, such as the service of one class at one station. It is seeded by
// the names of that purpose, so two variants of a model share their random numbers wherever they have the same names.
type generator struct {
	rand.Rand
	source  rand.PCG
	purpose uint64
}

// name sets the generator up in place.
func (g *generator) name(names ...string) {
	hash := fnv.New64a()
	for _, name := range names {
		hash.Write(append([]byte(name), 0))
	}
	g.Rand, g.purpose = *rand.New(&g.source), hash.Sum64()
}

func (g *generator) seed(seed, replication uint64) {
	high := scramble(scramble(scramble(seed)+replication) + g.purpose)
	g.source.Seed(high, scramble(high))
}

// scramble is the output function of SplitMix64 (Steele, Lea and Flood, 2014), which makes near seeds unrelated.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// times draws from one distribution.
type times struct {
	generator
	mean float64
	unit func(*generator) float64 // what mean is multiplied by; nil for an exponential
}

// setUp makes it draw in ticks of the clock.
func (t *times) setUp(d dist.Distribution, c clock, names ...string) {
	t.name(names...)
	t.mean = c.ticks(d.Mean())
	if d.IsExponential() {
		return
	}
	t.unit = unitLaw(d)
	if measured, _ := d.Values(); measured > 0 { // each is a constant, and must come to whole ticks
		mean, unit := t.mean, t.unit
		t.mean = 1
		t.unit = func(g *generator) float64 { return c.snapped(mean * unit(g)) }
	}
}

func (t *times) draw() float64 {
	if t.unit == nil {
		return t.mean * t.ExpFloat64()
	}
	return t.mean * t.unit(&t.generator)
}

// unitLaw returns how to draw from a distribution scaled to a mean of 1, or nil if it does not know.
func unitLaw(d dist.Distribution) func(*generator) float64 {
	scv := d.SCV()
	if scv == 0 {
		return func(*generator) float64 { return 1 }
	}
	switch family, shape := d.Family(); family {
	case "gamma", "erlang", "general": // of a general time only two moments are known, and a caveat says so
		return func(g *generator) float64 { return distuv.Gamma{Alpha: 1 / scv, Beta: 1 / scv, Src: &g.source}.Rand() }
	case "uniform":
		spread := math.Sqrt(3 * scv)
		return func(g *generator) float64 { return max(0, 1+spread*(2*g.Float64()-1)) }
	case "empirical":
		count, value := d.Values()
		return func(g *generator) float64 { return value(g.IntN(count)) }
	case "hyperexp":
		slow := 1 / (scv + 1) / (1 + math.Sqrt((scv-1)/(scv+1)))
		return func(g *generator) float64 {
			if g.Float64() < slow {
				return g.ExpFloat64() / (2 * slow)
			}
			return g.ExpFloat64() / (2 * (1 - slow))
		}
	case "cox":
		means, continues := shape[:(len(shape)+1)/2], shape[(len(shape)+1)/2:]
		return func(g *generator) float64 {
			time := means[0] * g.ExpFloat64()
			for i := 0; i < len(continues) && g.Float64() < continues[i]; i++ {
				time += means[i+1] * g.ExpFloat64()
			}
			return time
		}
	case "lognormal":
		variance := math.Log1p(scv)
		deviation := math.Sqrt(variance)
		return func(g *generator) float64 { return math.Exp(deviation*g.NormFloat64() - variance/2) }
	case "weibull":
		logScale, _ := math.Lgamma(1 + 1/shape[0])
		return func(g *generator) float64 { return math.Exp(math.Log(g.ExpFloat64())/shape[0] - logScale) }
	case "pareto":
		return func(g *generator) float64 { return (1 - 1/shape[0]) * math.Exp(g.ExpFloat64()/shape[0]) }
	}
	return nil
}

// choice draws one of several alternatives.
type choice struct {
	generator
	limits    []float64  // the cumulative probabilities of all but the last
	fewLimits [2]float64 // room for them close by, since a large network's events wait mostly for memory
}

func (c *choice) setUp(probabilities []float64, names ...string) {
	c.name(names...)
	c.limits = c.fewLimits[:0]
	sum := 0.0
	for _, p := range probabilities[:len(probabilities)-1] {
		sum += p
		c.limits = append(c.limits, sum)
	}
}

func (c *choice) draw() int {
	if len(c.limits) == 0 {
		return 0
	}
	i, _ := slices.BinarySearch(c.limits, 1-float64(c.source.Uint64()>>11)/(1<<53))
	return i
}

// router draws the next move of a job.
type router struct {
	choice
	moves    []move
	fewMoves [3]move
}

// move leads to a stream, or out if that is nil.
type move struct {
	to     *stream
	renews bool
}

func (r *router) setUp(hops []network.Hop, streams []stream, names ...string) {
	var probabilities []float64
	r.moves = r.fewMoves[:0]
	for _, hop := range hops {
		m := move{renews: hop.Renews}
		if hop.Stream != network.Out {
			m.to = &streams[hop.Stream]
		}
		r.moves, probabilities = append(r.moves, m), append(probabilities, hop.Probability)
	}
	r.choice.setUp(probabilities, names...)
}

func (r *router) next() move { return r.moves[r.draw()] }
