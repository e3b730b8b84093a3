// Package spelling words the parts of messages that mention names: the nearest spelling, what to write for a word of
// the field that the language lacks, and lists.
package spelling

import (
	"fmt"
	"strings"
)

const mostListed = 8

// Hint returns a sentence that offers the nearest of the user's names or else lists them all, as "The stations are a
// and b." With no candidates it is empty.
func Hint(word, plural string, candidates []string) string {
	return offer(Nearest(word, candidates), plural, candidates)
}

// WordHint is [Hint] for candidates that are words of the language.
func WordHint(word, plural string, candidates []string) string {
	return offer(NearestWord(word, candidates), plural, candidates)
}

func offer(nearest, plural string, candidates []string) string {
	switch {
	case nearest != "":
		return fmt.Sprintf(" Did you mean %q?", nearest)
	case len(candidates) == 0:
		return ""
	case len(candidates) == 1:
		return fmt.Sprintf(" The only one is %s.", candidates[0])
	}
	return fmt.Sprintf(" The %s are %s.", plural, List(candidates, "and"))
}

// List joins words as "a, b and c", and counts the rest of a long list.
func List(words []string, conjunction string) string {
	if len(words) > 2*mostListed {
		return fmt.Sprintf("%s %s %d more", strings.Join(words[:mostListed], ", "), conjunction, len(words)-mostListed)
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}
