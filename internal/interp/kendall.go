package interp

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
	"github.com/qnkernel/qnkernel/qn/dist"
)

var kendallLetter = regexp.MustCompile(`^(?i:M|D|G|GI|E([1-9][0-9]{0,5}|k))$`)

// declareKendall replaces the model by the station and the class that the notation stands for. Each keeps its letter
// as its Notation.
func (m *model) declareKendall(d *syntax.Declaration) error {
	for _, letter := range d.Notation[:2] {
		if !kendallLetter.MatchString(plainName(letter)) {
			written := letter.Where().Text()
			hint := cmp.Or(spelling.Advice(written, spelling.Letter, spelling.Anywhere),
				" Use M, D, E3 (Erlang, with any number of stages), or G with a distribution.")
			return letter.Where().Errorf("%s is not a Kendall letter.%s", written, hint)
		}
	}
	station := &syntax.Declaration{Span: d.Span, Keyword: "queue", Name: &syntax.String{Span: d.Span, Value: "q"}, Notation: d.Notation[1:2]}
	class := &syntax.Declaration{Span: d.Span, Keyword: d.Keyword, Name: &syntax.String{Span: d.Span, Value: "customers"}, Notation: d.Notation[:1]}
	add := func(to *syntax.Declaration, key string, value syntax.Expr) {
		if value != nil {
			to.Options = append(to.Options, syntax.Binding{Key: &syntax.Name{Span: value.Where(), Word: key}, Value: value})
		}
	}
	for to, keys := range map[*syntax.Declaration][2]string{station: {"mu", "service"}, class: {"lambda", "interarrival"}} {
		add(to, "rate", syntax.Find(d.Options, keys[0]))
		add(to, keys[1], syntax.Find(d.Options, keys[1]))
	}
	if len(class.Options) != 1 || len(station.Options) != 1 {
		return d.Errorf("kendall needs one of lambda= and interarrival=, and one of mu= and service=.")
	}
	for i, size := range d.Notation[2:] {
		add([]*syntax.Declaration{station, station, class}[i], []string{"servers", "capacity", "population"}[i], size)
	}
	clear(m.declarations)
	return cmp.Or(m.declare(station), m.declare(class))
}

// kendallSource reads the arrivals. With a finite number of sources, each one's time to its next arrival is its think time.
func (o *options) kendallSource(c *qn.Class) {
	sources := option(o, "population", orInfinite(-1, atLeast(0)))
	finite := syntax.Find(o.Options, "population") != nil && sources >= 0
	isPoisson := strings.EqualFold(plainName(o.Notation[0]), "M")
	if c.Kind = qn.Open; isPoisson && !finite {
		if c.RateAt = o.curve("rate", 0, operand.rate); c.RateAt != nil {
			return
		}
	}
	between := option(o, "interarrival", positiveTime)
	if syntax.Find(o.Options, "rate") != nil {
		c.Rate = option(o, "rate", func(x operand) (float64, error) {
			o.built.ratesPer = x.Per
			if x.isNumber() && x.number == 0 && (finite || !isPoisson) {
				return 0, undefined(x.span, "lambda must be more than 0.")
			}
			return x.rate()
		})
		if isPoisson && !finite {
			return
		}
		between, c.Rate = dist.Exponential(1/c.Rate), 0
	}
	if between = o.lettered(between, "interarrival", finite); finite {
		c.Kind, c.Population, c.Think = qn.Closed, sources, between
	} else {
		c.Interarrival = between
	}
}

// lettered gives a time the shape that its Kendall letter says, or checks that it has it. The letter G needs a
// distribution, unless the queue's means are insensitive to it. Its shape then stays unknown, so that whatever does
// depend on it is not called exact.
func (o *options) lettered(d dist.Distribution, key string, insensitive bool) dist.Distribution {
	if o.err != nil || d.Err() != nil {
		return d
	}
	isDistribution := func(x operand) (bool, error) {
		if x.kind != distributionKind && !x.isNumber() {
			return false, x.mustBe("one value, since kendall has one class")
		}
		return x.kind == distributionKind, nil
	}
	option(o, "rate", isDistribution)
	explicit := option(o, key, isDistribution)
	if o.err != nil {
		return d
	}
	letter, span := strings.ToUpper(plainName(o.Notation[0])), o.Notation[0].Where()
	want := dist.Exponential(d.Mean())
	switch {
	case letter[0] == 'G' && explicit:
		return d
	case letter[0] == 'G':
		if !insensitive {
			o.err = span.Errorf("%s needs a distribution, because a mean is not enough here. Write, for example, %s=general(mean=%.6g, scv=2).", letter, key, d.Mean())
		}
		return dist.General(d.Mean(), 1)
	case letter == "D":
		want = dist.Deterministic(d.Mean())
	case letter == "EK" && explicit:
		if want = dist.Erlang(int(max(1, min(1e9, math.Round(1/d.SCV())))), d.Mean()); !sameShape(d, want) {
			o.err = span.Errorf("%s means an Erlang distribution, but %s= is %v. Write G for any distribution.", span.Text(), key, d)
			return d
		}
	case letter == "EK":
		x, err := o.operand(&syntax.Name{Span: span, Word: "k"}, nil, "The number of stages, k,")
		stages, wrong := x.count(1)
		want, o.err = dist.Erlang(stages, d.Mean()), cmp.Or(err, wrong)
	case letter[0] == 'E':
		stages, _ := strconv.Atoi(letter[1:])
		want = dist.Erlang(stages, d.Mean())
	}
	if explicit && !sameShape(d, want) {
		o.err = span.Errorf("%s means %v, but %s= is %v. Write G for any distribution.", span.Text(), want, key, d)
	}
	return want
}

// sameShape reports whether a distribution is, under whichever name, the exponential, constant or Erlang one wanted.
func sameShape(d, want dist.Distribution) bool {
	family, _ := d.Family()
	alike := d.IsExponential() || d.SCV() == 0 || family == "erlang" || family == "gamma"
	return d.Mean() == 0 || alike && math.Abs(d.SCV()-want.SCV()) <= 1e-12*want.SCV()
}
