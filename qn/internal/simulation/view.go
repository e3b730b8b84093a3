package simulation

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// view reads distributions from one stage, with at most one replication left out.
type view struct {
	*inquiry
	stage, leftOut int
	asked          int // events on several stations so far
}

func (v *view) tallies(ctx context.Context, h *history) ([]*tally, error) {
	s, err := h.at(ctx, v.stage, v.report)
	if err != nil {
		return nil, err
	}
	return s.without(v.leftOut), nil
}

// Marginal implements method.States.
func (v *view) Marginal(ctx context.Context, station int, _ float64) ([]float64, error) {
	tallies, err := v.tallies(ctx, v.recording(station))
	if err != nil {
		return nil, err
	}
	p := []float64{0}
	for _, t := range tallies {
		times := t.timeWith[station]
		p = append(p, make([]float64, max(0, len(times)-len(p)))...)
		floats.Add(p[:len(times)], times)
	}
	if total := floats.Sum(p); total > 0 {
		floats.Scale(1/total, p)
	} else {
		p[0] = 1 // no job ever comes
	}
	return p, nil
}

// Probability implements method.States.
func (v *view) Probability(ctx context.Context, stations []int, decide method.Decider) (float64, error) {
	if len(stations) > 1 {
		return v.jointProbability(ctx, &event{stations: stations, decide: decide})
	}
	p, err := v.Marginal(ctx, stations[0], 0)
	total := 0.0
	for jobs := 0; jobs < len(p) && err == nil; jobs++ {
		var holds bool
		if p[jobs] == 0 {
			continue
		}
		if holds, _, err = decide([]method.Count{{Least: float64(jobs), Most: float64(jobs)}}); holds {
			total += p[jobs]
		}
	}
	return total, err
}

func (v *view) jointProbability(ctx context.Context, e *event) (float64, error) {
	v.lock.Lock()
	if v.asked == len(v.events) {
		v.events = append(v.events, v.replay(focus{station: network.None, event: e}))
	}
	h := v.events[v.asked]
	v.asked++
	v.lock.Unlock()
	tallies, err := v.tallies(ctx, h)
	time, length := 0.0, 0.0
	for _, t := range tallies {
		time, length = time+t.eventTime, length+t.length
	}
	return time / length, err
}

// Tail implements method.Times.
func (v *view) Tail(ctx context.Context, stay method.Stay) (func(float64) (float64, error), error) {
	tallies, err := v.tallies(ctx, v.recording(stay.Station))
	if err != nil {
		return nil, err
	}
	var tables []*tailTable
	size := 0.0
	for _, t := range tallies {
		for _, both := range v.staysOf(t, stay) {
			table := both.response
			if stay.WaitOnly {
				table = both.wait
			}
			tables, size = append(tables, table), size+table.size()
		}
	}
	return func(time float64) (float64, error) {
		longer, ticks := 0.0, v.clock.ticks(time)
		for _, table := range tables {
			longer += table.longer(ticks)
		}
		return longer / max(1, size), nil
	}, nil
}

func (v *view) staysOf(t *tally, stay method.Stay) []*stayTables {
	if stay.Station == network.None {
		if stay.Class == network.None {
			return t.passTimes
		}
		c := slices.IndexFunc(v.Chains, func(c network.Chain) bool { return c.Class == stay.Class })
		return t.passTimes[c : c+1]
	}
	var tables []*stayTables
	for _, i := range v.Stations[stay.Station].Streams {
		if stay.Class == network.None || v.Streams[i].Class == stay.Class {
			tables = append(tables, t.visitTimes[i])
		}
	}
	return tables
}
