package qn

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
	"github.com/qnkernel/qnkernel/qn/internal/simulation"
)

// Check says how an approximation fared against a short simulation of the same model.
type Check struct {
	Outcome Outcome
	Gap     float64 // the greatest difference that was measured, as a share of the simulated value
	// These sentences, if set, are also the first of the result's notes.
	Note  string
	Study string // for an unchecked approximation, its errors on other models, if this one is within their ranges
}

// Outcome is what came of a [Check].
type Outcome string

// The outcomes.
const (
	Confirmed Outcome = "confirmed" // the approximation is within 5%, and is the answer
	Replaced  Outcome = "replaced"  // the simulated value is the answer
	Unchecked Outcome = "unchecked" // the approximation is the answer, and nothing vouches for it
)

// briefPrecision is what a short simulation aims at when it gives the answer.
const briefPrecision = 0.02

// checker keeps the simulations by which Auto checks the approximations of one problem, or stands in for them.
type checker struct {
	*Network
	problem     method.Problem
	options     Options
	brief, full keptRun
}

// keptRun is a simulation that is started when it is first needed.
type keptRun struct {
	lock   sync.Mutex
	result *Result
	err    error
}

func (k *keptRun) get(ctx context.Context, start func() (*Result, error)) (*Result, error) {
	k.lock.Lock()
	defer k.lock.Unlock()
	if k.result == nil && k.err == nil {
		result, err := start()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		k.result, k.err = result, err
	}
	return k.result, k.err
}

func (n *Network) newChecker(p method.Problem, options Options) *checker {
	p.Page, p.Progress = nil, nil
	return &checker{Network: n, problem: p, options: options}
}

func (c *checker) briefProblem() method.Problem {
	p := c.problem
	p.Sampling = method.Sampling{Seed: p.Sampling.Seed, Confidence: p.Sampling.Confidence, Precision: briefPrecision, Brief: true}
	return p
}

// canSimulate reports whether the model is small enough for a short simulation.
func (c *checker) canSimulate(ctx context.Context) bool {
	_, err := simulation.Method.Plan(ctx, c.briefProblem())
	return err == nil
}

// shortRun returns the short simulation, or a method.Inapplicable error that says why there can be none.
func (c *checker) shortRun(ctx context.Context, progress func(float64)) (*Result, error) {
	return c.brief.get(ctx, func() (*Result, error) { return c.simulate(ctx, c.briefProblem(), progress) })
}

func (c *checker) fullRun(ctx context.Context, progress func(float64)) (*Result, error) {
	return c.full.get(ctx, func() (*Result, error) { return c.simulate(ctx, c.problem, progress) })
}

// setsLength reports whether the options say how long a simulation is to be. A short one may then judge, but not answer.
func (c *checker) setsLength() bool {
	return c.options.Precision != 0 || c.options.Horizon != 0 || c.options.Replications != 0
}

func (c *checker) simulate(ctx context.Context, p method.Problem, progress func(float64)) (*Result, error) {
	p.Progress = progress
	a := &attempt{Network: c.Network, problem: p}
	plan, err := a.plan(ctx, solver{name: Simulate, Method: simulation.Method})
	if err != nil {
		return nil, err
	}
	result, err := a.run(ctx, plan)
	if result != nil {
		result.brief = p.Sampling.Brief
	}
	return result, err
}

// Checked returns the result with all its means checked, as [Network.Solve] does unless [Options.CheckLater] is set. That
// is the same approximation with the measured gap, or else the simulation. Progress may be nil.
func (r *Result) Checked(ctx context.Context, progress func(done float64)) (*Result, error) {
	if r.checker == nil && !r.brief {
		return r, nil
	}
	_, checked, err := r.Estimate(ctx, r.allMeans(), progress)
	if err != nil {
		return nil, err
	}
	return checked, nil
}

// allMeans returns the question for every mean that the result has and flow balance does not fix.
func (r *Result) allMeans() Question {
	balance, _ := r.net.Balance()
	var asked readings
	ideal := r.ideal()
	add := func(station string, classes []string, measures ...Measure) {
		if len(classes) == 1 {
			classes = nil
		}
		for _, class := range append([]string{""}, classes...) {
			for _, m := range measures {
				if !ideal.has(m, station, class) || balance != nil && !r.transient && balance.has(m, station, class) {
					continue
				}
				asked = append(asked, reading{measure: m, station: station, class: class})
			}
		}
	}
	add("", r.net.classes.list, Throughput, Response, Wait, Loss, Jobs, Queued)
	for k, name := range r.net.stations.list {
		add(name, r.net.classesAt(k), Throughput, Utilization, Response, Wait, Loss, Jobs, Queued, Residence)
	}
	return func(r *Result) ([]float64, error) {
		values := make([]float64, len(asked))
		for i, x := range asked {
			values[i], _ = r.Value(x.measure, x.station, x.class) // jobs that a run has not seen count as 0, with no upper limit
		}
		return values, nil
	}
}

// classesAt returns the names of the classes that visit a station.
func (n *Network) classesAt(station int) []string {
	var names []string
	for _, i := range n.core.Stations[station].Streams {
		names = append(names, n.classes.list[n.core.Streams[i].Class])
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (r *Result) has(m Measure, station, class string) bool {
	_, err := r.mean(m, station, class)
	return err == nil
}

// checkedEstimate answers a question by the approximation if the short simulation bears it out, and else by that.
func (r *Result) checkedEstimate(ctx context.Context, question Question, progress func(float64)) ([]Estimate, *Result, error) {
	values, asked, err := r.read(question)
	if err != nil {
		return nil, r, err
	}
	c := &comparison{method: r.Method, approximate: values, asked: asked}
	c.simulationFirst = len(r.checker.options.Prefer) > 0 && r.checker.options.Prefer[0] == Simulate
	run, err := r.checker.shortRun(ctx, progress)
	var estimates []Estimate
	var longer *Result
	if err == nil {
		estimates, longer, err = run.refine(ctx, question, progress, c.judge)
	}
	var reason method.Inapplicable
	switch {
	case ctx.Err() != nil:
		return nil, nil, ctx.Err()
	case errors.As(err, &reason):
		c.doubt = string(reason)
	case errors.Is(err, ErrUndefined):
		c.doubt = "a short simulation sees too few of these jobs"
	case err != nil:
		return nil, nil, err
	}
	if longer != nil {
		if err := r.checkGrowth(longer); err != nil {
			return nil, nil, err
		}
	}
	check := c.conclusion()
	if check.Outcome == Unchecked {
		check.Study = r.studyQuote(asked)
	}
	if check.Outcome != Replaced {
		return certain(values), r.withCheck(check), nil
	}
	if r.checker.setsLength() {
		run, err = r.checker.fullRun(ctx, progress)
		if err != nil {
			return nil, nil, asAutoError(err)
		}
		estimates, longer, err = run.Estimate(ctx, question, progress)
	}
	if longer != nil {
		longer = longer.withCheck(check)
	}
	return estimates, longer, err
}

// checkGrowth withholds an approximation where a run that has not settled already holds far more jobs than it expects.
func (r *Result) checkGrowth(run *Result) error {
	const farMore = 5
	suspect := run.answer.Trials.Sample().Suspect
	if suspect == nil {
		return nil
	}
	expected, seen := r.at(suspect.Station, network.None).Jobs(), run.at(suspect.Station, network.None).Jobs()
	if seen < farMore*(1+expected) {
		return nil
	}
	name := r.net.stations.list[suspect.Station]
	return &UnstableError{Station: name, Load: math.NaN(), Rate: r.net.core.OpenRate(), indirect: true, foundBy: Simulate, why: fmt.Sprintf(
		"in a short run the queue at %q had not settled at %.0f jobs, where method %s expects %.3g. Lower the arrival rate, or "+
			"to run longer, use method simulate.", name, seen, r.Method, expected)}
}

// checkedNumbers is for what is read outside a question, and so cannot say where it came from.
func (r *Result) checkedNumbers(ctx context.Context, question Question) ([]float64, error) {
	estimates, _, err := r.checkedEstimate(ctx, question, nil)
	values := make([]float64, len(estimates))
	for i, e := range estimates {
		values[i] = e.Value
	}
	return values, err
}

func (r *Result) checkedNumber(ctx context.Context, number func(*Result) (float64, error)) (float64, error) {
	values, err := r.checkedNumbers(ctx, func(r *Result) ([]float64, error) {
		x, err := number(r)
		return []float64{x}, err
	})
	if err != nil {
		return math.NaN(), err
	}
	return values[0], nil
}

// withCheck returns the result with another check, and its note.
func (r *Result) withCheck(c Check) *Result {
	copied := *r
	copied.Check = &c
	copied.Notes = slices.Concat(c.notes(), r.Notes[len(r.Check.notes()):])
	return &copied
}

func (c *Check) notes() []string {
	if c == nil {
		return nil
	}
	return slices.DeleteFunc([]string{c.Note, c.Study}, func(note string) bool { return note == "" })
}

// unchecked returns the result with the note on why it has not been compared with anything.
func (r *Result) unchecked(asked readings) *Result {
	return r.withCheck(Check{Outcome: Unchecked, Note: "It is unchecked: " + r.whyUnchecked + ".", Study: r.studyQuote(asked)})
}
