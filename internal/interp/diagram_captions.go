package interp

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/plotting"
	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

const captionDigits = 3

// describe gives a node the symbol of its first member, and a caption of what all its members share.
func (s *sketch) describe(node *plotting.Node, members []qn.Station) {
	first := members[0]
	if node.Servers, node.Finite = max(1, first.Servers), first.Capacity > 0; first.Servers == qn.Infinite {
		node.Kind = plotting.Delay
	}
	for _, line := range []func(qn.Station) string{s.serviceCaption, s.serversCaption} {
		if text := line(first); text != "" && !slices.ContainsFunc(members, func(m qn.Station) bool { return line(m) != text }) {
			node.Caption = append(node.Caption, text)
		}
	}
	if s.checked == nil || node.Kind == plotting.Delay {
		return
	}
	least, most := math.Inf(1), 0.0
	for _, m := range members {
		u, err := s.checked.Value(qn.Utilization, m.Name, "")
		if err != nil {
			return
		}
		least, most = min(least, u), max(most, u)
	}
	node.Tint = &plotting.Tint{Level: min(1, most), Label: fmt.Sprintf("%.0f%%", 100*most)}
	if math.Round(100*least) < math.Round(100*most) {
		node.Tint.Label = fmt.Sprintf("%.0f–%.0f%%", 100*least, 100*most)
	}
}

func (s *sketch) timeCaption(d dist.Distribution) string {
	mean := s.quantity(1).Format(d.Mean(), captionDigits)
	if family, _ := d.Family(); !d.IsExponential() {
		return mean + " " + family
	}
	return mean
}

func (s *sketch) serviceCaption(station qn.Station) string {
	if station.Demand != nil {
		return "D = " + byClassCaption(s.model.Classes, station.Demand, func(d float64) string { return s.quantity(1).Format(d, captionDigits) })
	}
	return "S = " + byClassCaption(s.model.Classes, station.Service, s.timeCaption)
}

// byClassCaption has room for a few classes' values, in the order in which the classes were declared.
func byClassCaption[T any](classes []qn.Class, values qn.ByClass[T], write func(T) string) string {
	const fewClasses = 3
	var parts []string
	for _, class := range append(slices.Clip(classes), qn.Class{}) {
		if value, ok := values[class.Name]; ok {
			parts = append(parts, write(value))
		}
	}
	if alike := slices.Compact(slices.Clone(parts)); len(alike) == 1 {
		return alike[0]
	} else if len(parts) > fewClasses {
		return "by class"
	}
	return strings.Join(parts, ", ")
}

func (s *sketch) serversCaption(station qn.Station) string {
	var parts []string
	add := func(applies bool, format string, args ...any) {
		if applies {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(station.Servers > 1, "%d servers", station.Servers)
	add(station.Discipline != "" && station.Discipline != qn.FCFS, "%s", station.Discipline)
	add(station.Capacity > 0, "K = %d", station.Capacity)
	add(station.Capacity > 0 && station.Blocks, "blocks")
	add(station.Batch > 1, "batch %d", station.Batch)
	add(station.Patience.Mean() > 0, "impatient")
	add(station.Speed != nil || station.SpeedAt != nil, "speed(n)")
	add(station.Visits != nil, "V = %s", byClassCaption(s.model.Classes, station.Visits, func(v float64) string { return s.quantity(0).Format(v, captionDigits) }))
	return strings.Join(parts, ", ")
}

func (s *sketch) arrivalsCaption(class qn.Class) []string {
	caption := []string{"λ = " + s.quantity(-1).Format(arrivalRate(&qn.Model{Classes: []qn.Class{class}}), captionDigits)}
	if class.RateAt != nil {
		caption[0] = "λ(n)"
	}
	if family, _ := class.Interarrival.Family(); !class.Interarrival.IsExponential() {
		caption = append(caption, family)
	}
	if class.Batch != nil {
		caption = append(caption, "in batches")
	}
	return caption
}
