package interp

import (
	"fmt"
	"maps"
	"slices"

	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// defaults lists the stations and classes where the model left something open, and the choice made for it matters.
type defaults struct {
	sharing        []string // queues that demand= made ps
	sharingByClass []string // those of them at which that changes the means too
	plainPatience  []string
	plainArrivals  []string
	droppingInside []string // queues with a capacity and no full=, that other stations send jobs to
}

// isPlainTime reports whether an option is given as a time, and not as a distribution.
func (o *options) isPlainTime(key string) bool {
	return option(o, key, func(x operand) (bool, error) { return x.isNumber() && !x.isInfinite(), nil })
}

func (d *defaults) addStation(o *options, s qn.Station) {
	if s.Servers == qn.Infinite {
		return
	}
	if s.Demand != nil && s.Discipline == "" {
		d.sharing = append(d.sharing, s.Name)
		if differ(s.Demand) || differ(s.Visits) {
			d.sharingByClass = append(d.sharingByClass, s.Name)
		}
	}
	if s.Patience.Mean() > 0 && o.isPlainTime("patience") {
		d.plainPatience = append(d.plainPatience, s.Name)
	}
	if s.Capacity > 0 && syntax.Find(o.Options, "full") == nil {
		d.droppingInside = append(d.droppingInside, s.Name)
	}
}

func differ(values qn.ByClass[float64]) bool {
	if len(values) < 2 {
		return false
	}
	all := slices.Collect(maps.Values(values))
	return slices.Min(all) < slices.Max(all)
}

// keepInner leaves out the queues that only jobs from outside come to, which are lost whatever full= says.
func (d *defaults) keepInner(n *qn.Network) {
	if d.droppingInside == nil {
		return
	}
	fed := map[string]bool{}
	for _, class := range n.Classes() {
		for _, route := range n.Routes(class) {
			fed[route.To] = fed[route.To] || route.From != "" && route.From != route.To
		}
	}
	d.droppingInside = slices.DeleteFunc(d.droppingInside, func(station string) bool { return !fed[station] })
}

// notes returns what to say beside any result. The order of service at a queue whose jobs are all alike changes the
// distributions of times, and no mean.
func (d *defaults) notes(ofTimes bool) []string {
	var notes []string
	add := func(names []string, format string) {
		if len(names) > 0 {
			notes = append(notes, fmt.Sprintf(format, spelling.List(names, "and")))
		}
	}
	sharing := d.sharingByClass
	if ofTimes {
		sharing = d.sharing
	}
	add(sharing, "Because of demand=, the discipline of %s is ps (processor sharing). For a line in order of arrival, add discipline=fcfs.")
	add(d.plainPatience, "The patience at %s is a plain time, so it is exponential, with that mean. For a fixed limit, write det(…).")
	add(d.plainArrivals, "The interarrival time of %s is a plain time, so it is exponential, with that mean. For regular arrivals, write det(…).")
	add(d.droppingInside, "With no full=, a job that finds %s full is lost. To hold it at the station before, add full=block.")
	return notes
}
