package qn

import (
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/qn/internal/network"
)

// Measure is a mean value of a solved network.
type Measure string

// The measures. A pass is an open job's stay in the network, or one round of a closed job.
const (
	Throughput    Measure = "throughput"     // completions per time at a station; else passes per time
	Utilization   Measure = "utilization"    // share of servers working; with a speed, P(not empty); at a delay, jobs present
	Jobs          Measure = "jobs"           // number present, at a station or at all of them
	Queued        Measure = "queued"         // Jobs less those in service
	Response      Measure = "response"       // time per visit at a station; else per pass, without thinking
	Wait          Measure = "wait"           // Response less the time in service
	Visits        Measure = "visits"         // to a station per pass
	Demand        Measure = "demand"         // Visits × service time
	Residence     Measure = "residence"      // Visits × Response
	Loss          Measure = "loss"           // share of arrivals that leave unserved
	Cycle         Measure = "cycle"          // population / Throughput
	Saturation    Measure = "saturation"     // the limit of Throughput as the load grows with its mix held
	LogNormalizer Measure = "log_normalizer" // ln G of a closed product-form network
)

// Value returns a measure at a station, or of the whole network if station is "", for one class, or all if class is "".
//
// At a station, and for Jobs and Queued, class means the jobs now in that class. For measures of a whole pass it means
// the jobs that started in it.
func (r *Result) Value(m Measure, station, class string) (float64, error) {
	r.record(reading{measure: m, station: station, class: class})
	return r.mean(m, station, class)
}

func (r *Result) mean(m Measure, station, class string) (float64, error) {
	k, c, err := r.net.locate(station, class)
	if err != nil {
		return 0, err
	}
	if r.unstable != nil && m != Visits && m != Demand && m != Saturation {
		return 0, r.unstable
	}
	if r.transient && !slices.Contains([]Measure{Throughput, Utilization, Jobs, Queued, Loss}, m) {
		return 0, refuse(nil, "%s is an average over a steady state, so it has no value at one time. At a time there are throughput, utilization, jobs, queued, loss and prob.", m)
	}
	var value float64
	if k == network.None {
		value, err = r.overNetwork(m, c)
	} else {
		value, err = r.atStation(m, k, c)
	}
	if err == nil && math.IsNaN(value) {
		err = refuse(ErrNotFixed, "Flow balance alone does not fix %s: it depends on more than the mean service times and what is given.", describe(m, station, class))
	}
	return value, err
}

func describe(m Measure, station, class string) string {
	if station != "" && class != "" {
		station += ", "
	}
	if station+class == "" {
		return string(m)
	}
	return string(m) + "(" + station + class + ")"
}

// locate numbers a station and a class; "" gives None.
func (n *Network) locate(station, class string) (k, c int, err error) {
	find := func(among *names, name string) int {
		index, ok := among.index[name]
		if !ok {
			if index = network.None; name != "" && err == nil {
				err = refuse(nil, "There is %s", among.unknown(name))
			}
		}
		return index
	}
	k, c = find(&n.stations, station), find(&n.classes, class)
	return k, c, err
}

func (r *Result) atStation(m Measure, k, class int) (float64, error) {
	sum := r.at(k, class)
	switch m {
	case Utilization:
		if r.net.core.Stations[k].IsDelay() {
			return sum.Utilization, nil
		}
		return min(1, sum.Utilization), nil // a saturated queue can round to a digit above 1
	case Loss:
		return lostShare(sum.Traffic), nil
	case Throughput:
		return sum.Completed, nil
	case Jobs:
		return sum.Jobs(), nil
	case Queued:
		return sum.Queued, nil
	case Response, Wait, Visits, Demand, Residence:
		return r.meanOverVisits(m, k, class)
	}
	return 0, refuse(nil, "%s is not a measure of a station. Ask for it without one.", m)
}

func lostShare(t network.Traffic) float64 {
	if t.Lost == 0 || t.Offered == 0 {
		return 0
	}
	return min(1, t.Lost/t.Offered)
}

// meanOverVisits weighs the chains by their passes and not by rates, so that it has an answer with no traffic too.
func (r *Result) meanOverVisits(m Measure, k, class int) (float64, error) {
	perVisit := m == Response || m == Wait
	chains := r.net.chainsAt(k, class)
	if !perVisit {
		chains = r.net.chainsWith(class)
	}
	weights, err := r.weights(chains, m == Visits || m == Demand)
	total, visits := 0.0, 0.0
	for _, i := range r.net.core.Stations[k].Streams {
		s, v := &r.net.core.Streams[i], &r.answer.Visits[i]
		if err != nil || class != network.None && s.Class != class {
			continue
		}
		term := v.Waiting + v.Serving
		switch m {
		case Visits:
			term = 1
		case Demand:
			term = s.Service.Mean()
		case Wait:
			term = v.Waiting
		}
		visits += weights[s.Chain] * v.PerPass
		total += network.Times(weights[s.Chain]*v.PerPass, term)
	}
	if err != nil || perVisit && visits == 0 {
		return 0, refuse(ErrUndefined, "No job comes to %q%s, so it has no %s.", r.net.stations.list[k], r.net.inClass(class), m)
	}
	if perVisit {
		total /= visits
	}
	return total, nil
}

func (n *Network) inClass(class int) string {
	if class == network.None {
		return ""
	}
	return " in class \"" + n.classes.list[class] + "\""
}

// chainsAt returns the chains that visit a station in a class, or in any.
func (n *Network) chainsAt(k, class int) []int {
	var chains []int
	for _, i := range n.core.Stations[k].Streams {
		if s := &n.core.Streams[i]; class == network.None || s.Class == class {
			chains = append(chains, s.Chain)
		}
	}
	return slices.Compact(chains)
}

// chainsWith returns the chains whose jobs are ever in a class, or all.
func (n *Network) chainsWith(class int) []int {
	var chains []int
	for c, chain := range n.core.Chains {
		if class == network.None || slices.Contains(chain.Classes, class) {
			chains = append(chains, c)
		}
	}
	return chains
}

// weights returns, by chain, each of the given chains' share of their passes. Open chains with no arrivals count
// equally, which gives the limit of light traffic. Closed chains with no jobs have no times, but do have a structure.
func (r *Result) weights(chains []int, structural bool) ([]float64, error) {
	weights := make([]float64, len(r.answer.Passes))
	total := 0.0
	for _, c := range chains {
		if weights[c] = r.answer.Passes[c].Admitted; len(chains) == 1 && weights[c] != 0 {
			weights[c] = 1
		}
		total += weights[c]
	}
	if total == 0 && r.Accuracy != Simulated {
		for _, c := range chains {
			if structural || !r.net.core.Chains[c].Closed {
				weights[c] = 1
				total++
			}
		}
	}
	if total == 0 {
		return nil, ErrUndefined
	}
	for _, c := range chains {
		weights[c] /= total
	}
	return weights, nil
}

// chainsFrom returns the chain that starts in a class, or all chains.
func (n *Network) chainsFrom(m Measure, class int) ([]int, error) {
	chains := n.chainsWith(class)
	if class == network.None {
		return chains, nil
	}
	for _, c := range chains {
		if n.core.Chains[c].Class == class {
			return []int{c}, nil
		}
	}
	name := n.classes.list[class]
	return nil, refuse(ErrUndefined, "Class %q is reached only by switching, so it has no passes of its own. Ask for %s of the "+
		"class that its jobs start in, or name a station too.", name, m)
}

func (r *Result) overNetwork(m Measure, class int) (float64, error) {
	switch m {
	case Jobs, Queued:
		return r.population(m, class), nil
	case LogNormalizer:
		if n := r.net.core; class != network.None || n.ChainsThat(false) != nil || n.ProductFormObstacle() != "" {
			return 0, refuse(nil, "log_normalizer is ln G, which only a whole, closed, product-form network has.")
		}
		if r.answer.LogNormalizer == nil {
			return 0, refuse(ErrNotFixed, "log_normalizer needs method mva or convolution.")
		}
		return *r.answer.LogNormalizer, nil
	case Loss, Throughput, Response, Wait, Cycle, Saturation:
		chains, err := r.net.chainsFrom(m, class)
		if err != nil {
			return 0, err
		}
		return r.overPasses(m, chains)
	case Utilization, Visits, Demand, Residence:
		return 0, refuse(nil, "%s is a measure of a station. Name one.", m)
	}
	return 0, refuse(nil, "There is no measure %q.", m)
}

func (r *Result) overPasses(m Measure, chains []int) (float64, error) {
	n := r.net.core
	if m == Saturation && r.limited {
		return 0, refuse(nil, "With a limit on a group, the saturation point does not follow from the mean service times. "+
			"Sweep the load to see where throughput levels off.")
	}
	if m == Saturation {
		return r.net.saturation(chains)
	}
	var sum network.Traffic
	jobs := 0.0
	for _, c := range chains {
		if m == Cycle && !n.Chains[c].Closed {
			return 0, refuse(ErrUndefined, "cycle is population / throughput, but %q is open and has no population. Name a closed class, or use response.", n.ChainName(c))
		}
		sum, jobs = sum.Plus(r.answer.Passes[c].Traffic), jobs+float64(n.Chains[c].Population)
	}
	if m == Throughput {
		return sum.Completed, nil
	}
	if m == Loss {
		return lostShare(sum), nil
	}
	weights, err := r.weights(chains, false)
	switch chain := &n.Chains[chains[0]]; {
	case err == nil:
	case !chain.Closed:
		return 0, refuse(ErrUndefined, "No job of %q arrives, so it has no %s.", n.ChainName(chains[0]), m)
	case chain.Population > 0:
		return 0, refuse(ErrUndefined, "No job of %q ever finishes a pass, because others starve it, so it has no %s.", n.ChainName(chains[0]), m)
	default:
		return 0, refuse(ErrUndefined, "The population of %q is 0, so it has no %s.", n.ChainName(chains[0]), m)
	}
	if m == Cycle {
		return jobs / sum.Completed, nil
	}
	total := 0.0
	for _, c := range chains {
		time := r.answer.Passes[c].Response
		if m == Wait {
			time = r.answer.Passes[c].Waiting
		}
		total += network.Times(weights[c], time)
	}
	return total, nil
}

// population adds Jobs or Queued over all stations. Whole chains are taken by their passes, which flow balance can
// fix when it does not fix the stations.
func (r *Result) population(m Measure, class int) float64 {
	jobs, queued := 0.0, 0.0
	for _, c := range r.net.chainsWith(class) {
		chain, pass := &r.net.core.Chains[c], r.answer.Passes[c]
		if class == network.None || len(chain.Classes) == 1 {
			jobs, queued = jobs+pass.Jobs, queued+pass.Queued
			continue
		}
		for i := chain.First; i < chain.End; i++ {
			if v := r.answer.Visits[i]; r.net.core.Streams[i].Class == class {
				jobs, queued = jobs+v.Jobs(), queued+v.Queued
			}
		}
	}
	if m == Queued {
		return queued
	}
	return jobs
}
