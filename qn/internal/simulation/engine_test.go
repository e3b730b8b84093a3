package simulation

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/qnkernel/qnkernel/qn/dist"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// tandem returns an open line of the given stations, each at load 0.7 or less.
func tandem(t testing.TB, service dist.Distribution, stations ...network.Station) *model {
	n := &network.Network{
		Stations: stations, Classes: []network.Class{{Name: "c", Priority: 1}},
		Chains: []network.Chain{{Classes: []int{0}, Rate: 0.7 / service.Mean(), Terminal: network.None, End: len(stations)}},
	}
	for k := range stations {
		stations[k].Name, stations[k].Streams, stations[k].Batch = string(rune('a'+k)), []int{k}, max(1, stations[k].Batch)
		n.Streams = append(n.Streams, network.Stream{Station: k, Visits: 1, Service: service})
	}
	routed, _, err := n.WithPath()
	if err != nil {
		t.Fatal(err)
	}
	m := &model{Network: routed}
	m.measureUp()
	return m
}

func TestAnEventAllocatesNothing(t *testing.T) {
	e := newEngine(tandem(t, dist.Gamma(1, 0.5),
		network.Station{Servers: 1, Discipline: network.FCFS, Capacity: 9, Patience: dist.Uniform(1, 9)},
		network.Station{Servers: 2, Discipline: network.PS, Capacity: 3, Blocks: true, Speed: []float64{1, 2}},
		network.Station{Servers: 1, Discipline: network.LCFSPR, Capacity: 6},
		network.Station{Servers: 1, Discipline: network.FCFS, Capacity: 8, Batch: 3},
	))
	e.begin(0)
	e.record(focus{everyStation: true, passes: true})
	e.advance(never, 500_000)
	// The count is rounded down, which forgives a histogram that grows for a record time.
	if allocations := testing.AllocsPerRun(20, func() { e.advance(never, 10_000) }); allocations > 0 || e.err != nil {
		t.Errorf("10,000 events made %v allocations (error: %v)", allocations, e.err)
	}
}

func TestEachLawHasItsMeanAndVariance(t *testing.T) {
	for _, d := range []dist.Distribution{
		dist.Exponential(2), dist.Deterministic(3), dist.Uniform(1, 4), dist.Erlang(4, 2), dist.Hyperexponential(2, 4),
		dist.Coxian([]float64{1, 3, 2}, []float64{0.4, 0.5}), dist.Gamma(2, 0.4), dist.Gamma(2, 6), dist.Lognormal(2, 0.8),
		dist.Weibull(2, 0.8), dist.Weibull(2, 3), dist.Pareto(2, 8), dist.General(2, 2),
	} {
		var law times
		law.setUp(d, clock{tick: 1}, "test")
		law.seed(1, 1)
		draws := make([]float64, 400_000)
		for i := range draws {
			draws[i] = law.draw()
		}
		mean, variance := stat.MeanVariance(draws, nil)
		if scv := variance / (mean * mean); math.Abs(mean/d.Mean()-1) > 0.012 || math.Abs(scv-d.SCV()) > 0.04*d.SCV()+1e-12 {
			t.Errorf("%v was drawn with mean %.4g and scv %.4g", d, mean, scv)
		}
	}
}

func TestTheCalendarAndTheHeapFindTheEarliest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	times := slices.Repeat([]float64{never}, 11)
	c, jobs := newCalendar(len(times)), make([]job, len(times))
	var h jobHeap
	for range 5000 {
		i := rng.IntN(len(times))
		if times[i] != never && h.remove(jobs[i].slot).job != &jobs[i] {
			t.Fatal("the heap lost track of a job")
		}
		times[i] = float64(rng.IntN(8))
		c.set(i, times[i])
		h.push(&jobs[i], times[i])
		earliest := slices.Min(times)
		if timer, at := c.next(); at != earliest || timer != slices.Index(times, earliest) || h.earliest() != earliest {
			t.Fatalf("of %v, the calendar gives timer %d at %v, and the heap %v", times, timer, at, h.earliest())
		}
	}
}

func TestAHistogramGivesTheTailOfItsSample(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	const constant = 0.37
	s, sample := newStays(1, true), make([]float64, 200_000)
	for i := range sample {
		sample[i] = []float64{0, constant, constant + rng.ExpFloat64(), 5 * rng.ExpFloat64()}[rng.IntN(4)]
		s.wait.add(sample[i])
	}
	table := s.wait.frozen()
	for _, time := range []float64{0, 0.01, constant - 1e-9, constant, 0.371, 1, 7, 20, 1e9} {
		want := 0.0
		for _, x := range sample {
			if x > time {
				want++
			}
		}
		if got := table.longer(time); math.Abs(got-want) > 25 {
			t.Errorf("%.0f times are above %v, not %.0f", want, time, got)
		}
	}
}

func TestTruncationDropsADriftAndKeepsNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	series := func(level func(bin float64) float64) int {
		values := make([]float64, pilotBins)
		for i := range values {
			values[i] = level(float64(i)) + 0.01*rng.NormFloat64()
		}
		return truncationPoint(values)
	}
	if dropped := series(math.Sqrt); dropped != pilotBins/2 {
		t.Errorf("of a series that keeps rising, %d were dropped", dropped)
	}
	if dropped := series(func(bin float64) float64 { return min(bin, 5) }); dropped < 5 || dropped > 8 {
		t.Errorf("of a series that rises for 5 values, %d were dropped", dropped)
	}
}

func BenchmarkEvent(b *testing.B) {
	queue := network.Station{Servers: 1, Discipline: network.FCFS}
	e := newEngine(tandem(b, dist.Exponential(1), queue, queue, queue))
	e.begin(0)
	e.record(focus{everyStation: true, passes: true})
	b.ResetTimer()
	e.advance(never, int64(b.N))
}
