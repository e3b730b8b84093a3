package qn_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

// constantPair has a throughput of exactly 1, since its two jobs never meet.
func constantPair() qn.Model {
	m := openLine(dist.Deterministic(1), dist.Deterministic(1))
	m.Classes = []qn.Class{{Name: "c", Kind: qn.Closed, At: "s0", Population: 2}}
	return m
}

func expectCheck(t *testing.T, r *qn.Result, accuracy qn.Accuracy, outcome qn.Outcome, words string) {
	t.Helper()
	if r.Accuracy != accuracy || r.Check == nil || r.Check.Outcome != outcome || !strings.Contains(r.Notes[0], words) {
		t.Errorf("it is %s, with the check %+v and the notes %q; want %s, %s and %q", r.Accuracy, r.Check, r.Notes, accuracy, outcome, words)
	}
}

func TestAutoReplacesAnApproximationThatIsFarOut(t *testing.T) {
	r := mustSolve(t, constantPair(), qn.Auto)
	expectCheck(t, r, qn.Simulated, qn.Replaced, "was set aside")
	expectClose(t, "throughput", valueOf(t, r, qn.Throughput, "", ""), 1, 0.005)

	named := mustSolve(t, constantPair(), qn.Marie)
	expectCheck(t, named, qn.Approximate, qn.Unchecked, "unchecked")
	if x := valueOf(t, named, qn.Throughput, "", ""); x > 0.95 || strings.Contains(strings.Join(named.Notes, " "), "at worst") {
		t.Errorf("marie should keep its own number, %v, and quote no study, since none had constant times: %q", x, named.Notes)
	}
}

func TestEachQuestionIsCheckedByItself(t *testing.T) {
	// The second queue sees no two arrivals less than 0.7 apart, so no job ever waits there.
	m := openLine(dist.Uniform(0.7, 0.9), dist.Deterministic(0.65))
	m.Classes[0].Rate = 0.9
	r, err := mustBuild(t, m).Solve(t.Context(), qn.Options{CheckLater: true, Prefer: []qn.Method{qn.Decomposition}})
	if err != nil {
		t.Fatal(err)
	}
	expectCheck(t, r, qn.Approximate, qn.Unchecked, "unchecked")
	first, from, err := r.Estimate(t.Context(), meanOf(qn.Wait, m.Stations[0].Name, ""), nil)
	if err != nil {
		t.Fatal(err)
	}
	expectCheck(t, from, qn.Approximate, qn.Confirmed, "the gap is")
	expectClose(t, "Pollaczek and Khinchine's wait", first[0].Value, 0.9*(0.64+0.04/12)/2/(1-0.72), 1e-9)
	second, from, err := r.Estimate(t.Context(), meanOf(qn.Wait, m.Stations[1].Name, ""), nil)
	if err != nil {
		t.Fatal(err)
	}
	if expectCheck(t, from, qn.Simulated, qn.Replaced, "too high"); second[0].Value != 0 || second[0].High > 1e-3 {
		t.Errorf("the second wait is %+v", second[0])
	}
}

func TestAModelBeyondAShortSimulationIsUnchecked(t *testing.T) {
	stiff := openLine(dist.Lognormal(0.9999, 2), dist.Uniform(0.2, 1))
	rare := openLine(dist.Lognormal(0.005, 2), dist.Uniform(0.002, 0.004))
	stiff.Classes[0].Rate, rare.Classes[0].Rate = 1, 100
	rare.Classes = append(rare.Classes, qn.Class{Name: "backup", At: "s0", Rate: 1e-7})
	rare.Stations[0].Service["backup"] = dist.Deterministic(100)
	large := openLine(slices.Repeat([]dist.Distribution{dist.Uniform(0, 1)}, 4000)...)
	for why, m := range map[string]qn.Model{"unchecked": stiff, `"backup"`: rare, "too large": large} {
		if testing.Short() && why != "too large" {
			continue
		}
		r := mustSolve(t, m, qn.Auto)
		if expectCheck(t, r, qn.Approximate, qn.Unchecked, why); !strings.Contains(r.Notes[0], "unchecked") {
			t.Errorf("%q", r.Notes)
		}
	}
}

func TestTheStudyIsQuotedInsideItsRangesAndForItsMeasure(t *testing.T) {
	quotes := func(m qn.Model, question qn.Question) bool {
		_, from, err := mustSolve(t, m, qn.Decomposition).Estimate(t.Context(), question, nil)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Contains(strings.Join(from.Notes, " "), "at worst")
	}
	line := func(rate float64, service dist.Distribution) qn.Model {
		m := openLine(service, dist.Exponential(1))
		m.Classes[0].Rate = rate
		return m
	}
	studied, response := line(0.5, dist.Erlang(2, 1)), meanOf(qn.Response, "", "")
	if !quotes(studied, response) {
		t.Error("it is not quoted for a model of its own kind")
	}
	for what, quoted := range map[string]bool{
		"another measure":      quotes(studied, meanOf(qn.Wait, "", "")),
		"a station's response": quotes(studied, meanOf(qn.Response, studied.Stations[1].Name, "")),
		"a higher load":        quotes(line(0.95, dist.Erlang(2, 1)), response),
		"a lower scv":          quotes(line(0.5, dist.Erlang(30, 1)), response),
		"another distribution": quotes(line(0.5, dist.Lognormal(1, 0.5)), response),
	} {
		if quoted {
			t.Errorf("it is quoted for %s", what)
		}
	}
}

func TestACheckStopsOnInterruptAndIsTheSameEachTime(t *testing.T) {
	m := openLine(dist.Lognormal(0.8, 2), dist.Deterministic(0.8))
	m.Classes[0].Rate = 0.5
	r, err := mustBuild(t, m).Solve(t.Context(), qn.Options{CheckLater: true})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := r.Checked(ctx, func(float64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Fatalf("it ended with %v", err)
	}
	resumed, err := r.Checked(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	if fresh := mustSolve(t, m, qn.Auto); *resumed.Check != *fresh.Check {
		t.Errorf("after an interrupt the check is %+v, and else %+v", resumed.Check, fresh.Check)
	}
}

// lineTime is a distribution, and a way to draw from it that owes nothing to the simulator.
type lineTime struct {
	dist.Distribution
	draw func(*rand.Rand) float64
}

func drawLineTime(rng *rand.Rand, mean float64) lineTime {
	return []lineTime{
		{dist.Deterministic(mean), func(*rand.Rand) float64 { return mean }},
		{dist.Uniform(0.4*mean, 1.6*mean), func(r *rand.Rand) float64 { return mean * (0.4 + 1.2*r.Float64()) }},
		{dist.Erlang(3, mean), func(r *rand.Rand) float64 { return mean * (r.ExpFloat64() + r.ExpFloat64() + r.ExpFloat64()) / 3 }},
		{dist.Pareto(mean, 3.5), func(r *rand.Rand) float64 { return mean * 2.5 / 3.5 * math.Pow(1-r.Float64(), -1/3.5) }},
		{dist.Lognormal(mean, 2), func(r *rand.Rand) float64 {
			return mean / math.Sqrt(3) * math.Exp(math.Sqrt(math.Log(3))*r.NormFloat64())
		}},
	}[rng.IntN(5)]
}

// maxPlus follows jobs through a line: each starts when it has left the station before, and the job before has left
// this one. With a population, a job enters when the one that many places ahead leaves.
func maxPlus(rng *rand.Rand, gap lineTime, services []lineTime, population int) (throughput, response, lastWait float64) {
	const jobs = 2_000_000
	free, exits := make([]float64, len(services)), make([]float64, max(1, population))
	entry := 0.0
	for job := range jobs {
		if entry += gap.draw(rng); population > 0 {
			entry = exits[job%population]
		}
		now, wait := entry, 0.0
		for k, service := range services {
			wait = max(0, free[k]-now)
			now += wait + service.draw(rng)
			free[k] = now
		}
		exits[job%len(exits)] = now
		response, lastWait = response+(now-entry)/jobs, lastWait+wait/jobs
	}
	return jobs / slices.Max(free), response, lastWait
}

func TestAutoIsNearTheTruthOnRandomLines(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector would make it take minutes")
	}
	eachSeed(t, 12, func(t *testing.T, rng *rand.Rand) {
		gap, population := drawLineTime(rng, 1), rng.IntN(2)*(2+rng.IntN(5))
		var services []lineTime
		var declared []dist.Distribution
		for range 2 + rng.IntN(3) {
			service := drawLineTime(rng, 0.6+0.01*float64(rng.IntN(24)))
			services, declared = append(services, service), append(declared, service.Distribution)
		}
		m := openLine(declared...)
		m.Classes = []qn.Class{{Name: "c", At: "s0", Interarrival: gap.Distribution}}
		if population > 0 {
			m.Classes = []qn.Class{{Name: "c", Kind: qn.Closed, At: "s0", Population: population}}
		}
		throughput, response, wait := maxPlus(rng, gap, services, population)
		r := mustSolve(t, m, qn.Auto)
		what := fmt.Sprintf("by %s, with %v: ", r.Method, declared)
		expectClose(t, what+"throughput", valueOf(t, r, qn.Throughput, "", ""), throughput, 0.06)
		expectClose(t, what+"response", valueOf(t, r, qn.Response, "", ""), response, 0.07)
		if got := valueOf(t, r, qn.Wait, m.Stations[len(services)-1].Name, ""); math.Abs(got-wait) > 0.1*wait+1e-3 {
			t.Errorf("%sthe last wait is %.4g, want %.4g", what, got, wait)
		}
	})
}
