package qn_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

func expectInside(t *testing.T, what string, e qn.Estimate, want float64) {
	t.Helper()
	if e.Low > want || e.High < want {
		t.Errorf("%s is %.6g, from %.6g to %.6g, which leaves out %.6g", what, e.Value, e.Low, e.High, want)
	}
}

func longerThan(t *testing.T, time float64) qn.Question {
	return func(r *qn.Result) ([]float64, error) {
		stay, err := r.Stay(t.Context(), qn.Response, "", "")
		if err != nil {
			return nil, err
		}
		p, err := stay.Longer(time)
		return []float64{p}, err
	}
}

func TestARunWaitsForARareClassOrNamesIt(t *testing.T) {
	m := openLine(dist.Exponential(0.5))
	m.Classes = []qn.Class{{Name: "web", At: "s0", Rate: 1}, {Name: "backup", At: "s0", Rate: 2e-6}}
	m.Stations[0].Service["backup"] = dist.Deterministic(1000)
	response := meanOf(qn.Response, "", "web")
	want := valueOf(t, mustSolve(t, m, qn.Formula), qn.Response, "", "web")

	short := mustSimulate(t, m, qn.Options{Horizon: 500})
	if !strings.Contains(strings.Join(short.Notes, " "), `"backup"`) {
		t.Errorf("a short run does not name it: %q", short.Notes)
	}
	expectInside(t, "the response of a short run", mustEstimate(t, short, response), want)
	if !testing.Short() {
		e := mustEstimate(t, mustSimulate(t, m, qn.Options{Precision: 0.6}), response)
		if expectInside(t, "the response", e, want); e.Value < want/2 {
			t.Errorf("the run stopped at %v, before any backup had come", e.Value)
		}
	}
}

func TestALongDelayDoesNotBlurADistribution(t *testing.T) {
	const long = 1e5
	for _, delay := range []dist.Distribution{dist.Deterministic(long), dist.Uniform(long-1e-3, long+1e-3)} {
		m := openLine(dist.Exponential(1), delay)
		m.Classes[0].Rate, m.Stations[0].Servers, m.Stations[1].Servers = 1e-3, qn.Infinite, qn.Infinite
		r := mustSimulate(t, m, qn.Options{Horizon: 2e7, Replications: 8, Confidence: 0.999})
		for _, extra := range []float64{0.2, 1, 4} {
			e := mustEstimate(t, r, longerThan(t, long+extra))
			expectInside(t, fmt.Sprintf("the share of responses over %v + %v", delay, extra), e, math.Exp(-extra))
			expectClose(t, "its estimate", e.Value, math.Exp(-extra), 0.08)
		}
	}
}

func TestSimultaneousEventsDoNotDependOnTheUnitOrTheOrder(t *testing.T) {
	for _, unit := range []float64{1, 1e-3, 0.1, 60, 1 / 7.0} {
		constant := func(time float64) dist.Distribution { return dist.Deterministic(time * unit) }
		for what, stations := range map[string][]qn.Station{
			"three servers":    {{Service: qn.All(constant(900)), Servers: 3, Capacity: 3}},
			"measured times":   {{Service: qn.All(dist.Empirical([]float64{100 * unit, 300 * unit})), Capacity: 1}},
			"a line":           {{Service: qn.All(constant(100))}, {Service: qn.All(constant(300)), Capacity: 1}},
			"a faster server":  {{Service: qn.All(constant(900)), Speed: []float64{3}, Capacity: 1}},
			"a job's patience": {{Service: qn.All(constant(150)), Patience: constant(150)}},
		} {
			m := qn.Model{Classes: []qn.Class{{Name: "c", Interarrival: constant(300)}}, Stations: stations}
			if what == "a job's patience" {
				m.Classes[0].Batch, m.Classes[0].Interarrival = []float64{0, 1}, constant(450)
			}
			for k := range stations {
				stations[k].Name = fmt.Sprint("s", k)
			}
			r := mustSimulate(t, m, qn.Options{Horizon: 3e6 * unit, Replications: 2})
			if loss := valueOf(t, r, qn.Loss, "", ""); loss != 0 {
				t.Errorf("with %s, in units of %.3g, %.3g of the jobs are lost", what, unit, loss)
			}
		}
	}
}

func TestTheLimitAfterACountOfZeroRestsOnTheChances(t *testing.T) {
	// One job in a thousand goes to the second queue, which loses one in a million.
	m := openLine(dist.Exponential(0.1), dist.Exponential(1))
	m.Classes[0].Rate, m.Classes[0].At, m.Stations[1].Capacity = 1, m.Stations[0].Name, 2
	side := m.Stations[1].Name
	m.Routes = []qn.Route{{From: m.Classes[0].At, To: side, Probability: 0.001}, {From: m.Classes[0].At, To: qn.Out, Probability: 0.999}}
	r := mustSimulate(t, m, qn.Options{Horizon: 10_000})
	chances := valueOf(t, r, qn.Throughput, side, "") * 10_000 * 32
	if e := mustEstimate(t, r, meanOf(qn.Loss, side, "")); e.Value != 0 || e.High < 3/chances || e.High > 5/chances {
		t.Errorf("after about %.0f visits the loss is %+v", chances, e)
	}

	// At a given time, only the arrivals in a short window are chances.
	full := openLine(dist.Exponential(1))
	full.Classes[0].Rate, full.Stations[0].Capacity = 0.5, 3
	at := qn.Options{Transient: true, Time: 2, Replications: 200}
	want := valueOf(t, chainAt(t, full, 2), qn.Loss, "", "")
	expectInside(t, "the loss at a given time", mustEstimate(t, mustSimulate(t, full, at), meanOf(qn.Loss, "", "")), want)
}

func TestARunWithNoPassesIsNoAnswer(t *testing.T) {
	_, err := mustBuild(t, singleServer(0.5)).Solve(t.Context(), qn.Options{Method: qn.Simulate, Horizon: 1e-6})
	if refusal := (*qn.MethodError)(nil); !errors.As(err, &refusal) || !strings.Contains(refusal.Reason, "longer horizon") {
		t.Errorf("it gave %v", err)
	}
}

// All the jobs start at the first station, and take many cycles to gather at the last.
func TestTheWarmUpOutlastsACrowdOnItsWayToTheBottleneck(t *testing.T) {
	m := qn.Model{Classes: []qn.Class{{Name: "c", Kind: qn.Closed, Population: 1000, Think: dist.Exponential(1)}}}
	for k := 1; k <= 6; k++ {
		m.Stations = append(m.Stations, qn.Station{Name: fmt.Sprint("s", k), Demand: qn.All(0.01 * float64(k))})
	}
	jobs := meanOf(qn.Jobs, "s5", "")
	simulated, err := mustSimulate(t, m, qn.Options{Replications: 16, Confidence: 0.999}).Intervals(jobs)
	if err != nil {
		t.Fatal(err)
	}
	expectInside(t, "the jobs at the second slowest station", simulated[0], valueOf(t, mustSolve(t, m, qn.MVA), qn.Jobs, "s5", ""))
}

func TestASlowDriftIsNotTakenForASteadyState(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector would make it take minutes")
	}
	loop := func(jobs int, first, second dist.Distribution) qn.Model {
		m := openLine(first, second)
		m.Classes = []qn.Class{{Name: "c", Kind: qn.Closed, At: "s0", Population: jobs}}
		return m
	}
	filling := openLine(dist.Deterministic(1), dist.Deterministic(1.001))
	filling.Classes[0].Rate, filling.Stations[0].Capacity, filling.Stations[1].Capacity, filling.Stations[1].Blocks = 2, 20, 10, true
	for what, c := range map[string]struct {
		qn.Model
		jobs float64
	}{
		"a symmetric loop":           {loop(1000, dist.Erlang(100, 1), dist.Erlang(100, 1)), 500},
		"a nearly constant loop":     {loop(200, dist.Uniform(0.99, 1.01), dist.Uniform(0.99, 1.01)), 100},
		"a slightly slower machine":  {loop(20, dist.Deterministic(60), dist.Deterministic(60.05)), 19},
		"a buffer that slowly fills": {filling, 10},
	} {
		r := mustSolve(t, c.Model, qn.Auto)
		if got := valueOf(t, r, qn.Jobs, "s1", ""); r.Check.Outcome != qn.Unchecked && math.Abs(got/c.jobs-1) > 0.05 {
			t.Errorf("in %s, %s finds %.4g jobs and not %v: %q", what, r.Method, got, c.jobs, r.Notes)
		}
	}
	filling.Stations[1].Capacity = 0
	if e := unstableBy(t, filling, qn.Auto); e.Station != "s1" {
		t.Error(e)
	}
}

// A second job on the rare route blocks the first station until the first is done.
func TestARunOutlastsARareLongVisit(t *testing.T) {
	m := openLine(dist.Deterministic(0.5), dist.Deterministic(3000))
	m.Stations[0].Capacity, m.Stations[1].Capacity, m.Stations[1].Blocks = 20, 1, true
	m.Routes = []qn.Route{{From: "s0", To: "s1", Probability: 1e-4}, {From: "s0", To: qn.Out, Probability: 1 - 1e-4}}
	e := mustEstimate(t, mustSimulate(t, m, qn.Options{Precision: 0.5, Replications: 8}), meanOf(qn.Loss, "", ""))
	if expectInside(t, "the loss", e, 1-1/(math.Exp(-0.3)+0.3)); e.Value == 0 {
		t.Error("no job was lost")
	}
}
