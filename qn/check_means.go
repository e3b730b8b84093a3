package qn

import "slices"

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
