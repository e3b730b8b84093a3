package syntax

import (
	"cmp"
	"slices"
	"strings"
)

var clauseWords = []string{"over", "by", "with", "given", "where", "against", "vs"}

// startsClause reports whether the token that many ahead begins a clause or an option.
func (p *parser) startsClause(n int) bool {
	t := p.ahead(n)
	return t.kind == wordToken && (p.ahead(n+1).is("=") || slices.Contains(clauseWords, strings.ToLower(t.text)))
}

// command = [keyword] [expr {"," expr}] {[","] (clause | option)}
func (p *parser) command(start Span, word string, keyword Keyword) Statement {
	c := &Command{Keyword: word}
	if word == "" {
		c.Args = []Expr{p.expr()}
	}
	for more := word != ""; more && p.peek().kind != endToken && !p.startsClause(0); more = p.accept(",") {
		if len(c.Args) > 0 && p.peek().kind == stringToken && keyword.Message {
			break
		}
		c.Args = append(c.Args, p.expr())
		p.failOnDecimalComma()
	}
	var open *[]Binding // the clause that a further binding belongs to
	for p.accept(",") || p.peek().kind != endToken {
		switch t := p.peek(); {
		case t.kind == stringToken && c.Message == nil && keyword.Message:
			c.Message = &String{p.take().Span, t.text}
		case !p.startsClause(0):
			p.failExpecting("a clause such as with N=10, or the end of the statement")
		case !p.ahead(1).is("="):
			open = p.clause(c, keyword)
		case slices.Contains(keyword.Options, strings.ToLower(t.text)):
			p.optionAfter(open, c, keyword)
		case open != nil:
			p.addBinding(open)
		case slices.Contains(keyword.Clauses, "with"):
			c.Strays = append(c.Strays, p.setting())
		default:
			c.Options = p.option(c.Options, c.Keyword, keyword)
		}
	}
	c.Span = p.since(start)
	return c
}

// optionAfter reads an option, which might also carry on the clause before it. A list of methods does; for other names
// only the interpreter knows whether they are parameters.
func (p *parser) optionAfter(open *[]Binding, c *Command, keyword Keyword) {
	if open != nil && open != &c.With && p.peek().isWord("method") && p.ahead(2).is("[") {
		p.addBinding(open)
		return
	}
	c.Options = p.option(c.Options, c.Keyword, keyword)
	if open != nil {
		if c.Follows == nil {
			c.Follows = map[string]string{}
		}
		c.Follows[c.Options[len(c.Options)-1].Key.Word] = map[*[]Binding]string{&c.With: "with", &c.Over: "over", &c.By: "by"}[open]
	}
}

// clause = ("over" | "by" | "with") binding | "given" expr "=" expr | "where" expr {"," expr} | ("against" | "vs") expr
func (p *parser) clause(c *Command, keyword Keyword) (open *[]Binding) {
	t := p.take()
	word := strings.ToLower(t.text)
	if word == "vs" {
		word = "against"
	}
	if !slices.Contains(keyword.Clauses, word) {
		hint := ""
		if word == "over" || word == "by" {
			hint = " Use sweep for a table over a range, or plot for a chart."
		}
		panic(t.Errorf("%s takes no %q.%s", cmp.Or(c.Keyword, "An expression"), word, hint))
	}
	if word == "against" && c.Against != nil {
		panic(t.Errorf("A plot can be against only one measure."))
	} else if word == "against" {
		c.Against = p.expr()
		return nil
	}
	if word == "where" {
		p.conditions(c)
		return nil
	}
	if word == "given" {
		if c.Given != nil {
			panic(t.Errorf("Only one measurement can be given."))
		}
		p.example = "given utilization(cpu)=60%"
		measure := p.expr()
		p.expect("=")
		c.Given = &Binary{Op: "=", X: measure, Y: p.expr()}
		c.Given.Span = p.since(measure.Where())
		return nil
	}
	open = map[string]*[]Binding{"over": &c.Over, "by": &c.By, "with": &c.With}[word]
	p.addBinding(open)
	return open
}

func (p *parser) addBinding(to *[]Binding) {
	b := p.binding()
	if Find(*to, b.Key.Word) != nil {
		panic(b.Key.Errorf("%s is given twice. Keep one.", b.Key.Word))
	}
	*to = append(*to, b)
}

func (p *parser) conditions(c *Command) {
	for more := true; more; more = p.peek().is(",") && !p.startsClause(1) && p.accept(",") {
		condition := p.expr()
		if p.peek().is("=") {
			panic(p.peek().Errorf("To compare two values, write ==."))
		}
		if c.Condition != nil {
			condition = &Binary{p.since(c.Condition.Where()), "and", c.Condition, condition}
		}
		c.Condition = condition
	}
}

// interact = "interact" binding {[","] binding} ":" command
func (p *parser) interact(start Span) Statement {
	in := &Interact{}
	for more := true; more; more = p.accept(",") || p.ahead(1).is("=") {
		p.addBinding(&in.Sliders)
	}
	p.expect(":")
	body := p.statement()
	if in.Body, _ = body.(*Command); in.Body == nil {
		panic(body.Where().Errorf("Sliders run a command again, such as plot or solve, or show an expression."))
	}
	in.Span = p.since(start)
	return in
}
