package interp

import (
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn/dist"
)

// arguments hands out a distribution's arguments by name, and keeps the first complaint about them.
type arguments struct {
	call   *syntax.Call
	entry  *entry
	byName map[string]operand
	err    error
}

func readArgument[T any](a *arguments, name string, read func(operand) (T, error)) T {
	var v T
	x, ok := a.byName[name]
	switch {
	case a.err != nil:
	case !ok:
		a.err = a.call.Errorf("%s needs %s=. It is written %s.", a.entry.word, name, a.entry.usage)
	default:
		v, a.err = read(x)
	}
	return v
}

func (a *arguments) time(name string) float64  { return readArgument(a, name, operand.time) }
func (a *arguments) plain(name string) float64 { return readArgument(a, name, operand.plain) }

func (a *arguments) list(name string, read func(operand) (float64, error)) []float64 {
	return readArgument(a, name, func(x operand) ([]float64, error) { return x.numbers(read) })
}

func (s *scope) distribution(e *syntax.Call, entry *entry, locals *local) (value, error) {
	a := &arguments{call: e, entry: entry, byName: map[string]operand{}}
	if len(e.Args) > len(entry.arguments) || entry.word == "exp" && len(e.Args)+len(e.Named) != 1 {
		return value{}, wrongArguments(e, entry)
	}
	bindings := make([]syntax.Binding, 0, len(e.Args)+len(e.Named))
	for i, arg := range e.Args {
		bindings = append(bindings, syntax.Binding{Key: &syntax.Name{Span: arg.Where(), Word: entry.arguments[i]}, Value: arg})
	}
	v := value{kind: distributionKind, compound: &compound{}}
	for _, b := range append(bindings, e.Named...) {
		name := strings.ToLower(b.Key.Word)
		if !slices.Contains(entry.arguments, name) {
			return value{}, unknownArgument(b.Key, entry)
		}
		if _, twice := a.byName[name]; twice {
			return value{}, b.Key.Errorf("%s is given twice. Keep one.", name)
		}
		if word := plainName(b.Value); entry.word == "empirical" && word != "" && !s.isParameter(word) && locals.find(word) == nil {
			b.Value = &syntax.String{Span: b.Value.Where(), Value: word} // a column or a unit needs no quotes
		}
		x, err := s.operand(b.Value, locals, "The "+name+" of "+entry.word)
		if err != nil {
			return value{}, err
		}
		if a.byName[name] = x; x.hasUnit() {
			v.TimePower = 1
		}
	}
	if entry.word == "empirical" {
		return s.empirical(a)
	}
	v.distribution = a.build()
	return v, a.err
}

func (a *arguments) build() dist.Distribution {
	switch a.entry.word {
	case "det":
		return dist.Deterministic(a.time("t"))
	case "uniform":
		return dist.Uniform(a.time("a"), a.time("b"))
	case "erlang":
		return dist.Erlang(readArgument(a, "k", func(x operand) (int, error) { return x.count(1) }), a.time("mean"))
	case "hyperexp":
		return dist.Hyperexponential(a.time("mean"), a.plain("scv"))
	case "cox":
		return dist.Coxian(a.list("means", operand.time), a.list("continue", operand.plain))
	case "gamma":
		return dist.Gamma(a.time("mean"), a.plain("scv"))
	case "lognormal":
		return dist.Lognormal(a.time("mean"), a.plain("scv"))
	case "weibull":
		return dist.Weibull(a.time("mean"), a.plain("shape"))
	case "pareto":
		return dist.Pareto(a.time("mean"), a.plain("shape"))
	case "general":
		return dist.General(a.time("mean"), a.plain("scv"))
	}
	return a.exponential()
}

// exponential lets the unit of an unnamed argument say whether it is the mean or the rate.
func (a *arguments) exponential() dist.Distribution {
	if x := a.byName["mean"]; len(a.call.Args) == 1 && x.TimePower == -1 {
		a.byName["rate"] = x
	} else if len(a.call.Args) == 1 && !x.hasUnit() {
		written := x.span.Text()
		a.err = a.call.Errorf("Is %s the mean or the rate? Write exp(mean=%s) or exp(rate=%s). For the power of e, write e^(%s).", written, written, written, written)
	}
	if _, byRate := a.byName["rate"]; byRate {
		return dist.Exponential(1 / readArgument(a, "rate", operand.rate))
	}
	return dist.Exponential(a.time("mean"))
}
