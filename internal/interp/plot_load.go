package interp

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/plotting"
	"github.com/qnkernel/qnkernel/qn"
)

// loadAxis chooses the x axis of a plot that names none: the population of the first closed class, to twice its knee, or
// else the total arrival rate, up to saturation. With by, the range suits the curve that reaches furthest.
func (c *command) loadAxis(by []variable) (variable, []plotting.Mark, error) {
	const mostProbed = 20
	curves := &study{command: c, variables: by}
	count := 1
	for _, v := range by {
		count = min(mostPoints, count*len(v.values))
	}
	var reach loadReach
	limited := false // the knee and the saturation point are those of the model with no limit on a group
	for probe := range min(count, mostProbed) {
		s := curves.scopeAt(c.setting, probe*(count-1)/max(1, min(count, mostProbed)-1))
		found, err := s.network(c.Span)
		if err == nil {
			limited = s.hasLimit(found)
			err = found.explained(c.Span, reach.include(found))
		}
		if err != nil {
			return variable{}, nil, err
		}
	}
	var v variable
	if reach.class.Kind == qn.Closed {
		v = c.populationAxis(reach)
	} else {
		v = c.arrivalAxis(reach)
	}
	if slices.ContainsFunc(by, func(other variable) bool { return other.name == v.name }) {
		return v, nil, c.Errorf("%s is the load, which is already along the x axis. Say what goes there instead, with over.", v.name)
	}
	if count > 1 || reach.limit == 0 || limited {
		return v, nil, nil
	}
	return v, []plotting.Mark{{X: reach.limit, Label: reach.label}}, nil
}

// loadReach is how far the load of some models is worth plotting.
type loadReach struct {
	*built
	class qn.Class // the first closed one, or else the first
	now   float64
	limit float64 // 0 if there is none
	label string
}

func (r *loadReach) include(found *solution) error {
	classes := found.model.Classes
	first := slices.IndexFunc(classes, func(c qn.Class) bool { return c.Kind == qn.Closed })
	if first < 0 {
		first = slices.IndexFunc(classes, func(c qn.Class) bool { return c.Kind == qn.Open })
	}
	if r.built == nil {
		r.built, r.class = found.built, classes[first]
	} else if (classes[first].Kind == qn.Closed) != (r.class.Kind == qn.Closed) {
		return errors.New("Some of these models are open and some closed, so they have no load in common. Say what goes along x, with over.")
	}
	if r.class.Kind == qn.Closed {
		r.now, r.label = max(r.now, float64(classes[first].Population)), "knee"
		bounds, _ := found.network.Bounds() // a model with no bounds has no knee to mark, and is plotted without
		for _, b := range bounds {
			if b.Class == classes[first].Name {
				r.limit = max(r.limit, b.Knee)
			}
		}
		return nil
	}
	r.now, r.label = max(r.now, arrivalRate(&found.model)), "saturation"
	if balance := found.balanced(); balance != nil && !slices.ContainsFunc(classes, func(c qn.Class) bool { return c.RateAt != nil }) {
		if limit, err := balance.Value(qn.Saturation, "", ""); err == nil && !math.IsInf(limit, 1) {
			r.limit = max(r.limit, limit)
		}
	}
	return nil
}

// fewPoints is enough for a curve whose every point may be a simulation or a large chain.
const fewPoints = 20

func (c *command) solvesSlowly(r loadReach) bool {
	return c.options.Method == qn.Simulate || !r.network.IsProductForm() && len(r.model.Stations) > 1
}

// loadParameter returns the parameter that a class's option is, if the model uses it for nothing else.
func (c *command) loadParameter(r loadReach, key string) string {
	formula := syntax.Find(r.classes[r.class.Name].statement.(*syntax.Declaration).Options, key)
	name, isName := formula.(*syntax.Name)
	byModel := slices.ContainsFunc(c.By, func(b syntax.Binding) bool { return isSpecialVariable(b, "model") })
	if !isName || byModel || !c.isParameter(name.Word) || c.reach(c.model.mentions(formula))[name.Word] {
		return ""
	}
	return name.Word
}

func (c *command) populationAxis(r loadReach) variable {
	closed := len(slices.DeleteFunc(slices.Clone(r.model.Classes), func(c qn.Class) bool { return c.Kind != qn.Closed }))
	v, points := variable{name: "population"}, 200.0
	if closed > 1 {
		v.name, points = "population of "+r.class.Name, 40 // each point is a solve of its own
	}
	if c.solvesSlowly(r) {
		points = fewPoints
	}
	last := roundUp(min(1e8, max(10, 2*r.limit, 1.2*r.now)))
	step := max(1, roundUp(last/points))
	for jobs := 0.0; jobs <= last; jobs += step {
		if jobs > 0 || step > 1 {
			v.values = append(v.values, number(max(1, jobs)))
		}
	}
	if name := c.loadParameter(r, "population"); name != "" {
		v.name, v.population = name, c.asPopulation(name)
		v.apply = func(s setting, x value) setting { return s.with(name, x) }
		return v
	}
	v.apply = func(s setting, x value) setting {
		s.adjust = func(m *qn.Model) {
			m.Classes[slices.IndexFunc(m.Classes, func(c qn.Class) bool { return c.Kind == qn.Closed })].Population = int(x.number)
		}
		return s
	}
	if closed == 1 && c.given == nil && len(c.request) == 0 {
		v.population = func(_ *scope, x value) (int, error) { return int(x.number), nil }
	}
	return v
}

// roundUp returns the next of 1, 1.5, 2, 3, 4, 5, 6 and 8 times a power of ten, and a whole number from 1 up.
func roundUp(x float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(x))))
	steps := []float64{1, 1.5, 2, 3, 4, 5, 6, 8, 10}
	return math.Ceil(decade * steps[slices.IndexFunc(steps, func(step float64) bool { return step*decade >= x*(1-1e-12) })])
}

func (c *command) arrivalAxis(r loadReach) variable {
	points := 50.0
	if c.solvesSlowly(r) {
		points = fewPoints
	}
	v := variable{name: "arrival rate", apply: func(s setting, x value) setting {
		s.adjust = func(m *qn.Model) { setArrivalRate(m, x.number) }
		return s
	}}
	if name := c.loadParameter(r, "rate"); name != "" && len(r.model.Classes) == 1 && r.class.Sources == nil && r.class.RateAt == nil && r.class.Batch == nil {
		v.name, v.apply = name, func(s setting, x value) setting { return s.with(name, x) }
	}
	last := cmp.Or(r.limit*(points-1)/points, 2*r.now, 1)
	for i := 1.0; i < points; i++ {
		v.values = append(v.values, value{number: last * i / (points - 1), Quantity: r.quantity(-1)})
	}
	return v
}

// arrivalRate returns the jobs that come per unit of time to an empty network.
func arrivalRate(m *qn.Model) float64 {
	total := 0.0
	for _, c := range m.Classes {
		rate := c.Rate
		for _, source := range slices.Sorted(maps.Values(c.Sources)) {
			rate += source
		}
		if c.RateAt != nil {
			rate, _ = c.RateAt(0) // the model has been checked
		}
		if c.Interarrival.Mean() > 0 {
			rate = 1 / c.Interarrival.Mean()
		}
		size := 1.0
		for i, p := range c.Batch {
			size += float64(i) * p
		}
		total += rate * size
	}
	return total
}

// setArrivalRate scales all arrivals alike. If there are none, the open classes get equal shares.
func setArrivalRate(m *qn.Model, rate float64) {
	if arrivalRate(m) == 0 {
		for i := range m.Classes {
			if c := &m.Classes[i]; c.Sources != nil {
				for station := range c.Sources {
					c.Sources[station] = 1
				}
			} else if c.Kind == qn.Open {
				c.Rate, c.RateAt = 1, nil
			}
		}
	}
	factor := rate / arrivalRate(m)
	for i := range m.Classes {
		c := &m.Classes[i]
		c.Rate *= factor
		for station := range c.Sources {
			c.Sources[station] *= factor
		}
		if rateAt := c.RateAt; rateAt != nil {
			c.RateAt = func(jobs float64) (float64, error) {
				rate, err := rateAt(jobs)
				return factor * rate, err
			}
		}
		c.Interarrival = c.Interarrival.Scaled(1 / factor)
	}
}
