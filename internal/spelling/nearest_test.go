package spelling

import (
	"strings"
	"testing"
)

func TestNearestOffersOnlyWhatIsASlip(t *testing.T) {
	for _, c := range []struct{ word, names, want string }{
		{"arivals", "arrivals", "arrivals"},
		{"arrival", "arival", "arival"},
		{"arrival", "arrivals", "arrivals"},
		{"n", "N", "N"},
		{"disk1", "disk[1] disk[2]", "disk[1]"},
		{"dsk", "disk cpu disk", "disk"},
		{"queue", "queue", ""},
		{"Lq", "L", ""},
		{"mu2", "mu1", ""},
		{"rate_b", "rate_a", ""},
		{"disk[4]", "disk[1]", ""},
		{"median", "mean", ""},
		{"mttr", "mttf", ""},
		{"label", "xlabel ylabel", ""},
	} {
		if got := Nearest(c.word, strings.Fields(c.names)); got != c.want {
			t.Errorf("%s among %s: got %q, want %q", c.word, c.names, got, c.want)
		}
	}
}

// The library's own errors come through WordHint.
func TestADisciplineOrMethodOfTheFieldIsNoSlip(t *testing.T) {
	for _, c := range []struct{ word, plural, words, want string }{
		{"lcfs", "disciplines", "fcfs lcfspr", " The disciplines are fcfs and lcfspr."},
		{"fcsf", "disciplines", "fcfs lcfspr", ` Did you mean "fcfs"?`},
		{"amva", "methods", "mva ctmc", " The methods are mva and ctmc."},
	} {
		if got := WordHint(c.word, c.plural, strings.Fields(c.words)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.word, got, c.want)
		}
	}
}

func TestEveryRowOfTheGlossaryIsWhole(t *testing.T) {
	for _, term := range Glossary() {
		if !strings.HasSuffix(term.Advice, ".") || strings.Count(term.Advice, "`")%2 != 0 {
			t.Errorf("the row of %v does not end in whole sentences: %q", term.Words, term.Advice)
		}
	}
}
