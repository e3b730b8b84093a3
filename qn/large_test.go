package qn_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/qnkernel/qnkernel/qn"
)

// twoStations gives throughput and the second station's queued jobs by summing over states with 200-bit numbers.
func twoStations(m qn.Model) (throughput, queued float64) {
	jobs := m.Classes[0].Population
	float := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(200) }
	var factors [2][]*big.Float
	for k := range factors {
		factors[k] = []*big.Float{float(1)}
		for n := 1; n <= jobs; n++ {
			f := float(m.Stations[k].Demand[""])
			factors[k] = append(factors[k], f.Mul(f, factors[k][n-1]).Quo(f, float(workRate(m.Stations[k], n))))
		}
	}
	sum := func(jobs int, weight func(n int) int) *big.Float {
		total := float(0)
		for n := 0; n <= jobs; n++ {
			term := float(float64(weight(n)))
			total.Add(total, term.Mul(term, factors[0][jobs-n]).Mul(term, factors[1][n]))
		}
		return total
	}
	one := func(int) int { return 1 }
	constant := sum(jobs, one)
	throughput, _ = float(0).Quo(sum(jobs-1, one), constant).Float64()
	queued, _ = float(0).Quo(sum(jobs, func(n int) int { return max(0, n-m.Stations[1].Servers) }), constant).Float64()
	return throughput, queued
}

func TestManyServersAndManyJobsKeepTheirDigits(t *testing.T) {
	for _, c := range []struct {
		servers [2]int
		demand  [2]float64
		jobs    int
	}{
		{[2]int{32, 1}, [2]float64{1, 0.02}, 100},
		{[2]int{1000, 900}, [2]float64{1, 0.9}, 2500}, // P(empty) is far below 1e-308
		{[2]int{1, 64}, [2]float64{1, 4}, 300},        // so little queueing that jobs - busy servers would be noise
		{[2]int{2, 3}, [2]float64{1e9, 1.5e9}, 20000},
		{[2]int{8, 8}, [2]float64{1e-9, 0.999e-9}, 5000},
	} {
		m := qn.Model{Classes: []qn.Class{{Name: "c", Kind: qn.Closed, Population: c.jobs}}}
		for k := range 2 {
			m.Stations = append(m.Stations, qn.Station{Name: fmt.Sprint("s", k), Servers: c.servers[k], Demand: qn.All(c.demand[k])})
		}
		throughput, queued := twoStations(m)
		for _, method := range []qn.Method{qn.MVA, qn.Convolution} {
			r := mustSolve(t, m, method)
			expectClose(t, fmt.Sprint(method, c, " throughput"), valueOf(t, r, qn.Throughput, "", ""), throughput, 1e-10)
			expectClose(t, fmt.Sprint(method, c, " queued"), valueOf(t, r, qn.Queued, "s1", ""), queued, 1e-10)
		}
	}
}

func expectSameJobs(t *testing.T, m qn.Model, got, want *qn.Result, tolerance float64) {
	t.Helper()
	for _, class := range m.Classes {
		expectClose(t, "throughput", valueOf(t, got, qn.Throughput, "", class.Name), valueOf(t, want, qn.Throughput, "", class.Name), tolerance)
		for _, s := range m.Stations {
			expectClose(t, "jobs", valueOf(t, got, qn.Jobs, s.Name, class.Name), valueOf(t, want, qn.Jobs, s.Name, class.Name), tolerance)
		}
	}
}

func TestMVAAgreesWithConvolutionOnDeepLattices(t *testing.T) {
	eachSeed(t, 12, func(t *testing.T, rng *rand.Rand) {
		m := randomModel(rng, shape{stations: 4, closed: 2, jobs: 90, speeds: false, open: rng.IntN(2) == 0})
		m.Stations[0].Servers = 2 + rng.IntN(24)
		for class := range m.Stations[0].Demand {
			m.Stations[0].Demand[class] *= float64(m.Stations[0].Servers)
		}
		expectSameJobs(t, m, mustSolve(t, m, qn.MVA), mustSolve(t, m, qn.Convolution), 1e-10)
	})
}

func uniformModel(stations, classes, jobs int) qn.Model {
	rng := rand.New(rand.NewPCG(7, 7))
	var m qn.Model
	for r := range classes {
		m.Classes = append(m.Classes, qn.Class{Name: fmt.Sprint("c", r), Kind: qn.Closed, Population: jobs, Think: exponential(1)})
	}
	for k := range stations {
		s := qn.Station{Name: fmt.Sprint("s", k), Demand: qn.ByClass[float64]{}}
		for _, class := range m.Classes {
			s.Demand[class.Name] = 0.01 + 0.1*rng.Float64()
		}
		m.Stations = append(m.Stations, s)
	}
	return m
}

func TestPipelinedMVAAgreesWithConvolution(t *testing.T) {
	m := uniformModel(8, 4, 28) // just large enough to use several cores
	mva, convolution := mustSolve(t, m, qn.MVA), mustSolve(t, m, qn.Convolution)
	expectSameJobs(t, m, mva, convolution, 1e-10)
	expectClose(t, "ln G", valueOf(t, mva, qn.LogNormalizer, "", ""), valueOf(t, convolution, qn.LogNormalizer, "", ""), 1e-12)
}

func TestAHugeLatticeIsApproximatedOrRefused(t *testing.T) {
	m := uniformModel(6, 10, 100)
	r, err := mustBuild(t, m).Solve(t.Context(), qn.Options{CheckLater: true})
	if err != nil {
		t.Fatal(err)
	}
	if r.Method != qn.Linearizer || r.Accuracy != qn.Approximate || !strings.Contains(strings.Join(r.Notes, " "), "too large") {
		t.Errorf("auto gave %s, %s, %q", r.Method, r.Accuracy, r.Notes)
	}
	_, err = mustBuild(t, m).Solve(t.Context(), qn.Options{Method: qn.MVA})
	var refusal *qn.MethodError
	if !errors.As(err, &refusal) || !strings.Contains(refusal.Reason, "1.1e+20") || refusal.Alternatives[0] != qn.Linearizer {
		t.Errorf("forcing MVA gave %v", err)
	}
}

func TestLongSolvesStopWhenCancelled(t *testing.T) {
	multiServer := uniformModel(4, 3, 60)
	multiServer.Stations[0].Servers, multiServer.Stations[1].Servers = 8, 8
	for _, c := range []struct {
		model  qn.Model
		method qn.Method
	}{{uniformModel(16, 5, 24), qn.MVA}, {multiServer, qn.MVA}, {multiServer, qn.Convolution}, {uniformModel(3, 1, 1e9), qn.MVA}} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := mustBuild(t, c.model).Solve(ctx, qn.Options{Method: c.method, Progress: func(float64) { cancel() }})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("%s gave %v", c.method, err)
		}
	}
}

func TestSolvePopulationsMatchesSeparateSolves(t *testing.T) {
	eachSeed(t, 40, func(t *testing.T, rng *rand.Rand) {
		m := randomModel(rng, shape{stations: 4, closed: 1, jobs: 5, speeds: true, open: rng.IntN(2) == 0})
		populations, seen := []int{9, 0, 3, 1, 3}, 0
		err := mustBuild(t, m).SolvePopulations(t.Context(), populations, qn.Options{}, func(i int, r *qn.Result) error {
			seen++
			m.Classes[0].Population = populations[i]
			expectSameJobs(t, m, r, mustSolve(t, m, qn.Convolution), 1e-10)
			return nil
		})
		if err != nil || seen != len(populations) {
			t.Errorf("%d results, and %v", seen, err)
		}
	})
}

func BenchmarkMVA(b *testing.B) {
	n := mustBuild(b, uniformModel(10, 3, 50))
	for b.Loop() {
		if _, err := n.Solve(b.Context(), qn.Options{Method: qn.MVA}); err != nil {
			b.Fatal(err)
		}
	}
}
