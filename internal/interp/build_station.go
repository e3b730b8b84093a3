package interp

import (
	"slices"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

var disciplines = qn.Disciplines()

func (b *builder) station(o *options) (qn.Station, error) {
	o.oneOf("service", "rate", "demand")
	s := qn.Station{
		Name:       o.owner,
		Service:    option(o, "service", byName(operand.asDistribution)),
		Demand:     option(o, "demand", byName(operand.time)),
		Visits:     option(o, "visits", byName(operand.plain)),
		Servers:    option(o, "servers", orInfinite(qn.Infinite, atLeast(1))),
		Discipline: qn.Discipline(o.word("discipline", disciplines...)),
		Capacity:   option(o, "capacity", orInfinite(0, atLeast(1))),
		Blocks:     o.word("full", "drop", "block") == "block",
		Patience:   option(o, "patience", orInfinite(dist.Distribution{}, positiveTime)),
		Batch:      option(o, "batch", atLeast(1)),
		SpeedAt:    o.curve("speed", 1, operand.plain),
	}
	if s.Service == nil {
		s.Service = option(o, "rate", byName(serviceRate))
	}
	if s.SpeedAt == nil {
		s.Speed = option(o, "speed", speeds)
	}
	if o.Notation != nil && o.err == nil {
		insensitive := s.Servers == qn.Infinite || s.Capacity == s.Servers
		s.Service = qn.All(o.lettered(s.Service[""], "service", insensitive))
	}
	if o.Keyword == "delay" {
		s.Servers = qn.Infinite
	}
	b.built.defaults.addStation(o, s)
	return s, o.err
}

func serviceRate(x operand) (dist.Distribution, error) {
	rate, err := x.rate()
	if err == nil && rate == 0 {
		err = undefined(x.span, "%s is 0, so no job would ever leave. Give it a positive rate.", x.role)
	} else if err == nil && rate < 0 {
		err = x.mustBe("positive")
	}
	return dist.Exponential(1 / rate), err
}

func positiveTime(x operand) (dist.Distribution, error) {
	d, err := x.asDistribution()
	if err == nil && d.Err() == nil && d.Mean() == 0 {
		err = undefined(x.span, "%s must be more than 0.", x.role)
	}
	return d, err
}

func speeds(x operand) ([]float64, error) {
	if x.kind == listKind {
		return x.numbers(operand.plain)
	}
	speed, err := x.withPower(0, "a list of numbers, or a formula in n")
	return []float64{speed}, err
}

func (b *builder) class(o *options) (qn.Class, error) {
	c := qn.Class{Name: o.owner}
	switch o.Keyword {
	case "class":
		c.Kind = qn.Switched
	case "open":
		o.oneOf("rate", "interarrival")
		c.Kind = qn.Open
		c.Interarrival, c.Batch = option(o, "interarrival", positiveTime), option(o, "batch", batchSizes)
		if o.isPlainTime("interarrival") {
			b.built.defaults.plainArrivals = append(b.built.defaults.plainArrivals, c.Name)
		}
		if c.RateAt = o.curve("rate", 0, operand.rate); c.RateAt == nil {
			rates := option(o, "rate", byName(func(x operand) (float64, error) {
				b.built.ratesPer = x.Per
				return x.rate()
			}))
			if rate, single := rates[""]; single {
				c.Rate = rate
			} else {
				c.Sources = rates
			}
		}
	case "kendall":
		o.kendallSource(&c)
	case "closed":
		o.oneOf("population")
		c.Kind = qn.Closed
		c.Population, c.Think = option(o, "population", atLeast(0)), option(o, "think", operand.asDistribution)
	default:
		return c, o.Errorf("A model cannot be built with %s, which declares neither a station nor a class.", o.Keyword)
	}
	c.Priority = option(o, "priority", atLeast(1))
	if start := syntax.Find(o.Options, "at"); start != nil && o.err == nil {
		c.At, o.err = b.name(start, o.locals)
	}
	return c, o.err
}

func batchSizes(x operand) ([]float64, error) {
	if x.kind == listKind {
		return x.numbers(operand.plain)
	}
	size, err := x.count(1)
	if err == nil && size > mostItems {
		err = x.mustBe("no larger than 1000000")
	}
	if err != nil {
		return nil, err
	}
	return append(slices.Repeat([]float64{0}, size-1), 1), nil
}
