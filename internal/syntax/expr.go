package syntax

import (
	"strings"
	"unicode/utf8"

	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/units"
)

const (
	notLevel        = 3
	comparisonLevel = 4
	signLevel       = 7
)

var precedence = map[string]int{
	"or": 1, "and": 2,
	"<": 4, "<=": 4, ">": 4, ">=": 4, "==": 4, "!=": 4, "~": 4,
	"+": 5, "-": 5, "*": 6, "/": 6, "^": 8,
}

// expr = binary [".." binary ["step" binary | "points" binary]]
func (p *parser) expr() Expr {
	from := p.binary(1)
	if !p.accept("..") {
		return from
	}
	r := &Range{From: from, To: p.binary(1)}
	if p.acceptWord("step") {
		r.Step = p.binary(1)
	} else if p.acceptWord("points") {
		r.Points = p.binary(1)
	}
	r.Span = p.since(from.Where())
	return r
}

func (p *parser) operator() (op string, level int) {
	if t := p.peek(); t.kind == symbolToken || t.isWord("and") || t.isWord("or") {
		op = strings.ToLower(t.text)
	}
	return op, precedence[op]
}

// binary = unary {operator binary}, by precedence. ^ groups to the right, and a < b < c means a < b and b < c.
func (p *parser) binary(lowest int) Expr {
	defer p.nest()()
	x := p.unary()
	var compared Expr   // the right side of the comparison just read
	holdsChain := false // within compared
	for {
		op, level := p.operator()
		if level < lowest {
			return x
		}
		p.take()
		right := level + 1
		if op == "^" {
			right = signLevel
		}
		chains := p.chains
		y := p.binary(right)
		chainsWithin := p.chains > chains
		if level == comparisonLevel && compared != nil {
			if p.chains++; holdsChain { // the middle is evaluated twice, which would double at each level
				panic(compared.Where().Errorf("The middle of a < b < c cannot hold another such chain. Make it a parameter."))
			}
			second := p.operation(op, compared, y)
			x = &Binary{p.since(x.Where()), "and", x, second}
		} else {
			x = p.operation(op, x, y)
		}
		if compared = nil; level == comparisonLevel {
			compared, holdsChain = y, chainsWithin
		}
	}
}

// operation joins two operands. After ~ there may be ["within" binary].
func (p *parser) operation(op string, x, y Expr) Expr {
	if op != "~" {
		return &Binary{p.since(x.Where()), op, x, y}
	}
	near := &Near{X: x, Y: y}
	if p.acceptWord("within") {
		near.Within = p.binary(comparisonLevel + 1)
	}
	near.Span = p.since(x.Where())
	return near
}

// unary = ("-" | "+" | "not") binary | postfix
func (p *parser) unary() Expr {
	t, level := p.peek(), signLevel
	if t.isWord("not") {
		level = notLevel
	} else if !t.is("-") && !t.is("+") {
		return p.postfix()
	}
	p.take()
	x := p.binary(level)
	return &Unary{p.since(t.Span), strings.ToLower(t.text), x}
}

func isUnit(t token) bool {
	_, ok := units.Seconds(t.text)
	return ok && t.kind == wordToken
}

// postfix = primary {"[" … "]"} ["%" | unit]
func (p *parser) postfix() Expr {
	x := p.primary()
	for p.peek().is("[") {
		x = p.index(x)
	}
	_, isNumber := x.(*Number)
	switch t := p.peek(); {
	case p.accept("%"):
		return &Unary{p.since(x.Where()), "%", x}
	case isUnit(t) && !p.ahead(1).is("=") && !p.ahead(1).is("("):
		p.take()
		return &WithUnit{p.since(x.Where()), x, t.text}
	case p.inSize && t.kind == wordToken && units.Points[strings.ToLower(t.text)] > 0 && !p.ahead(1).is("="):
		p.take()
		return &WithUnit{p.since(x.Where()), x, strings.ToLower(t.text)}
	case p.inSize && isNumber && t.kind == wordToken && t.tight:
		panic(t.Errorf("%q is not a unit of length. Sizes take mm, cm, in and pt.", t.text))
	case t.kind == wordToken && (isNumber && t.tight || !p.ahead(1).is("=")):
		p.failOnUnit(x, isNumber && t.tight)
	}
	return x
}

// failOnUnit reports the word after x if it is a unit elsewhere, or if it is attached and so can be nothing else.
func (p *parser) failOnUnit(x Expr, isAttached bool) {
	t := p.peek()
	advice := spelling.Advice(t.text, spelling.Unit)
	product := x.Where().Text() + "*" + t.text
	switch {
	case advice != "" && utf8.RuneCountInString(t.text) == 1:
		panic(t.Errorf("%q is not a unit.%s If %s is your parameter, write %s.", t.text, advice, t.text, product))
	case advice != "":
		panic(t.Errorf("%q is not a unit.%s", t.text, advice))
	case isAttached:
		known := spelling.List(units.Names, "and")
		panic(t.Errorf("%q is not a unit. The units are %s; to multiply, write %s.", t.text, known, product))
	}
}

// primary = number | string | word ["(" arguments ")"] | "(" expr ")" | list | map
func (p *parser) primary() Expr {
	switch t := p.peek(); {
	case t.kind == numberToken:
		return &Number{p.take().Span, t.number}
	case t.kind == stringToken:
		return &String{p.take().Span, t.text}
	case t.kind == wordToken:
		name := &Name{p.take().Span, t.text}
		if p.accept("(") {
			return p.call(name)
		}
		return name
	case p.accept("("):
		x := p.expr()
		p.close(")")
		return &Paren{p.since(t.Span), x}
	case p.accept("["):
		list := &List{}
		p.sequence("]", func() { list.Items = append(list.Items, p.expr()) })
		list.Span = p.since(t.Span)
		return list
	case p.accept("{"):
		m := &Map{}
		p.sequence("}", func() {
			m.Keys = append(m.Keys, p.name())
			p.expect(":")
			m.Values = append(m.Values, p.expr())
		})
		m.Span = p.since(t.Span)
		return m
	}
	p.failExpecting("a value")
	return nil
}

// sequence reads items separated by commas, up to a closing bracket. A comma may follow the last.
func (p *parser) sequence(closer string, item func()) {
	for !p.peek().is(closer) {
		if item(); !p.accept(",") {
			break
		}
	}
	p.close(closer)
}

func (p *parser) close(closer string) {
	if t := p.peek(); t.is("=") {
		panic(t.Errorf("To compare two values, write ==."))
	}
	p.expect(closer)
}

// arguments = {expr ","} {binding [","]}
func (p *parser) call(function *Name) Expr {
	c := &Call{Function: function}
	startsBinding := func() bool { return p.peek().kind == wordToken && p.ahead(1).is("=") }
	p.sequence(")", func() {
		if !startsBinding() && c.Named == nil {
			c.Args = append(c.Args, p.expr())
			return
		}
		for p.addBinding(&c.Named); startsBinding(); {
			p.addBinding(&c.Named)
		}
	})
	c.Span = p.since(function.Span)
	return c
}

// index = "[" ("*" | expr {"," expr}) "]"
func (p *parser) index(x Expr) Expr {
	p.take()
	index := &Index{X: x}
	for more := !p.accept("*"); more; more = p.accept(",") {
		index.Indexes = append(index.Indexes, p.expr())
	}
	p.close("]")
	index.Span = p.since(x.Where())
	return index
}
