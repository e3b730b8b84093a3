package jmt

import (
	"context"
	"fmt"
	"slices"

	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

// mostTimes limits the service times of a file that is written, so that it can be read again.
const mostTimes = 200_000

// export is a model on its way to a JMVA file.
type export struct {
	qn.Model
	columns    []column // the stations, then the one for think times if it is needed
	references []string // by class
	refused    obstacles
	notes      []string
}

// column is a station with its numbers by class.
type column struct {
	qn.Station
	visits []float64
	times  []dist.Distribution
	speeds []float64 // with 1, 2, … jobs; nil if it has no speed
}

// JMVA writes a model as a .jmva file, with notes on what the file leaves out. A model whose mean values would change
// is an error that names all that stands in the way.
func JMVA(ctx context.Context, m qn.Model) (contents []byte, notes []string, err error) {
	network, err := qn.New(ctx, m)
	if err != nil {
		return nil, nil, err
	}
	if len(m.Stations)*len(m.Classes) > mostTimes {
		return nil, nil, errTooLarge
	}
	for _, feature := range network.Features() {
		if !slices.Contains(examined, feature) {
			return nil, nil, fmt.Errorf("A .jmva file cannot hold %s. Save the model as .qn instead.", feature)
		}
	}
	x := &export{Model: m}
	if err := x.tabulate(ctx); err != nil {
		return nil, nil, err
	}
	x.check(network.IsProductForm())
	if x.chooseReferences(); x.refused.any() {
		return nil, nil, fmt.Errorf("A .jmva file cannot hold %s. Save the model as .qn instead.", &x.refused)
	}
	if err := x.evaluateSpeeds(ctx); err != nil {
		return nil, nil, err
	}
	contents, err = x.encode()
	return contents, x.notes, err
}

var errTooLarge = fmt.Errorf("As a .jmva file, this model would have more than %d service times. Save it as .qn instead.", mostTimes)

// unhindered solves the flow balance as if no job were ever lost, so that there are visits even for a model to be refused.
func unhindered(ctx context.Context, m qn.Model) (*qn.Result, error) {
	m.Stations, m.Classes = slices.Clone(m.Stations), slices.Clone(m.Classes)
	for k, s := range m.Stations {
		m.Stations[k] = qn.Station{Name: s.Name, Service: s.Service, Demand: s.Demand, Visits: s.Visits, Servers: qn.Infinite}
	}
	for i := range m.Classes {
		m.Classes[i].RateAt = nil
	}
	network, err := qn.New(ctx, m)
	if err != nil {
		return nil, err
	}
	return network.Balance()
}

func (x *export) tabulate(ctx context.Context) error {
	balance, err := unhindered(ctx, x.Model)
	if err != nil {
		return err
	}
	for _, s := range x.Stations {
		c := column{Station: s, visits: make([]float64, len(x.Classes)), times: make([]dist.Distribution, len(x.Classes))}
		for i, class := range x.Classes {
			if class.Kind == qn.Switched {
				continue
			}
			if c.visits[i], err = balance.Value(qn.Visits, s.Name, class.Name); err != nil {
				return err
			}
			if c.times[i] = valueFor(s.Service, class.Name); s.Demand != nil && c.visits[i] > 0 {
				c.times[i] = dist.Exponential(valueFor(s.Demand, class.Name) / c.visits[i])
			}
		}
		if x.columns = append(x.columns, c); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

func valueFor[T any](values qn.ByClass[T], class string) T {
	if v, own := values[class]; own {
		return v
	}
	return values[""]
}

// chooseReferences gives each closed class a station that it visits once a pass, since that is how JMVA counts passes.
// A delay would be left out of the response time, so it is chosen only if it already is.
func (x *export) chooseReferences() {
	think := column{Station: qn.Station{Name: thinkStation, Servers: qn.Infinite}}
	for i, class := range x.Classes {
		reference, thinks := arrivalProcess, 0.0
		if class.Kind == qn.Closed {
			at := slices.IndexFunc(x.columns, func(c column) bool { return c.Name == class.At && c.visits[i] > 0 })
			once := slices.IndexFunc(x.columns, func(c column) bool { return c.Servers != qn.Infinite && near(c.visits[i], 1) })
			switch {
			case at >= 0 && x.columns[at].Servers == qn.Infinite:
				if reference = class.At; !near(x.columns[at].visits[i], 1) {
					x.refused.add("a pass that starts at a delay and does not visit it just once", class.Name)
				}
			case class.Think.Mean() > 0 || once < 0:
				reference = thinkStation
			case at >= 0 && near(x.columns[at].visits[i], 1):
				reference = class.At
			default:
				reference = x.columns[once].Name
			}
			if class.Think.Mean() > 0 || reference == thinkStation {
				thinks = 1
			}
		}
		x.references = append(x.references, reference)
		think.visits, think.times = append(think.visits, thinks), append(think.times, class.Think)
	}
	if slices.Max(think.visits) > 0 {
		x.columns = append(x.columns, think)
		x.notes = append(x.notes, "The file has a delay station "+thinkStation+", for the think times and to count passes.")
	}
}

// evaluateSpeeds goes up to the whole closed population, for each of which JMVA wants a time.
func (x *export) evaluateSpeeds(ctx context.Context) error {
	population, times := 0, len(x.columns)*len(x.Classes)
	for _, class := range x.Classes {
		population += class.Population
	}
	for k := range x.columns {
		c := &x.columns[k]
		if !c.hasSpeed() {
			continue
		}
		if times += population * len(x.Classes); times > mostTimes {
			return errTooLarge
		}
		most := 0 // a formula need not make sense for more jobs than can come
		for i, class := range x.Classes {
			if c.visits[i] > 0 {
				most += class.Population
			}
		}
		for n := 1; n <= max(1, population); n++ {
			speed, err := c.speedWith(min(n, max(1, most)))
			if err != nil {
				return err
			}
			c.speeds = append(c.speeds, speed)
		}
	}
	return ctx.Err()
}

func (c *column) hasSpeed() bool { return c.Speed != nil || c.SpeedAt != nil }

func (c *column) speedWith(jobs int) (speed float64, err error) {
	if c.SpeedAt == nil {
		speed = c.Speed[min(jobs, len(c.Speed))-1]
	} else if speed, err = c.SpeedAt(float64(jobs)); err == nil && !(speed > 1e-300 && speed < 1e300) {
		err = fmt.Errorf("%q has speed %.6g with n=%d jobs, but a speed must be positive and finite.", c.Name, speed, jobs)
	}
	return speed, err
}
