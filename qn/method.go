package qn

import (
	"context"

	"github.com/qnkernel/qnkernel/qn/internal/aggregation"
	"github.com/qnkernel/qnkernel/qn/internal/amva"
	"github.com/qnkernel/qnkernel/qn/internal/bcmp"
	"github.com/qnkernel/qnkernel/qn/internal/ctmc"
	"github.com/qnkernel/qnkernel/qn/internal/formula"
	"github.com/qnkernel/qnkernel/qn/internal/isolation"
	"github.com/qnkernel/qnkernel/qn/internal/marie"
	"github.com/qnkernel/qnkernel/qn/internal/method"
	"github.com/qnkernel/qnkernel/qn/internal/simulation"
	"github.com/qnkernel/qnkernel/qn/internal/sojourn"
	"github.com/qnkernel/qnkernel/qn/internal/twomoment"
)

// Method is a way to solve a network.
type Method string

// The methods.
const (
	Auto          Method = "auto"          // an exact method if one is quick enough, else a checked approximation
	Formula       Method = "formula"       // the theory of single queues
	Jackson       Method = "jackson"       // exact, for open product-form networks
	MVA           Method = "mva"           // exact, for closed and mixed product-form networks
	Convolution   Method = "convolution"   // the same, through normalizing constants
	CTMC          Method = "ctmc"          // the Markov chain of the whole network, state by state
	Linearizer    Method = "linearizer"    // approximate MVA
	Schweitzer    Method = "schweitzer"    // approximate MVA, cruder and quicker
	Marie         Method = "marie"         // approximate, for closed networks with general service
	Decomposition Method = "decomposition" // approximate, for open networks, from two moments
	Diffusion     Method = "diffusion"     // approximate, treating queue lengths as Brownian motions
	Isolation     Method = "isolation"     // approximate, for open networks with finite capacities
	Aggregation   Method = "aggregation"   // treats a group of stations as one flow-equivalent server
	Simulate      Method = "simulate"      // plays the model out, and gives confidence intervals

	// FlowBalance labels the results of [Network.Balance] and [Network.Given]. It cannot be asked of Solve.
	FlowBalance Method = "balance"
)

// Accuracy says how far to trust a result.
type Accuracy string

// The accuracies.
const (
	Exact       Accuracy = "exact"
	Approximate Accuracy = "approximate"
	Simulated   Accuracy = "simulated"
)

// Options adjust how a network is solved. The zero value is a good choice.
type Options struct {
	Method Method // "" means Auto

	// CheckLater leaves Auto's check of an approximation to [Result.Estimate], which checks only the numbers that it is
	// asked for, and to [Result.Checked]. Until then the result says that it is unchecked.
	CheckLater bool
	// Prefer lists the approximations that Auto turns to first, so that the points of a curve can come from the same one.
	// With Simulate first, the simulation that checks them is the answer wherever there can be one.
	Prefer []Method

	// Transient asks for the state at Time after an empty start, with closed jobs where their passes start.
	Transient bool
	Time      float64

	// Group names the stations that Aggregation treats as one, and Limit the most jobs that may be among them at once.
	// Others wait outside the group. Either one makes Auto choose Aggregation.
	Group []string
	Limit int

	// These apply if the network is simulated. The same seed gives the same numbers on any number of cores. Auto's check
	// takes the seed and the confidence; if it overrules the approximation, any of the others asks for a full simulation.
	Seed       uint64
	Precision  float64 // the half-width wanted of an interval, as a share of its estimate; 0 means 1%
	Confidence float64 // 0 means 95%
	// Horizon fixes the length of each replication, warm-up included. With 0 they run until Precision is met.
	Horizon float64
	// Replications is their number; 0 lets the method choose. For a transient state it fixes the length of the run.
	Replications int

	// Progress, if set, is told the share of a long solve that is done. It must be quick, and may be called from any goroutine.
	Progress func(done float64)
}

// solver is an entry in the one list of methods that Auto, Explain and the error messages read.
type solver struct {
	name Method
	method.Method
	byRequest bool // Auto passes it over
}

// solvers is in the order in which Auto prefers exact answers. Approximations are ranked by their measured accuracy,
// and simulation comes last.
var solvers = []solver{
	{name: Formula, Method: formula.Method},
	{name: Jackson, Method: withStays(bcmp.Jackson)},
	{name: MVA, Method: withStays(bcmp.MVA)},
	{name: Convolution, Method: withStays(bcmp.Convolution)},
	{name: CTMC, Method: ctmc.Method},
	{name: Linearizer, Method: amva.Linearizer},
	{name: Schweitzer, Method: amva.Schweitzer},
	{name: Marie, Method: marie.Method},
	{name: Decomposition, Method: twomoment.Decomposition},
	{name: Diffusion, Method: twomoment.Diffusion},
	{name: Isolation, Method: isolation.Method},
	{name: Aggregation, Method: aggregation.Method, byRequest: true},
	{name: Simulate, Method: simulation.Method},
}

// Methods returns the methods that [Options] can name.
func Methods() []Method {
	methods := []Method{Auto}
	for _, s := range solvers {
		methods = append(methods, s.name)
	}
	return methods
}

// withStays adds the distributions of times to an exact product-form method.
func withStays(m method.Method) method.Method {
	planner := m.Planner
	m.Planner = func(ctx context.Context, p method.Problem) (method.Plan, error) {
		plan, err := planner(ctx, p)
		solve := plan.Solve
		plan.Solve = func(ctx context.Context) (*method.Answer, error) {
			answer, err := solve(ctx)
			if err == nil {
				answer.Times = sojourn.Of(p.Network, answer)
			}
			return answer, err
		}
		return plan, err
	}
	return m
}
