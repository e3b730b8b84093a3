package qn_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

// Twenty users think for five seconds, then make a request that goes between a two-core processor and a disk.
func Example() {
	ctx := context.Background()
	network, err := qn.New(ctx, qn.Model{
		Classes: []qn.Class{{Name: "users", Kind: qn.Closed, Population: 20, Think: dist.Exponential(5), At: "cpu"}},
		Stations: []qn.Station{
			{Name: "cpu", Service: qn.All(dist.Exponential(0.020)), Servers: 2, Discipline: qn.PS},
			{Name: "disk", Service: qn.All(dist.Exponential(0.030))},
		},
		Routes: []qn.Route{
			{From: "cpu", To: "disk", Probability: 0.9},
			{From: "cpu", To: qn.Out, Probability: 0.1},
			{From: "disk", To: "cpu", Probability: 1},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := network.Solve(ctx, qn.Options{})
	if err != nil {
		log.Fatal(err)
	}
	response, err := result.Value(qn.Response, "", "")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f s, %s by %s; bottleneck %v\n", response, result.Accuracy, result.Method, result.Bottlenecks())
	// Output: 1.295 s, exact by mva; bottleneck [disk]
}

// Two jobs that go round two equal, constant stations never meet, which no approximation knows.
func ExampleCheck() {
	ctx := context.Background()
	constant := qn.All(dist.Deterministic(1))
	network, err := qn.New(ctx, qn.Model{
		Classes:  []qn.Class{{Name: "parts", Kind: qn.Closed, Population: 2}},
		Stations: []qn.Station{{Name: "a", Service: constant}, {Name: "b", Service: constant}},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := network.Solve(ctx, qn.Options{})
	if err != nil {
		log.Fatal(err)
	}
	throughput, err := result.Value(qn.Throughput, "", "")
	fmt.Printf("%.2f, %s; the approximation was %s %v\n", throughput, result.Accuracy, result.Check.Outcome, err)
	// Output: 1.00, simulated; the approximation was replaced <nil>
}

func ExampleUnstableError() {
	ctx := context.Background()
	network, err := qn.New(ctx, qn.Model{
		Classes:  []qn.Class{{Name: "calls", Rate: 12}},
		Stations: []qn.Station{{Name: "desk", Service: qn.All(dist.Exponential(0.5)), Servers: 4}},
	})
	if err != nil {
		log.Fatal(err)
	}
	_, err = network.Solve(ctx, qn.Options{})
	var unstable *qn.UnstableError
	if errors.As(err, &unstable) {
		fmt.Println(unstable.Station, unstable.Load, unstable.MaxRate())
	}
	// Output: desk 1.5 8
}

func ExampleNetwork_SolvePopulations() {
	ctx := context.Background()
	network, err := qn.New(ctx, qn.Model{
		Classes:  []qn.Class{{Name: "jobs", Kind: qn.Closed}},
		Stations: []qn.Station{{Name: "a", Demand: qn.All(1.0)}, {Name: "b", Demand: qn.All(1.0)}},
	})
	if err != nil {
		log.Fatal(err)
	}
	throughput := make([]float64, 3)
	err = network.SolvePopulations(ctx, []int{1, 3, 9}, qn.Options{}, func(i int, r *qn.Result) (err error) {
		throughput[i], err = r.Value(qn.Throughput, "", "")
		return err
	})
	fmt.Printf("%.2f %v\n", throughput, err)
	// Output: [0.50 0.75 0.90] <nil>
}
