package interp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// preferParameters takes the limit in "with N=5, limit=2" as a parameter, if the model has one of that name.
func (c *command) preferParameters() {
	if c.Follows == nil {
		return
	}
	reached, statement := c.reach(c.model.mentions()), *c.Command
	statement.Options = slices.DeleteFunc(slices.Clone(c.Options), func(b syntax.Binding) bool {
		clause := map[string]*[]syntax.Binding{"with": &statement.With, "over": &statement.Over, "by": &statement.By}[c.Follows[b.Key.Word]]
		written := b.Key.Text()
		if clause == nil || !reached[written] || !c.isParameter(written) || plainName(b.Value) == written {
			return false
		}
		*clause = append(slices.Clip(*clause), syntax.Binding{Key: &syntax.Name{Span: b.Key.Span, Word: written}, Value: b.Value})
		return true
	})
	c.Command = &statement
}

func (c *command) applyClauses() error {
	c.preferParameters()
	if len(c.Strays) > 0 {
		return c.unknownOption(c.Strays[0])
	}
	for _, b := range c.With {
		reached := c.reach(mentions(b.Value))
		outside := reached[b.Key.Word] || c.measures(reached)
		c.overrides = &override{name: b.Key.Word, formula: b.Value, outside: outside, next: c.overrides}
	}
	if e := syntax.Find(c.Options, "method"); e != nil {
		word, err := c.choice(e, nil, "method", methodWords())
		if err != nil {
			return err
		}
		if c.options.Method = qn.Method(word); c.given != nil && c.options.Method != qn.Auto {
			return e.Where().Errorf("given uses flow balance alone, so it takes no method. Remove one or the other.")
		}
	}
	if c.Keyword == "simulate" {
		c.options.Method = qn.Simulate
	}
	key := []string{c.model.name}
	for _, b := range c.With {
		key = append(key, b.Key.Word, b.Value.Where().Text())
	}
	key = append(key, howSolved, string(c.options.Method))
	for _, b := range c.Options {
		if b.Key.Word != "method" && slices.Contains(solveOptions, b.Key.Word) {
			c.request, key = append(c.request, b), append(key, b.Key.Word, b.Value.Where().Text())
		}
	}
	if c.given != nil {
		key = append(key, c.given.Text())
	}
	if c.sliders == nil {
		c.cacheKey = strings.Join(key, "\x00")
	}
	return c.checkVaried()
}

// checkVaried catches a with, over or by whose name changes nothing, which would otherwise give a plausible, wrong answer.
func (c *command) checkVaried() error {
	varied := c.varied()
	if len(varied) == 0 {
		return nil
	}
	reached := c.namesInUse()
	for i, b := range varied {
		switch name := b.Key.Word; {
		case slices.ContainsFunc(varied[:i], func(earlier syntax.Binding) bool { return earlier.Key.Word == name }):
			return b.Key.Errorf("%s is given twice. Keep one.", name)
		case i >= len(c.With) && (isSpecialVariable(b, "method") || isSpecialVariable(b, "model")), reached[name]:
		case name == timeName && c.given == nil && c.Keyword != "bounds":
		case c.session.parameters[name] != nil:
			c.notes = append(c.notes, fmt.Sprintf("Nothing here depends on %s.", name))
		default:
			return c.unknownVaried(b)
		}
	}
	return nil
}

func (c *command) varied() []syntax.Binding { return slices.Concat(c.With, c.Over, c.By, c.sliders) }

// namesInUse returns the names that the statement and its models depend on.
func (c *command) namesInUse() map[string]bool {
	names := c.model.mentions()
	variesModel := func(b syntax.Binding) bool { return isSpecialVariable(b, "model") }
	if c.Keyword == "compare" || slices.ContainsFunc(c.varied(), variesModel) {
		for _, m := range c.session.models {
			names = append(names, m.mentions()...)
		}
	}
	exprs := append(slices.Clone(c.Args), c.Against, c.Condition)
	for _, b := range slices.Concat(c.Over, c.By, c.Options) {
		exprs = append(exprs, b.Value)
	}
	if c.Given != nil {
		exprs = append(exprs, c.Given)
	}
	for _, e := range exprs {
		names = append(names, mentions(e)...)
	}
	return c.reach(names)
}
