package interp

import (
	"slices"
	"strings"
	"sync"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

type entryKind string

const (
	statementEntry    entryKind = "statement"
	clauseEntry       entryKind = "clause"
	optionEntry       entryKind = "option"
	measureEntry      entryKind = "measure"
	distributionEntry entryKind = "distribution"
	functionEntry     entryKind = "function"
	methodEntry       entryKind = "method"
)

// entry is a word of the language. The list of them feeds the parser's checks, completion, help and the reference.
type entry struct {
	kind    entryKind
	word    string
	usage   string
	summary string
	example string // runs after exampleModel

	form      syntax.Form // of a statement
	options   []string    // of a statement
	clauses   []string    // of a statement
	arguments []string    // of a distribution, in order
	title     string      // of a method, as it follows "by"
}

var vocabulary = sync.OnceValue(func() []*entry {
	var all []*entry
	for kind, entries := range map[entryKind][]entry{
		statementEntry: statements, clauseEntry: clauses, optionEntry: optionWords, measureEntry: measures,
		distributionEntry: distributions, functionEntry: functions, methodEntry: methods,
	} {
		for _, e := range entries {
			if e.kind = kind; e.word == "" {
				e.word = e.usage[:strings.IndexFunc(e.usage+" ", func(r rune) bool { return !syntax.InWord(r) })]
			}
			all = append(all, &e)
		}
	}
	slices.SortStableFunc(all, func(a, b *entry) int { return slices.Index(entryKinds, a.kind) - slices.Index(entryKinds, b.kind) })
	return all
})

var entryKinds = []entryKind{statementEntry, optionEntry, clauseEntry, measureEntry, distributionEntry, functionEntry, methodEntry}

var entriesByWord = sync.OnceValue(func() map[string][]*entry {
	index := map[string][]*entry{}
	for _, e := range vocabulary() {
		index[e.word] = append(index[e.word], e)
	}
	return index
})

// lookUpWord returns the entry of one of the kinds for a word in any case, or nil.
func lookUpWord(word string, kinds ...entryKind) *entry {
	for _, e := range entriesByWord()[strings.ToLower(word)] {
		if slices.Contains(kinds, e.kind) {
			return e
		}
	}
	return nil
}

func words(kinds ...entryKind) []string {
	var found []string
	for _, e := range vocabulary() {
		if slices.Contains(kinds, e.kind) {
			found = append(found, e.word)
		}
	}
	return found
}

var grammar = sync.OnceValue(func() syntax.Grammar {
	g := map[string]syntax.Keyword{"": {Options: solveOptions, Clauses: solveClauses}}
	for _, e := range vocabulary() {
		if e.kind == statementEntry {
			g[e.word] = syntax.Keyword{Form: e.form, Options: e.options, Clauses: e.clauses, Message: strings.Contains(e.usage, `"message"`), Example: e.usage}
		}
	}
	return syntax.Grammar{Keywords: g, Advise: adviseParser}
})

// needsArguments reports whether the word alone is no statement.
func (e *entry) needsArguments() bool {
	return e != nil && e.usage != e.word && !strings.HasPrefix(e.usage, e.word+" [")
}

func methodTitle(m qn.Method) string {
	if m == qn.FlowBalance {
		return "flow balance, for any distributions"
	}
	return lookUpWord(string(m), methodEntry).title + " (" + string(m) + ")"
}
