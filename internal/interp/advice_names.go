package interp

// The error for a bare name that has no value. What it may have meant depends on where it stands.

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/internal/units"
)

var (
	kendallNotation = regexp.MustCompile(`^(M|D|G|GI|E[0-9k]+)/(M|D|G|GI|E[0-9k]+)(/[\w∞]+)+`)
	// A unit is looked for after 5/ and 5*. A single letter there is more likely a parameter, except in a rate.
	beforeUnit       = regexp.MustCompile(`[/*]\s*$`)
	beforeUnitLetter = regexp.MustCompile(`\d\s*/\s*$`)
	afterKeyword     = regexp.MustCompile(`^\s*($|\pL)`)
)

func (s *scope) unknownName(name *syntax.Name) error {
	word := name.Word
	if word == timeName && s.building && s.isClock() {
		return variesWithTime(name.Span)
	}
	stations, classes := s.model.names()
	if slices.Contains(stations, word) || slices.Contains(classes, word) {
		return name.Errorf("%s is a station or class, not a value. Ask for a measure of it, such as jobs(%[1]s).", word)
	}
	if e := lookUpWord(word, functionEntry, distributionEntry); e != nil {
		return name.Errorf("%s needs arguments: %s.", word, e.usage)
	}
	// A parameter that is being worked out cannot stand in its own formula.
	own := slices.DeleteFunc(slices.Sorted(maps.Keys(s.session.parameters)), func(parameter string) bool {
		return slices.Contains(s.pending, parameter)
	})
	if advice := s.meaningOfName(name); advice != "" {
		ending := " If it is a parameter of yours, give it a value."
		if nearest := spelling.Nearest(word, own); nearest != "" {
			ending = " You also have a parameter " + nearest + "."
		}
		return name.Errorf("There is no parameter %q.%s%s", word, advice, ending)
	}
	var builtIn []string
	if !s.building {
		builtIn = words(measureEntry)
	}
	if s.standsAsKeyword(name) {
		builtIn = append(builtIn, words(statementEntry)...)
	}
	nearest := spelling.Nearest(word, slices.Concat(own, builtIn))
	if nearest != "" && (slices.Contains(own, nearest) || spelling.NearestWord(word, builtIn) == nearest) {
		return name.Errorf("There is no parameter, measure or command %q.%s", word, didYouMean(nearest))
	}
	return name.Errorf("There is no parameter %q. Give it a value, as in %s = 10.", word, word)
}

// meaningOfName tries the places that a bare name can be in. Within a model it is no measure, and a word such as
// timeout or rho is most likely a parameter that has no value yet.
func (s *scope) meaningOfName(name *syntax.Name) string {
	word := name.Word
	before, within, after := name.InLine()
	notation := kendallNotation.FindString(within + after)
	_, isUnit := units.Seconds(word)
	unitAdvice := spelling.Advice(word, spelling.Unit)
	isLong := len(word) > 1
	switch {
	case notation != "":
		return fmt.Sprintf(" Kendall's notation needs its keyword: `kendall %s lambda=RATE mu=RATE`.", notation)
	case unitAdvice != "" && (beforeUnitLetter.MatchString(before) || isLong && beforeUnit.MatchString(before)):
		return unitAdvice
	case isUnit && isLong:
		return fmt.Sprintf(" As a unit it follows a number, as in `2%s` and `5/%s`.", word, word)
	case s.building:
		return spelling.Advice(word, spelling.Constant, spelling.Distribution)
	}
	places := []spelling.Place{spelling.Measure, spelling.Constant, spelling.Distribution, spelling.Function}
	if s.standsAsKeyword(name) {
		places = append(places, spelling.Statement)
	}
	return meaning(word, places...)
}

// standsAsKeyword reports whether a name starts the statement, and no operator follows it.
func (s *scope) standsAsKeyword(name *syntax.Name) bool {
	if name.Source != s.statement.Source || name.Start != s.statement.Start {
		return false
	}
	return afterKeyword.MatchString(strings.TrimPrefix(s.statement.Text(), name.Text()))
}

// undefinedFirstName returns the name that a bare expression starts with, if that has no value.
func (c *command) undefinedFirstName() *syntax.Name {
	if c.Keyword != "" {
		return nil
	}
	e := c.Args[0]
	for binary, ok := e.(*syntax.Binary); ok; binary, ok = e.(*syntax.Binary) {
		e = binary.X
	}
	name, ok := e.(*syntax.Name)
	if !ok || c.isParameter(name.Word) || isBuiltIn(name.Word) {
		return nil
	}
	isSet := func(b syntax.Binding) bool { return b.Key.Word == name.Word }
	isAlone := c.standsAsKeyword(name) || kendallNotation.MatchString(c.Text())
	if !isAlone || slices.ContainsFunc(slices.Concat(c.With, c.Strays), isSet) {
		return nil
	}
	return name
}
