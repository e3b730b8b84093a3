package jmt

import (
	"cmp"
	"maps"
	"slices"

	"github.com/qnkernel/qnkernel/qn"
)

var inOrderDisciplines = []qn.Discipline{qn.FCFS, qn.Priority, qn.Preemptive}

// examined is the features that check knows how to keep or to refuse.
var examined = []string{
	"an open class", "a closed class", "arrivals that are not Poisson", "arrivals in batches", "an arrival rate that depends on n",
	"a think time", "a think time that is not exponential", "class switching", "a capacity", "blocking", "service in batches",
	"patience", "patience that is not exponential", "a speed", "a delay", "several servers", "a service time that is not exponential",
	"service times that differ by class", "discipline=fcfs", "discipline=ps", "discipline=lcfspr", "discipline=priority",
	"discipline=preemptive",
}

// check finds what the file would lose. In a product-form network the means depend on nothing but visits and mean
// times. In one with priorities everything matters, so it must be just what reading the file gives.
func (x *export) check(productForm bool) {
	for _, route := range x.Routes {
		if route.ToClass != "" && route.ToClass != route.FromClass && route.Probability > 0 && len(x.Classes) > 1 {
			x.refused.add("class switching", route.From)
		}
	}
	ranked := !productForm && slices.ContainsFunc(x.columns, x.goesByPriority)
	if ranked && x.Routes != nil {
		x.refused.add("routes in a model with priorities", x.Routes[0].From)
	}
	shaped := false
	for _, class := range x.Classes {
		x.refuseIf(class.Name, map[string]bool{
			"a class that is reached only by switching":                       class.Kind == qn.Switched,
			"an arrival rate that depends on n":                               class.RateAt != nil,
			"arrivals that are not Poisson":                                   !class.Interarrival.IsExponential(),
			"arrivals in batches":                                             len(class.Batch) > 1 && class.Batch[0] != 1,
			"a think time that is not exponential in a model with priorities": ranked && !class.Think.IsExponential(),
		})
		shaped = shaped || !class.Think.IsExponential()
	}
	for _, c := range x.columns {
		exponential, open, means := true, false, []string{}
		for i, class := range x.Classes {
			if c.visits[i] > 0 {
				exponential, open, means = exponential && c.times[i].IsExponential(), open || class.Kind == qn.Open, append(means, number(c.times[i].Mean()))
			}
		}
		queues, discipline := c.Servers != qn.Infinite && !productForm, c.discipline()
		inOrder := queues && slices.Contains(inOrderDisciplines, discipline) && !x.goesByPriority(c)
		x.refuseIf(c.Name, map[string]bool{
			"a station with the name that it has for think times": c.Name == thinkStation,
			"a capacity":                            !productForm && c.Capacity > 0,
			"patience":                              queues && c.Patience.Mean() > 0,
			"service in batches":                    c.Batch > 1,
			"a speed where open jobs come":          c.hasSpeed() && open,
			"a speed together with several servers": c.hasSpeed() && c.Servers > 1,
			"a speed together with priorities":      c.hasSpeed() && ranked && x.goesByPriority(c),
			"first come, first served with times that differ by class":          inOrder && !allEqual(means),
			"first come, first served with a time that is not exponential":      inOrder && !exponential,
			"a service time that is not exponential in a model with priorities": ranked && !inOrder && !exponential,
			"discipline=" + string(discipline) + " in a model with priorities":  ranked && queues && !inOrder && !x.goesByPriority(c) && discipline != productFormDiscipline(means),
		})
		shaped = shaped || !exponential || c.Capacity > 0 || c.Patience.Mean() > 0 || c.Servers != qn.Infinite && !x.goesByPriority(c) && discipline != productFormDiscipline(means)
	}
	if !productForm && !ranked && !x.refused.any() {
		x.refused.add("a network that is not of product form", x.Stations[0].Name)
	}
	if shaped || x.Routes != nil {
		x.notes = append(x.notes, "The file keeps visits and mean times, and not routes, disciplines or distributions. "+
			"The mean values at these parameters are the same; percentiles may not be.")
	}
}

func (x *export) refuseIf(place string, things map[string]bool) {
	for _, thing := range slices.Sorted(maps.Keys(things)) {
		if things[thing] {
			x.refused.add(thing, place)
		}
	}
}

func (c *column) discipline() qn.Discipline {
	if c.Demand != nil {
		return cmp.Or(c.Discipline, qn.PS)
	}
	return cmp.Or(c.Discipline, qn.FCFS)
}

// goesByPriority reports whether a station serves some of the classes that visit it before others.
func (x *export) goesByPriority(c column) bool {
	var priorities []int
	for i, class := range x.Classes {
		if c.visits[i] > 0 {
			priorities = append(priorities, max(1, class.Priority))
		}
	}
	return c.Servers != qn.Infinite && (c.Discipline == qn.Priority || c.Discipline == qn.Preemptive) && !allEqual(priorities)
}
