package interp

// The errors for words that cannot stand where they are. Following one must never give another model or measure than
// the user meant. So a word that has a meaning, in the glossary or elsewhere in the language, is told what it is, and
// only a word that has none is taken for a slip.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/internal/units"
)

// meaning returns sentences about a word that is out of place, or "" for one that neither the language nor the field
// has. Disciplines and methods are tried in every place, since their advice names the option that takes them.
func meaning(word string, places ...spelling.Place) string {
	return cmp.Or(
		spelling.Advice(word, places...),
		roleOf(word),
		spelling.Advice(word, spelling.Anywhere, spelling.Discipline, spelling.Method),
	)
}

// roleOf returns a sentence that says what a word is in the language, or "".
func roleOf(word string) string {
	word = strings.ToLower(word)
	if slices.Contains(disciplines, word) && word != "priority" {
		return fmt.Sprintf(" It is a discipline, as in `discipline=%s`.", word)
	}
	e := lookUpWord(word, entryKinds...)
	switch {
	case e == nil:
		return ""
	case e.kind == methodEntry:
		return fmt.Sprintf(" It is a method, as in `method=%s`.", word)
	case e.kind != optionEntry:
		example, _, _ := strings.Cut(cmp.Or(e.example, e.usage), "\n")
		return fmt.Sprintf(" It is a %s, as in `%s`.", e.kind, example)
	}
	var owners []string
	for _, statement := range vocabulary() {
		if slices.Contains(statement.options, word) {
			owners = append(owners, statement.word)
		}
	}
	return fmt.Sprintf(" It is an option of %s.", spelling.List(owners, "and"))
}

// adviseParser is the Advise of [syntax.Grammar].
func adviseParser(word, keyword string) string {
	switch keyword {
	case "":
		return meaning(word, spelling.Statement, spelling.Measure, spelling.Function, spelling.Distribution)
	case "queue", "delay":
		return meaning(word, spelling.StationOption)
	case "open", "closed", "class":
		return meaning(word, spelling.ClassOption)
	case "kendall":
		return meaning(word, spelling.KendallOption)
	}
	return meaning(word, spelling.CommandOption)
}

func didYouMean(nearest string) string {
	if nearest == "" {
		return ""
	}
	return " Did you mean " + nearest + "?"
}

func (s *scope) unknownFunction(name *syntax.Name) error {
	known := words(functionEntry, distributionEntry)
	if !s.building {
		known = append(known, words(measureEntry)...)
	}
	hint := cmp.Or(
		meaning(name.Word, spelling.Function, spelling.Distribution, spelling.Measure, spelling.Statement),
		didYouMean(spelling.NearestWord(name.Word, known)),
		" Type help for the list.",
	)
	return name.Errorf("There is no function or measure %q.%s", name.Word, hint)
}

func unknownArgument(name *syntax.Name, distribution *entry) error {
	hint := cmp.Or(
		spelling.Advice(name.Word, spelling.Place(distribution.word), spelling.Argument),
		spelling.WordHint(name.Word, "arguments", distribution.arguments),
	)
	return name.Errorf("%s has no argument %q.%s", distribution.word, name.Word, hint)
}

func unknownChoice(e syntax.Expr, key, word string, allowed []string) error {
	hint := cmp.Or(
		spelling.Advice(word, spelling.Place(key), spelling.Anywhere),
		spelling.WordHint(word, "choices", allowed),
	)
	return e.Where().Errorf("%s cannot be %q.%s", key, word, hint)
}

// unknownOption reports a key=value that is in no clause and is no option of the statement.
func (c *command) unknownOption(b syntax.Binding) error {
	if first := c.undefinedFirstName(); first != nil { // as in "M/M/1 lambda=4", where the keyword is what is wrong
		return c.unknownName(first)
	}
	word := b.Key.Word
	with := func(name string) string {
		return fmt.Sprintf(" To change a parameter, write: with %s=%s", name, b.Value.Where().Text())
	}
	inUse := c.parametersInUse()
	options := grammar().Keywords[c.Keyword].Options
	advice := meaning(word, spelling.CommandOption)
	var hint string
	switch nearest := spelling.Nearest(word, slices.Concat(inUse, options)); {
	case slices.Contains(inUse, word):
		hint = with(word)
	case c.isParameter(word):
		hint = fmt.Sprintf(" You have a parameter %s, but nothing here depends on it.%s", word, advice)
	case advice != "":
		hint = advice
	case slices.Contains(inUse, nearest):
		hint = didYouMean(nearest) + with(nearest)
	default:
		hint = spelling.WordHint(word, "options", options)
	}
	return b.Key.Errorf("%s has no option %q.%s", cmp.Or(c.Keyword, "An expression"), word, hint)
}

// unknownVaried reports a name after with, over or by that is no parameter.
func (c *command) unknownVaried(b syntax.Binding) error {
	word := b.Key.Word
	inUse := c.parametersInUse()
	options := grammar().Keywords[c.Keyword].Options
	option := lookUpWord(word, optionEntry)
	isSet := syntax.Find(c.With, word) != nil
	advice := spelling.Advice(word, spelling.Varied, spelling.Anywhere)
	var hint string
	switch nearest := spelling.Nearest(word, slices.Concat(inUse, options)); {
	case option != nil && isSet && slices.Contains(options, option.word):
		hint = fmt.Sprintf(" It is an option, so write %s=%s outside with.", option.word, b.Value.Where().Text())
	case option != nil:
		hint = fmt.Sprintf(" To vary an option, give it a parameter: declare %s=x, then vary x.", option.word)
	case advice != "" && !slices.Contains(inUse, nearest):
		hint = advice
	case slices.Contains(options, nearest):
		hint = spelling.WordHint(word, "options", options)
	default:
		hint = spelling.Hint(word, "parameters in use", inUse)
	}
	return b.Key.Errorf("There is no parameter %q, and the model does not use that name.%s", word, hint)
}

// parametersInUse returns the names that a with could change to some effect, whether or not they have a value yet.
func (c *command) parametersInUse() []string {
	stations, classes := c.model.names()
	taken := slices.Concat(stations, classes, slices.Collect(maps.Keys(c.session.models)))
	for _, b := range c.Options {
		taken = append(taken, pictureWords[b.Key.Word]...)
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c.namesInUse())), func(name string) bool {
		return !c.isParameter(name) && (slices.Contains(taken, name) || isBuiltIn(name))
	})
}

// isBuiltIn reports whether a name that a formula mentions means something without being given a value.
func isBuiltIn(name string) bool {
	word := strings.ToLower(name)
	_, isUnit := units.Seconds(name)
	return isUnit || name == "e" || name == "n" || strings.HasSuffix(name, "(") ||
		lookUpWord(word, measureEntry, methodEntry) != nil || slices.Contains(disciplines, word) ||
		slices.Contains([]string{"pi", "π", "inf", "drop", "block"}, word)
}
