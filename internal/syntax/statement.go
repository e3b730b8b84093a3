package syntax

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/spelling"
)

// statement = name "=" expr | keyword … | expr clauses
//
// No word is reserved: one that is given a value, or that an operator follows, is a parameter.
func (p *parser) statement() Statement {
	defer p.nest()()
	first, second := p.peek(), p.ahead(1)
	if first.kind == wordToken && second.is("=") {
		return p.assignment()
	}
	word := strings.ToLower(first.text)
	keyword, known := p.grammar.Keywords[word]
	if first.kind != wordToken || !known || second.kind == symbolToken && precedence[second.text] > 0 && !second.is("-") {
		p.failOnUnknownKeyword()
		return p.command(first.Span, "", p.grammar.Keywords[""])
	}
	p.take()
	p.example = keyword.Example
	switch keyword.Form {
	case DeclarationForm:
		return p.declaration(first.Span, word, keyword)
	case KendallForm:
		return p.kendall(first.Span, word, keyword)
	case ModelForm, UseForm:
		choice := &ModelChoice{Keyword: word, Name: p.plainName()}
		if keyword.Form == ModelForm && p.acceptWord("from") {
			choice.From = p.plainName()
		}
		choice.Span = p.since(first.Span)
		return choice
	case RouteForm:
		return p.route(first.Span)
	case ForForm:
		return p.loop(first.Span)
	case InteractForm:
		return p.interact(first.Span)
	case TopicForm:
		return p.topic(first.Span, word)
	}
	return p.command(first.Span, word, keyword)
}

// topic = keyword {token}, since what is asked about may be a phrase, such as Erlang C or M/M/1.
func (p *parser) topic(start Span, word string) Statement {
	command := &Command{Keyword: word}
	if p.peek().kind != endToken {
		first := p.take()
		topic := &String{first.Span, first.text}
		p.accept("=")
		for p.peek().kind != endToken {
			topic.Span = first.to(p.take().Span)
			topic.Value = topic.Text()
		}
		command.Args = []Expr{topic}
	}
	command.Span = p.since(start)
	return command
}

// failOnUnknownKeyword reports two names side by side, which no expression starts with.
func (p *parser) failOnUnknownKeyword() {
	first, second := p.peek(), p.ahead(1)
	if first.kind != wordToken || first.isWord("not") || second.kind != wordToken && second.kind != stringToken ||
		second.isWord("and") || second.isWord("or") || p.startsClause(1) || isUnit(second) {
		return
	}
	hint := " Type help for the list of statements."
	if nearest := spelling.NearestWord(first.text, slices.Sorted(maps.Keys(p.grammar.Keywords))); nearest != "" {
		hint = " Did you mean " + nearest + "?"
	}
	hint = cmp.Or(p.grammar.Advise(first.text+" "+second.text, ""), p.grammar.Advise(first.text, ""), hint)
	panic(first.Errorf("There is no statement %q.%s", first.text, hint))
}

func (p *parser) assignment() Statement {
	a := &Assignment{Binding: p.binding()}
	if p.startsClause(0) {
		panic(p.peek().Errorf("A parameter is one formula, and takes no clauses or options. Put them where the parameter is used, " +
			"and give each parameter a line of its own."))
	}
	a.Span = p.since(a.Key.Span)
	return a
}

// binding = word "=" expr
func (p *parser) binding() Binding {
	if p.peek().kind != wordToken || !p.ahead(1).is("=") {
		p.failExpecting("name=value")
	}
	key := p.take()
	p.take()
	return Binding{&Name{key.Span, key.text}, p.expr()}
}

// declaration = keyword name {[","] option}
func (p *parser) declaration(start Span, word string, keyword Keyword) Statement {
	if p.ahead(1).is("=") {
		panic(p.peek().Errorf("The name comes before the options, as in: %s", keyword.Example))
	}
	d := &Declaration{Keyword: word, Name: p.name()}
	if t := p.peek(); t.kind == wordToken && !p.ahead(1).is("=") && !slices.Contains(keyword.Options, strings.ToLower(t.text)) {
		hint := fmt.Sprintf(` A name with spaces must be in quotes, as in "%s %s".`, d.Name.Where().Text(), t.text)
		// Quotes would make "cpu ps" a name, and silently leave the discipline as it was.
		if advice := p.grammar.Advise(t.text, word); advice != "" {
			hint = advice + " Only if the word is part of the name, put that in quotes."
		}
		panic(t.Errorf("Expected an option, as key=value.%s", hint))
	}
	return p.withOptions(d, start, keyword)
}

func (p *parser) withOptions(d *Declaration, start Span, keyword Keyword) Statement {
	for p.accept(",") || p.peek().kind != endToken {
		d.Options = p.option(d.Options, d.Keyword, keyword)
	}
	d.Span = p.since(start)
	return d
}

// kendall = keyword primary "/" primary "/" primary ["/" primary ["/" primary]] {[","] option}
func (p *parser) kendall(start Span, word string, keyword Keyword) Statement {
	d := &Declaration{Keyword: word, Notation: []Expr{p.primary()}}
	for len(d.Notation) < 3 || len(d.Notation) < 5 && p.peek().is("/") {
		p.expect("/")
		d.Notation = append(d.Notation, p.primary())
	}
	return p.withOptions(d, start, keyword)
}

// setting reads key=value, where the value of a size may have a unit of length.
func (p *parser) setting() Binding {
	p.inSize = slices.Contains([]string{"width", "height", "fontsize"}, strings.ToLower(p.peek().text))
	b := p.binding()
	p.inSize = false
	return b
}

func (p *parser) option(options []Binding, word string, keyword Keyword) []Binding {
	option := p.setting()
	key := strings.ToLower(option.Key.Word)
	if spelled, isGreek := map[string]string{"λ": "lambda", "μ": "mu"}[key]; isGreek && keyword.Form == KendallForm {
		key = spelled
	}
	if !slices.Contains(keyword.Options, key) {
		hint := cmp.Or(p.grammar.Advise(option.Key.Word, word), spelling.WordHint(key, "options", keyword.Options))
		panic(option.Key.Errorf("%s has no option %q.%s", word, option.Key.Word, hint))
	}
	p.failOnPhrase(key, option.Value)
	if Find(options, key) != nil {
		panic(option.Key.Errorf("The option %s is given twice. Keep one.", key))
	}
	option.Key.Word = key
	return append(options, option)
}

// failOnPhrase reports a value of several words that the glossary knows, as in discipline=round robin.
func (p *parser) failOnPhrase(key string, value Expr) {
	const mostWords = 4
	for n := 0; n < mostWords && p.ahead(n).kind == wordToken && !p.startsClause(n); n++ {
		phrase := value.Where().to(p.ahead(n).Span)
		if advice := spelling.Advice(phrase.Text(), spelling.Place(key)); advice != "" {
			panic(phrase.Errorf("%s cannot be %q.%s", key, phrase.Text(), advice))
		}
	}
}

// plainName = word | string
func (p *parser) plainName() Expr {
	switch t := p.peek(); t.kind {
	case wordToken:
		return &Name{p.take().Span, t.text}
	case stringToken:
		if strings.TrimSpace(t.text) == "" {
			panic(t.Errorf("A name cannot be empty."))
		}
		return &String{p.take().Span, t.text}
	}
	p.failExpecting("a name (in quotes, unless it starts with a letter)")
	return nil
}

// name = plainName {"[" ("*" | expr {"," expr}) "]"}
func (p *parser) name() Expr {
	name := p.plainName()
	for p.peek().is("[") {
		name = p.index(name)
	}
	return name
}

// route = "route" stops "->" stops {"->" stops}, where stops = stop {"," stop}
func (p *parser) route(start Span) Statement {
	r := &Route{}
	for len(r.Stages) == 0 || p.accept("->") {
		stage := []Stop{p.stop(len(r.Stages) > 0)}
		for p.accept(",") {
			stage = append(stage, p.stop(len(r.Stages) > 0))
		}
		if last := stage[len(stage)-1]; len(r.Stages) > 0 && p.peek().is("->") && (len(stage) > 1 || last.Probability != nil) {
			panic(p.peek().Errorf("Only the last hop of a route may branch. Go on from %s in a route of its own.", last.Station.Where().Text()))
		}
		r.Stages = append(r.Stages, stage)
	}
	if len(r.Stages) < 2 {
		p.failExpecting(`"->"`)
	}
	r.Span = p.since(start)
	return r
}

// stop = name [":" name] [expr]
func (p *parser) stop(isDestination bool) Stop {
	s := Stop{Station: p.name()}
	if p.accept(":") {
		s.Class = p.name()
	}
	if t := p.peek(); isDestination && t.kind != endToken && !t.is(",") && !t.is("->") {
		if t.is("-") && t.tight {
			p.failExpecting("a probability")
		}
		s.Probability = p.expr()
	}
	s.Span = p.since(s.Station.Where())
	return s
}

// loop = "for" binding ":" statement
func (p *parser) loop(start Span) Statement {
	loop := &For{Binding: p.binding()}
	p.expect(":")
	repeatable := false
	switch body := p.statement().(type) {
	case *Declaration:
		loop.Body, repeatable = body, body.Notation == nil
	case *Route, *For:
		loop.Body, repeatable = body, true
	default:
		loop.Body = body
	}
	if !repeatable {
		panic(loop.Body.Where().Errorf("for repeats a declaration: a station, a class or a route. To repeat a measure, use sweep."))
	}
	loop.Span = p.since(start)
	return loop
}
