package qn_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

func unstableBy(t *testing.T, m qn.Model, method qn.Method) *qn.UnstableError {
	t.Helper()
	_, err := mustBuild(t, m).Solve(t.Context(), qn.Options{Method: method})
	var unstable *qn.UnstableError
	if !errors.As(err, &unstable) {
		t.Fatalf("%s gave %v, and did not find it unstable", method, err)
	}
	return unstable
}

func TestTheLargestStableRateIsStatedOnlyWhenItIsKnown(t *testing.T) {
	line := func(change func(stations []qn.Station)) qn.Model {
		m := openLine(dist.Exponential(4), dist.Exponential(5), dist.Exponential(1))
		m.Classes[0].Rate = 0.3
		change(m.Stations)
		return m
	}
	expectClose(t, "the limit of a plain line", unstableBy(t, line(func([]qn.Station) {}), qn.Auto).MaxRate(), 0.2, 1e-12)
	for cause, m := range map[string]qn.Model{
		"blocks": line(func(s []qn.Station) { s[1].Capacity, s[1].Blocks = 3, true }),
		"lost":   line(func(s []qn.Station) { s[1].Capacity, s[2].Service = 9, qn.All(dist.Exponential(5.5)) }),
	} {
		if e := unstableBy(t, m, qn.Auto); !math.IsNaN(e.MaxRate()) || !strings.Contains(e.Error(), cause) || strings.Contains(e.Error(), "below") {
			t.Errorf("the limit is given as %v: %v", e.MaxRate(), e)
		}
	}
}

func TestOnlyAFactIsCalledUnstable(t *testing.T) {
	// Equal constant servers never block each other. Phases in their place do, and lose more than the 4% that is spare.
	m := openLine(dist.Deterministic(1), dist.Deterministic(1))
	m.Classes[0].Rate, m.Stations[1].Capacity, m.Stations[1].Blocks = 0.96, 1, true
	if !testing.Short() {
		e := mustEstimate(t, mustSolve(t, m, qn.Auto), meanOf(qn.Response, "", ""))
		if want := 2 + 0.96/(2*0.04); e.Low > want || e.High < want {
			t.Errorf("the response is %+v, not %v", e, want)
		}
	}

	clockwork := openLine(dist.Deterministic(0.3), dist.Deterministic(0.1))
	clockwork.Classes = []qn.Class{{Name: "c", At: "s0", Interarrival: dist.Deterministic(0.3)}}
	expectClose(t, "the response at a load of 1", valueOf(t, mustSolve(t, clockwork, qn.Auto), qn.Response, "", ""), 0.4, 0.005)
	clockwork.Stations[1].Service = qn.All(dist.Uniform(0.05, 0.15))
	expectClose(t, "the same with chance behind the full queue", valueOf(t, mustSolve(t, clockwork, qn.Auto), qn.Response, "", ""), 0.4, 0.01)
	clockwork.Stations[0].Service = qn.All(dist.Uniform(0.2, 0.4))
	expectClose(t, "the limit once a time varies", unstableBy(t, clockwork, qn.Auto).MaxRate(), 1/0.3, 1e-12)
}

// luKumar is stable only below a rate of 1 / (2 × favoured), and of 1 / (favoured + other).
func luKumar(rate, favoured, other float64) qn.Model {
	service := func(means map[string]float64) qn.ByClass[dist.Distribution] {
		times := qn.ByClass[dist.Distribution]{}
		for class, mean := range means {
			times[class] = dist.Exponential(mean)
		}
		return times
	}
	return qn.Model{
		Classes: []qn.Class{
			{Name: "a", Rate: rate, At: "s1", Priority: 2}, {Name: "b", Kind: qn.Switched, Priority: 1},
			{Name: "c", Kind: qn.Switched, Priority: 2}, {Name: "d", Kind: qn.Switched, Priority: 1},
		},
		Stations: []qn.Station{
			{Name: "s1", Discipline: qn.Preemptive, Service: service(map[string]float64{"a": other, "d": favoured})},
			{Name: "s2", Discipline: qn.Preemptive, Service: service(map[string]float64{"b": favoured, "c": other})},
		},
		Routes: []qn.Route{
			{From: "s1", FromClass: "a", To: "s2", ToClass: "b", Probability: 1}, {From: "s2", FromClass: "b", To: "s2", ToClass: "c", Probability: 1},
			{From: "s2", FromClass: "c", To: "s1", ToClass: "d", Probability: 1}, {From: "s1", FromClass: "d", To: qn.Out, Probability: 1},
		},
	}
}

func TestFlowBalanceDoesNotVouchForAClassThatCanStarve(t *testing.T) {
	balance := func(m qn.Model) *qn.Result {
		r, err := mustBuild(t, m).Balance()
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	starving := luKumar(1, 0.6, 0.01)
	if x, err := balance(starving).Value(qn.Saturation, "", ""); err == nil || !strings.Contains(err.Error(), "starve") {
		t.Errorf("the saturation is given as %v (%v), and it is 0.83", x, err)
	}
	if x, err := balance(starving).Value(qn.Throughput, "", ""); !errors.Is(err, qn.ErrNotFixed) {
		t.Errorf("the throughput is given as %v (%v)", x, err)
	}
	if _, err := mustBuild(t, starving).Bounds(); err == nil {
		t.Error("there are bounds")
	}
	if e := unstableBy(t, starving, qn.Auto); !strings.Contains(e.Error(), "simulation") {
		t.Error(e)
	}
	expectClose(t, "the throughput below the limit", valueOf(t, balance(luKumar(0.8, 0.6, 0.01)), qn.Throughput, "", ""), 0.8, 1e-12)
	expectClose(t, "the saturation if the favoured classes are light", valueOf(t, balance(luKumar(1, 0.1, 0.4)), qn.Saturation, "", ""), 2, 1e-12)

	mixed := openLine(dist.Exponential(1))
	mixed.Stations[0].Discipline, mixed.Routes = qn.Preemptive, nil
	mixed.Classes = []qn.Class{{Name: "open", Rate: 0.5, Priority: 2}, {Name: "closed", Kind: qn.Closed, Population: 5, Think: dist.Exponential(1)}}
	if x, err := balance(mixed).Value(qn.Throughput, "", "open"); !errors.Is(err, qn.ErrNotFixed) {
		t.Errorf("beside closed jobs that go first, the throughput is given as %v (%v)", x, err)
	}
	if e := unstableBy(t, mixed, qn.Linearizer); !strings.Contains(e.Error(), "may be unstable, going by method linearizer") {
		t.Error(e)
	}
	mixed.Classes[1].Think = dist.Exponential(20)
	expectClose(t, "the throughput beside few of them", valueOf(t, balance(mixed), qn.Throughput, "", "open"), 0.5, 1e-12)
}

// In one line the classes take turns, so each completes in proportion to its jobs, and not to its jobs over its demand.
func TestTheSaturationOfALineGoesByVisits(t *testing.T) {
	m := qn.Model{
		Classes:  []qn.Class{{Name: "a", Kind: qn.Closed, Population: 3}, {Name: "b", Kind: qn.Closed, Population: 1}},
		Stations: []qn.Station{{Name: "q", Service: qn.ByClass[dist.Distribution]{"a": dist.Exponential(1), "b": dist.Exponential(5)}}},
	}
	r := mustSolve(t, m, qn.CTMC)
	expectClose(t, "saturation", valueOf(t, r, qn.Saturation, "", "a"), 3.0/8, 1e-9)
	expectClose(t, "throughput", valueOf(t, r, qn.Throughput, "", "a"), 3.0/8, 1e-9)
}
