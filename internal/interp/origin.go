package interp

import (
	"regexp"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/qn"
)

// origins lists the distinct ways in which a statement's numbers were found.
type origins []origin

type origin struct {
	method   qn.Method
	accuracy qn.Accuracy
	notes    []string
	effort   string // of a simulation, unless there were runs of several sizes
	byAuto   bool
	checks   map[qn.Outcome]*checkNote
}

// checkNote is the check with the greatest gap, of those with one outcome.
type checkNote struct {
	qn.Check
	several bool
	where   string // starts the note, if it is about some points only
}

func (c *checkNote) String() string {
	if c.several && c.Outcome != qn.Unchecked && c.Note != "" {
		return c.Note + " That is the greatest gap of several checks."
	}
	return c.where + c.Note
}

func originOf(r *qn.Result, byAuto bool) origin {
	o := origin{method: r.Method, accuracy: r.Accuracy, notes: r.Notes, effort: r.Effort, byAuto: byAuto}
	if r.Check != nil {
		o.notes = slices.DeleteFunc(slices.Clone(r.Notes), func(note string) bool { return note == r.Check.Note || note == r.Check.Study })
		o.checks = map[qn.Outcome]*checkNote{r.Check.Outcome: {Check: *r.Check}}
	}
	return o
}

func (o *origins) merge(others origins) {
	for _, other := range others {
		i := slices.IndexFunc(*o, func(known origin) bool { return known.method == other.method && known.accuracy == other.accuracy })
		if i < 0 {
			i = len(*o)
			*o = append(*o, origin{method: other.method, accuracy: other.accuracy, notes: other.notes, effort: other.effort})
		}
		known := &(*o)[i]
		if known.effort != other.effort {
			known.effort = ""
		}
		for _, note := range other.notes {
			known.addNote(note)
		}
		known.byAuto = known.byAuto || other.byAuto
		for _, c := range other.checks {
			known.addCheck(*c)
		}
	}
}

func (o *origin) addCheck(c checkNote) {
	if o.checks == nil {
		o.checks = map[qn.Outcome]*checkNote{}
	}
	if known := o.checks[c.Outcome]; known != nil {
		several := known.several || c.several || known.Gap != c.Gap
		study := c.Study
		if known.Study != study { // it must speak for all the numbers
			study = ""
		}
		if known.Note != "" && (c.Note == "" || known.Gap >= c.Gap) {
			c = *known
		}
		c.several, c.Study = several, study
	}
	o.checks[c.Outcome] = &c
}

// allNotes puts those of the checks first, the gravest leading.
func (o origin) allNotes() []string {
	var notes []string
	for _, outcome := range []qn.Outcome{qn.Unchecked, qn.Replaced, qn.Confirmed} {
		if c := o.checks[outcome]; c != nil && c.Note != "" {
			notes = append(notes, c.String())
		}
	}
	if c := o.checks[qn.Unchecked]; c != nil && c.Study != "" {
		notes = append(notes, c.Study)
	}
	return append(notes, o.notes...)
}

const numbersDiffer = " At other points the numbers differ."

var nameOrNumber = regexp.MustCompile(`"[^"]*"|\d[\d.,]*(e[-+]\d+)?`)

// addNote keeps only the first of the notes that differ just in their numbers, as a sweep makes one at each point.
func (o *origin) addNote(note string) {
	const mostNotes = 6
	if slices.Contains(o.notes, note) {
		return
	}
	words := wordsOf(note)
	if i := slices.IndexFunc(o.notes, func(known string) bool { return wordsOf(known) == words }); i >= 0 {
		o.notes = slices.Clone(o.notes)
		o.notes[i] = strings.TrimSuffix(o.notes[i], numbersDiffer) + numbersDiffer
	} else if len(o.notes) < mostNotes {
		o.notes = append(slices.Clip(o.notes), note)
	}
}

// wordsOf is a note without its numbers. Those in quoted names stay.
func wordsOf(note string) string {
	return nameOrNumber.ReplaceAllStringFunc(strings.TrimSuffix(note, numbersDiffer), func(match string) string {
		if match[0] == '"' {
			return match
		}
		return ""
	})
}

// main leaves out flow balance when a method was used too, since the method would have said the same.
func (o origins) main() origins {
	if len(o) < 2 {
		return o
	}
	return slices.DeleteFunc(slices.Clone(o), func(x origin) bool { return x.method == qn.FlowBalance })
}

func (o origins) report() report.Origin {
	var r report.Origin
	var sentences []string
	for _, x := range o.main() {
		r.Methods, r.Inexact = append(r.Methods, string(x.method)), r.Inexact || x.accuracy != qn.Exact
		accuracy := strings.ToUpper(string(x.accuracy[:1])) + string(x.accuracy[1:])
		sentence := accuracy + ", by " + methodTitle(x.method) + "."
		if x.accuracy == qn.Simulated {
			sentence = strings.TrimSpace("Simulated. " + x.effort)
		}
		sentences = append(sentences, sentence)
		for _, note := range x.allNotes() {
			if !slices.Contains(r.Notes, note) {
				r.Notes = append(r.Notes, note)
			}
		}
	}
	r.Summary = strings.Join(sentences, " ")
	return r
}

func (o origins) names() string { return spelling.List(o.report().Methods, "and") }

// credit records that a result has given some of the statement's numbers.
func (s *scope) credit(found *solution, r *qn.Result) {
	used := originOf(r, s.usesAuto())
	if r.Method != qn.FlowBalance {
		used.notes = append(slices.Clip(used.notes), found.defaults.notes(s.readsTimes)...)
	}
	used.notes = append(slices.Clip(used.notes), found.notes...)
	s.used.merge(origins{used})
}
