package interp

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

const (
	mostSliders   = 12
	mostPositions = 10_000
)

// interact runs a command now, and lets a front end run it again. The sliders keep the parameters and models as they
// are here, whatever later cells do.
func (s *Session) interact(ctx context.Context, statement *syntax.Interact, sink Sink) error {
	if word := statement.Body.Keyword; word == "save" || word == "load" || word == "help" {
		return statement.Body.Errorf("%s has no result for a slider to change.", word)
	}
	if len(statement.Sliders) > mostSliders {
		return statement.Errorf("This has %d sliders, and the limit is %d.", len(statement.Sliders), mostSliders)
	}
	frozen := s.copy()
	c := frozen.newCommand(ctx, statement.Body, sink)
	variables, err := c.variables(statement.Sliders)
	if err != nil {
		return err
	}
	var shown report.Interactive
	var first []int
	for i, v := range variables {
		if len(v.values) > mostPositions {
			return statement.Sliders[i].Value.Where().Errorf("This slider has %d positions, and the limit is %d. Give the range a step.", len(v.values), mostPositions)
		}
		slider := report.Slider{Name: v.name, Position: c.nearestPosition(statement.Sliders[i].Key, v.values)}
		for _, x := range v.values {
			slider.Labels = append(slider.Labels, x.String())
		}
		shown.Sliders, first = append(shown.Sliders, slider), append(first, slider.Position)
	}
	// Positions are solved one by one, so only a simulation can be relied on to serve them all without a jump. Where
	// there can be none, they keep to the approximation of the first.
	prefer := []qn.Method{qn.Simulate}
	var used origins
	run := func(ctx context.Context, positions []int, progress func(float64)) ([]report.Output, error) {
		out := &collector{progress: progress}
		c := frozen.newCommand(ctx, statement.Body, out)
		c.options.Prefer = prefer
		for i, v := range variables {
			c.setting = v.apply(c.setting, v.values[max(0, min(len(v.values)-1, positions[i]))])
		}
		c.sliders = statement.Sliders
		err := guarded(c.run)
		used = c.used
		if isGap(err) { // another position may be fine
			return append(out.outputs, report.Value{Cell: report.Missing(gapWord(err)), Origin: report.Origin{Notes: []string{err.Error()}}}), nil
		}
		return out.outputs, err
	}
	if shown.Outputs, err = run(ctx, first, sink.Progress); err != nil {
		return err
	}
	prefer, _ = used.sources()
	shown.Redraw = func(ctx context.Context, positions []int, progress func(float64)) ([]report.Output, error) {
		outputs, err := run(ctx, positions, progress)
		if err != nil {
			err = errors.New(newFailure(statement, err).Message)
		}
		return outputs, err
	}
	s.last.update(frozen.last)
	sink.Show(statement.Line(), shown)
	return nil
}

// nearestPosition starts a slider at its parameter's value, or else at its first.
func (c *command) nearestPosition(name *syntax.Name, values []value) int {
	if !c.isParameter(name.Word) {
		return 0
	}
	now, err := c.eval(name, nil)
	if err != nil || !now.isNumber() {
		return max(0, slices.IndexFunc(values, func(v value) bool { return v.String() == now.String() }))
	}
	nearest := 0
	for i, v := range values {
		if math.Abs(v.number-now.number) < math.Abs(values[nearest].number-now.number) {
			nearest = i
		}
	}
	return nearest
}

// collector is a sink that keeps its outputs.
type collector struct {
	outputs  []report.Output
	progress func(float64)
}

func (c *collector) Show(_ int, out report.Output) { c.outputs = append(c.outputs, out) }
func (c *collector) Progress(done float64)         { c.progress(done) }
