package interp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/spelling"
)

func (k entryKind) heading() string { return strings.ToUpper(string(k[:1])) + string(k[1:]) + "s" }

func (c *command) help() error {
	if len(c.Args) == 0 {
		c.emit(report.Text{Markdown: overview()})
		return nil
	}
	written := plainName(c.Args[0])
	topic := strings.ToLower(written)
	if kendallNotation.MatchString(written) {
		topic = "kendall"
	}
	text := explainWord(topic, entryKinds...)
	topics := words(entryKinds...)
	for _, kind := range entryKinds {
		if topics = append(topics, string(kind)+"s"); topic == string(kind)+"s" || topic == string(kind) && text != "" {
			text = strings.TrimSpace(text + "\n\n" + tableOf(kind, false))
		}
	}
	text = strings.TrimSpace(text + "\n\n" + explainTerm(written))
	if text == "" {
		return c.Args[0].Where().Errorf("There is no help on %q.%s", topic, topicHint(topic, topics))
	}
	c.emit(report.Text{Markdown: text})
	return nil
}

// topicHint prefers the language's topics, and then tries the glossary's.
func topicHint(topic string, topics []string) string {
	var terms []string
	for _, term := range spelling.Glossary() {
		terms = append(terms, term.Words...)
	}
	nearest := cmp.Or(spelling.NearestWord(topic, topics), spelling.Nearest(topic, terms))
	return cmp.Or(didYouMean(nearest), " Type help for the list.")
}

// explainTerm returns the Markdown for each meaning that the glossary has for a word, or "".
func explainTerm(word string) string {
	var parts []string
	for _, term := range spelling.Terms(word) {
		var places []string
		for _, place := range term.Places {
			places = append(places, placeTitle(place))
		}
		heading := fmt.Sprintf("**%s** (%s)", word, spelling.List(places, "or"))
		parts = append(parts, heading+"\n\n"+term.Advice)
	}
	return strings.Join(parts, "\n\n")
}

func placeTitle(place spelling.Place) string {
	switch {
	case place == spelling.Anywhere:
		return "not a word of qn"
	case place == spelling.Varied:
		return "after with, over or by"
	case place == spelling.Letter:
		return "in Kendall's notation"
	case place == spelling.Argument:
		return "in a distribution"
	case lookUpWord(string(place), distributionEntry) != nil:
		return "in " + string(place)
	case place != spelling.Unit && lookUpWord(string(place), optionEntry) != nil:
		return "after " + string(place) + "="
	}
	return "as a " + string(place)
}

func quoted(words []string) string { return "`" + strings.Join(words, "`, `") + "`" }

func overview() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Declare a model, then ask about it:\n\n```\n%s\n\nsolve\nplot\nresponse with N=30\n```\n\n", exampleModel)
	for _, kind := range entryKinds {
		fmt.Fprintf(&b, "- **%s**: %s\n", kind.heading(), quoted(words(kind)))
	}
	b.WriteString("\nTimes take `ns`, `us`, `ms`, `s`, `min`, `h` or `d`, and rates are written `3/s`. " +
		"Type `help WORD` for one word, or `help measures` for a group. " +
		"Words from books and other tools, as in `help Lq` or `help Erlang C`, lead to their spelling here. " +
		"Tab completes, and Shift-Tab explains.")
	return b.String()
}

// explainWord returns the Markdown for each meaning of a word among the kinds, or "".
func explainWord(word string, kinds ...entryKind) string {
	if slices.Contains(disciplines, word) && word != "priority" {
		word = "discipline"
	}
	var parts []string
	for _, e := range entriesByWord()[word] {
		if !slices.Contains(kinds, e.kind) {
			continue
		}
		text := fmt.Sprintf("**`%s`** (%s)\n\n%s", e.usage, e.kind, e.summary)
		if e.options != nil {
			text += "\n"
		}
		for _, option := range e.options {
			text += fmt.Sprintf("\n- `%s`: %s", lookUpWord(option, optionEntry).usage, lookUpWord(option, optionEntry).summary)
		}
		if e.example != "" {
			text += "\n\n```\n" + e.example + "\n```"
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "\n\n")
}

func tableOf(kind entryKind, withOptions bool) string {
	var b strings.Builder
	fmt.Fprintf(&b, "| %s | Meaning |\n|---|---|\n", strings.TrimSuffix(kind.heading(), "s"))
	for _, e := range vocabulary() {
		if e.kind != kind {
			continue
		}
		meaning := e.summary
		if takes := slices.Concat(e.clauses, e.options); withOptions && takes != nil {
			meaning += " Takes " + quoted(takes) + "."
		}
		if e.example != "" && !strings.Contains(e.example, "\n") && e.example != e.usage {
			meaning += " Example: `" + e.example + "`"
		}
		fmt.Fprintf(&b, "| `%s` | %s |\n", e.usage, meaning)
	}
	return b.String()
}
