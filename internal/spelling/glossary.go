package spelling

import (
	_ "embed"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// Place is where in a statement a word stands. Besides those below, the name of an option is the place of its value,
// and the name of a distribution is the place of its arguments.
type Place string

// The places.
const (
	Statement     Place = "statement"
	StationOption Place = "station option"
	ClassOption   Place = "class option"
	KendallOption Place = "kendall option"
	CommandOption Place = "command option"
	Varied        Place = "varied" // by with, over or by
	Measure       Place = "measure"
	Function      Place = "function"
	Distribution  Place = "distribution"
	Argument      Place = "argument" // of any distribution
	Constant      Place = "constant"
	Unit          Place = "unit"
	Letter        Place = "letter" // of Kendall's notation
	Discipline    Place = "discipline"
	Method        Place = "method"
	Anywhere      Place = "anywhere" // an idea, which means the same wherever it stands
)

// Term is a row of the glossary: words of the field that the language lacks in some places, and what to write there.
type Term struct {
	Places []Place
	Words  []string
	Advice string // whole sentences, with code in backquotes
}

//go:embed glossary.txt
var glossaryText string

// Glossary returns every row.
var Glossary = sync.OnceValue(func() []Term {
	var terms []Term
	for line := range strings.Lines(glossaryText) {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		places, rest, _ := strings.Cut(line, " | ")
		words, advice, _ := strings.Cut(rest, " | ")
		term := Term{Words: strings.Split(words, ", "), Advice: advice}
		for place := range strings.SplitSeq(places, ", ") {
			term.Places = append(term.Places, Place(place))
		}
		terms = append(terms, term)
	}
	return terms
})

var termsByKey = sync.OnceValue(func() map[string][]Term {
	index := map[string][]Term{}
	for _, term := range Glossary() {
		keys := map[string]bool{} // a row may spell one word in two ways
		for _, word := range term.Words {
			keys[key(word)] = true
		}
		for k := range keys {
			index[k] = append(index[k], term)
		}
	}
	return index
})

var joiners = strings.NewReplacer(" ", "", "_", "", "-", "", "–", "", "'", "", "’", "")

// key makes one word of "round robin", round_robin and RoundRobin. A single letter keeps its case, as in the books.
func key(word string) string {
	if utf8.RuneCountInString(word) == 1 {
		return word
	}
	return strings.ToLower(joiners.Replace(word))
}

// Terms returns the rows that have a word.
func Terms(word string) []Term { return termsByKey()[key(word)] }

// Advice returns what the glossary says of a word in the first of the places that has it, or "". Like a hint, it
// starts with a space.
func Advice(word string, places ...Place) string {
	for _, place := range places {
		for _, term := range Terms(word) {
			if slices.Contains(term.Places, place) {
				return " " + term.Advice
			}
		}
	}
	return ""
}
