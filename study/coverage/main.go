// Command coverage counts how often the simulator's 95% intervals hold the true value, over runs with different seeds.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
)

func main() {
	runs := flag.Int("runs", 400, "seeds for each queue and load")
	flag.Parse()
	fmt.Println("| Queue | Load | `precision` | Response | Utilization | 95th percentile |\n|---|--:|--:|--:|--:|--:|")
	lowest := 1.0
	for _, q := range queues {
		for _, at := range settings {
			shares, err := coverage(context.Background(), q, at.load, *runs, at.precision)
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("| %s | %g | %g%% |", q.name, at.load, 100*at.precision)
			for _, share := range shares {
				fmt.Printf(" %.1f%% |", 100*share)
				lowest = min(lowest, share)
			}
			fmt.Println()
		}
	}
	fmt.Println("\n| Model | Measure | Held |\n|---|---|--:|")
	for _, spot := range blindSpots {
		share, err := spot.coverage(context.Background(), *runs)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("| %s | %s | %.1f%% |\n", spot.name, spot.measure, 100*share)
		lowest = min(lowest, share)
	}
	if lowest < 0.93 {
		log.Fatalf("the lowest coverage is %.1f%%, below 93%%", 100*lowest)
	}
}
