package qn

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/qn/dist"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

const (
	mostServers    = 10_000_000
	mostPopulation = 1_000_000_000
	// sumTolerance is how far from 1 a set of probabilities may add up, which allows for rounding and no more.
	sumTolerance = 1e-9
)

// declare checks each station and class by itself, and numbers them.
func (n *Network) declare(m Model) error {
	for _, s := range m.Stations {
		if s.Name == "" || s.Name == Out {
			return stationError(s.Name, "needs another name: a name cannot be empty, and %q is the way out of the network.", Out)
		}
		if !n.stations.add(s.Name) {
			return stationError(s.Name, "is declared twice.")
		}
	}
	for _, c := range m.Classes {
		if c.Name == "" || !n.classes.add(c.Name) {
			return classError(c.Name, "needs a name of its own.")
		}
	}
	if len(m.Stations) == 0 {
		return &ModelError{Message: "The model has no station. Declare a queue or a delay."}
	}
	if !slices.ContainsFunc(m.Classes, func(c Class) bool { return c.Kind != Switched }) {
		return &ModelError{Message: "The model has no jobs. Declare an open or a closed class."}
	}
	for _, s := range m.Stations {
		if err := cmp.Or(n.checkService(s), checkServers(s)); err != nil {
			return err
		}
		n.core.Stations = append(n.core.Stations, s.compiled())
	}
	for r, c := range m.Classes {
		if c.Priority < 0 {
			return classError(c.Name, "has priority %d, but priorities start at 1, which is served first.", c.Priority)
		}
		n.core.Classes = append(n.core.Classes, network.Class{Name: c.Name, Priority: max(1, c.Priority)})
		if err := checkKind(c); err != nil {
			return err
		}
		if c.Kind == Switched {
			continue
		}
		chain, err := n.newChain(c)
		if err != nil {
			return err
		}
		chain.Class = r
		n.core.Chains = append(n.core.Chains, chain)
	}
	return nil
}

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }

// sortedKeys spares a sweep the iterators' allocations, which it would make for every option of every point.
func sortedKeys[T any](values map[string]T) []string {
	keys := make([]string, 0, len(values))
	for key := range values {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	return keys
}

// eachClass checks the values of a ByClass in a fixed order, so that the same error comes first every time.
func eachClass[T any](n *Network, station string, values ByClass[T], check func(T) error) error {
	for _, class := range sortedKeys(values) {
		if _, ok := n.classes.index[class]; !ok && class != "" {
			return stationError(station, "has a value for %q, but there is %s", class, n.classes.unknown(class))
		}
		if err := check(values[class]); err != nil {
			return err
		}
	}
	return nil
}

func (n *Network) checkService(s Station) error {
	if (s.Service == nil) == (s.Demand == nil) {
		return stationError(s.Name, "needs exactly one of a service time, a service rate and a demand.")
	}
	if s.Visits != nil && n.core.Routed {
		return stationError(s.Name, "has visits, but in a model with routes the visits follow from the routes. Remove one or the other.")
	}
	amount := func(what string) func(float64) error {
		return func(x float64) error {
			if !isAmount(x) {
				return stationError(s.Name, "has %s of %.6g, which must be finite and not negative.", what, x)
			}
			return nil
		}
	}
	return cmp.Or(
		eachClass(n, s.Name, s.Service, func(d dist.Distribution) error {
			if d.Err() != nil {
				return stationError(s.Name, "has an impossible service time: %v.", d.Err())
			}
			return nil
		}),
		eachClass(n, s.Name, s.Demand, amount("a demand")),
		eachClass(n, s.Name, s.Visits, amount("visits")),
	)
}

func checkServers(s Station) error {
	discipline := s.compiled().Discipline
	switch {
	case s.Servers < Infinite || s.Servers > mostServers:
		return stationError(s.Name, "has %d servers, but may have 1 to %d, or infinitely many.", s.Servers, mostServers)
	case !discipline.IsKnown():
		return stationError(s.Name, "has the unknown discipline %q.%s", s.Discipline, spelling.WordHint(string(s.Discipline), "disciplines", Disciplines()))
	case s.Servers == Infinite && (s.Speed != nil || s.SpeedAt != nil):
		return stationError(s.Name, "has infinitely many servers, so it cannot have a speed. Use one server, and let the speed grow with n.")
	case s.Speed != nil && (len(s.Speed) == 0 || s.SpeedAt != nil):
		return stationError(s.Name, "needs its speed as a list of at least one value, or as a formula, and not both.")
	case s.Capacity < 0 || s.Capacity > 0 && s.Capacity < s.Servers:
		return stationError(s.Name, "has capacity %d, which is less than its %d servers. Capacity counts the jobs in service too.", s.Capacity, max(1, s.Servers))
	case s.Patience.Err() != nil:
		return stationError(s.Name, "has an impossible patience: %v.", s.Patience.Err())
	case s.Batch < 0:
		return stationError(s.Name, "has batch %d, which must be 1 or more.", s.Batch)
	case s.Batch > 1 && (s.Servers == Infinite || !discipline.InOrder() || discipline.Preempts()):
		return stationError(s.Name, "serves batches, so it needs a number of servers and discipline=fcfs or discipline=priority.")
	case s.Patience.Mean() > 0 && discipline.Symmetric():
		return stationError(s.Name, "has a patience, but under %s service begins at once and no job waits for it. Use discipline=fcfs.", discipline)
	}
	for i, speed := range s.Speed {
		if err := checkSpeed(s.Name, float64(i+1), speed); err != nil {
			return err
		}
	}
	return nil
}

func checkSpeed(station string, jobs, speed float64) error {
	if speed > 0 && !math.IsInf(speed, 1) {
		return nil
	}
	return stationError(station, "has speed %.6g with n=%.0f jobs, but a speed must be positive and finite. Keep it so with max and min.", speed, jobs)
}

func (s Station) compiled() network.Station {
	compiled := network.Station{
		Name: s.Name, Servers: max(1, s.Servers), Discipline: network.Discipline(cmp.Or(s.Discipline, FCFS)),
		Speed: slices.Clone(s.Speed), Capacity: s.Capacity, Blocks: s.Blocks, Patience: s.Patience, Batch: max(1, s.Batch),
	}
	if s.Servers == Infinite {
		compiled.Servers = 0
	}
	if s.Discipline == "" && s.Demand != nil {
		compiled.Discipline = network.PS
	}
	if s.SpeedAt != nil {
		compiled.SpeedAt = func(jobs float64) (float64, error) {
			speed, err := s.SpeedAt(jobs)
			if err != nil {
				return 0, err
			}
			if jobs > 100 && speed >= 0 { // far out, a sound formula such as 2^n or 2^-n leaves the range of a float64
				speed = max(1e-300, min(1e290, speed))
			}
			return speed, checkSpeed(s.Name, jobs, speed)
		}
	}
	return compiled
}

// serviceOf returns the time of one visit, for a class that makes the given number of them in a pass.
func (s Station) serviceOf(class string, visits float64) (dist.Distribution, bool) {
	if demand, ok := s.Demand.of(class); ok {
		return dist.Exponential(demand / visits), true
	}
	return s.Service.of(class)
}

// checkKind refuses a field that the class's kind has no use for, since its answers would be those of another model.
func checkKind(c Class) error {
	if c.Kind < Open || c.Kind > Switched {
		return classError(c.Name, "has the unknown kind %d.", c.Kind)
	}
	isSet := func(d dist.Distribution) bool { return d.Mean() > 0 || d.Err() != nil }
	unused := ""
	switch {
	case c.Kind != Open && (c.Rate != 0 || c.RateAt != nil || c.Sources != nil):
		unused = "arrival rate"
	case c.Kind != Open && isSet(c.Interarrival):
		unused = "interarrival time"
	case c.Kind != Open && c.Batch != nil:
		unused = "batches of arrivals"
	case c.Kind != Closed && c.Population != 0:
		unused = "population"
	case c.Kind != Closed && isSet(c.Think):
		unused = "think time"
	case c.Kind == Switched && c.At != "":
		unused = "station to start at"
	default:
		return nil
	}
	kind := [...]string{Open: "open", Closed: "closed", Switched: "reached only by switching"}[c.Kind]
	return classError(c.Name, "is %s, so it has no %s.", kind, unused)
}

func (n *Network) newChain(c Class) (network.Chain, error) {
	chain := network.Chain{Closed: c.Kind == Closed, Terminal: network.None}
	starts := sortedKeys(c.Sources)
	if c.At != "" {
		starts = append(starts, c.At)
	}
	for _, name := range starts {
		if _, ok := n.stations.index[name]; !ok {
			return chain, classError(c.Name, "starts at %q, but there is %s", name, n.stations.unknown(name))
		}
	}
	if len(starts) == 0 && n.core.Routed {
		return chain, classError(c.Name, "needs at=STATION, the station where its route starts, such as %q.", n.stations.list[0])
	}
	if !chain.Closed {
		return chain, setArrivals(&chain, c)
	}
	if err := checkPopulation(c.Name, c.Population); err != nil {
		return chain, err
	}
	if c.Think.Err() != nil {
		return chain, classError(c.Name, "has an impossible think time: %v.", c.Think.Err())
	}
	chain.Population, chain.Think = c.Population, c.Think
	if at, ok := n.stations.index[c.At]; ok && n.core.Stations[at].IsDelay() {
		chain.Terminal = at
	}
	return chain, nil
}

func checkPopulation(class string, jobs int) error {
	if jobs < 0 || jobs > mostPopulation {
		return classError(class, "has population %d, but may have 0 to %d jobs.", jobs, mostPopulation)
	}
	return nil
}

func setArrivals(chain *network.Chain, c Class) (err error) {
	ways := 0
	for _, given := range []bool{c.Rate != 0, c.RateAt != nil, c.Sources != nil, c.Interarrival.Mean() > 0} {
		if given {
			ways++
		}
	}
	switch {
	case ways > 1:
		return classError(c.Name, "has its arrivals given in more than one way. Keep one rate or interarrival time.")
	case c.Sources != nil && (c.At != "" || len(c.Sources) == 0):
		return classError(c.Name, "has rates by station, so they must name at least one, and it takes no at=.")
	case c.Interarrival.Err() != nil:
		return classError(c.Name, "has an impossible interarrival time: %v.", c.Interarrival.Err())
	}
	if chain.Batch, err = batchSizes(c); err != nil {
		return err
	}
	rates := append(slices.Sorted(maps.Values(c.Sources)), c.Rate)
	if c.Interarrival.Mean() > 0 {
		chain.Interarrival, rates = c.Interarrival, []float64{1 / c.Interarrival.Mean()}
	}
	if c.RateAt != nil {
		chain.RateAt = checkedRate(c)
		if rates[0], err = chain.RateAt(0); err != nil {
			return err
		}
	}
	for _, rate := range rates {
		if !isAmount(rate) {
			return classError(c.Name, "has arrival rate %.6g, which must be finite and not negative.", rate)
		}
		chain.Rate += rate * chain.BatchSize()
	}
	return nil
}

// checkedRate treats a formula that has fallen to zero as staying there, since the network never holds more jobs.
func checkedRate(c Class) network.Curve {
	return func(jobs float64) (float64, error) {
		rate, err := c.RateAt(jobs)
		if err == nil && (math.IsNaN(rate) || jobs == 0 && !isAmount(rate)) {
			err = classError(c.Name, "has arrival rate %.6g with n=%.0f jobs, which must be finite and not negative.", rate, jobs)
		}
		return max(0, min(1e290, rate)), err
	}
}

func batchSizes(c Class) ([]float64, error) {
	sum := 0.0
	for _, p := range c.Batch {
		if !isAmount(p) {
			return nil, classError(c.Name, "has a batch probability of %.6g, which must be from 0 to 1.", p)
		}
		sum += p
	}
	if c.Batch != nil && math.Abs(sum-1) > sumTolerance {
		return nil, classError(c.Name, "has batch probabilities that add up to %.10g, not 1.", sum)
	}
	if c.Batch == nil || c.Batch[0] == sum {
		return nil, nil
	}
	return slices.Clone(c.Batch), nil
}
