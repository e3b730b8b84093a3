package interp

import (
	"math"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
)

// elementary holds the functions of one number.
var elementary = map[string]func(float64) float64{
	"sqrt": math.Sqrt, "ln": math.Log, "log10": math.Log10, "abs": math.Abs,
	"floor": func(x float64) float64 { return math.Floor(nearWhole(x)) },
	"ceil":  func(x float64) float64 { return math.Ceil(nearWhole(x)) },
}

// nearWhole removes the rounding that would make ceil(0.1*30) come to 4.
func nearWhole(x float64) float64 {
	if whole := math.Round(x); math.Abs(x-whole) <= 1e-14*math.Abs(x) {
		return whole
	}
	return x
}

func modulo(x, y float64) float64 { return x - y*math.Floor(x/y) }

func (s *scope) call(e *syntax.Call, locals *local) (value, error) {
	word := strings.ToLower(e.Function.Word)
	entry := lookUpWord(word, measureEntry, functionEntry, distributionEntry)
	switch {
	case entry == nil && s.isParameter(e.Function.Word):
		return value{}, e.Function.Errorf("%s is a parameter, not a function. To multiply, write *; for an item of a list, [ ].", e.Function.Word)
	case entry == nil:
		return value{}, s.unknownFunction(e.Function)
	case entry.kind == distributionEntry:
		return s.distribution(e, entry, locals)
	case e.Named != nil:
		return value{}, e.Named[0].Key.Errorf("%s takes no named arguments. It is written %s, and to compare two values, write ==.", word, entry.usage)
	case entry.kind == measureEntry:
		return s.measure(e, locals)
	}
	args := make([]operand, len(e.Args))
	for i, arg := range e.Args {
		var err error
		if args[i], err = s.operand(arg, locals, "The argument of "+word); err != nil {
			return value{}, err
		}
	}
	switch {
	case elementary[word] != nil && len(args) == 1:
		return s.each(args[0], func(x operand) (value, error) { return applyElementary(word, x) })
	case word == "mod" && len(args) == 2:
		return fold(e, args, modulo)
	case word == "min" && len(args) > 0:
		return fold(e, flatten(args), math.Min)
	case word == "sum" && len(args) > 0:
		return fold(e, flatten(args), func(x, y float64) float64 { return x + y })
	case word == "max" && len(args) > 0:
		return fold(e, flatten(args), math.Max)
	}
	return value{}, wrongArguments(e, entry)
}

func wrongArguments(e *syntax.Call, entry *entry) error {
	for i := 1; i < len(e.Args); i++ {
		_, first := e.Args[i-1].(*syntax.Number)
		if next := e.Args[i].Where(); first && next.Start == e.Args[i-1].Where().End+1 && next.Text()[0] <= '9' {
			return e.Errorf("%s is written %s. If that is a decimal comma, write it as a point.", entry.word, entry.usage)
		}
	}
	return e.Errorf("%s is written %s.", entry.word, entry.usage)
}

func applyElementary(word string, x operand) (value, error) {
	if !x.isNumber() {
		return value{}, x.mustBe("a number")
	}
	result := x.mapped(elementary[word])
	result.Quantity = report.Quantity{}
	switch word {
	case "sqrt":
		result.TimePower = x.TimePower / 2
	case "abs", "floor", "ceil":
		result.Quantity = x.Quantity
	}
	if math.IsNaN(result.number) || math.IsInf(result.number, -1) && x.number == 0 {
		return value{}, undefined(x.span, "%s of %v has no value.", word, x.value)
	}
	return result, nil
}

func flatten(args []operand) []operand {
	var flat []operand
	for _, arg := range args {
		if !arg.hasItems() {
			flat = append(flat, arg)
			continue
		}
		for i := range arg.items {
			flat = append(flat, arg.item(i))
		}
	}
	return flat
}

func fold(e *syntax.Call, args []operand, step func(x, y float64) float64) (value, error) {
	if len(args) == 0 {
		return value{}, undefined(e.Span, "%s of an empty list has no value.", e.Function.Word)
	}
	result := value{number: args[0].number, Quantity: args[0].Quantity, simulated: args[0].simulated}
	for i, arg := range args {
		if !arg.isNumber() {
			return value{}, arg.mustBe("a number")
		}
		unit, err := commonUnit(result, arg.value, e.Span)
		if err != nil {
			return value{}, err
		}
		if unit.Share = result.Share && arg.Share; i > 0 {
			result = value{number: step(result.number, arg.number), Quantity: unit.Quantity, simulated: carry(step, result, arg.value)}
		}
	}
	if math.IsNaN(result.number) {
		return value{}, undefined(e.Span, "%s has no value here.", e.Text())
	}
	return result, nil
}
