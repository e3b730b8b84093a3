package interp

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
)

// transcript is a sink that keeps everything, by line.
type transcript struct {
	outputs  map[int][]report.Output
	failures map[int]*Failure
}

func (t *transcript) Show(line int, out report.Output) {
	t.outputs[line] = append(t.outputs[line], out)
}
func (t *transcript) Progress(float64) {}

func newTranscript() *transcript {
	return &transcript{outputs: map[int][]report.Output{}, failures: map[int]*Failure{}}
}

func runAll(t testing.TB, s *Session, text string) *transcript {
	got := newTranscript()
	s.RunAll(t.Context(), syntax.NewSource("", text), got, func(f *Failure) { got.failures[f.Line] = f })
	return got
}

// mustRun runs a cell, and returns the outputs of its last statement that has any.
func mustRun(t testing.TB, s *Session, text string) []report.Output {
	t.Helper()
	got, last := runAll(t, s, text), 0
	for _, f := range got.failures {
		t.Fatalf("%s\n%s", strings.Join(f.Excerpt(), "\n"), f.Message)
	}
	for line := range got.outputs {
		last = max(last, line)
	}
	return got.outputs[last]
}

var expectation = regexp.MustCompile(`#([=~?!>]) (.+)$`)

var longSimulations = []string{"simulation.qn", "trust-cases.qn", "trust-lines.qn", "checks.qn"}

// TestCases runs each file of testdata, in which a statement's first line may say what it gives:
//
//	#= V             exactly V, to nine digits, and not marked inexact
//	#~ V T%          within T percent of V; "inexact" may follow
//	#? V T%          the same, or else refused: only a wrong number fails
//	#! PATTERN       an error that matches, ignoring case
//	#> PATTERN       output whose plain text matches, ignoring case
//
// Any other error is a failure.
func TestCases(t *testing.T) {
	files, err := filepath.Glob("testdata/*.qn")
	if err != nil || len(files) == 0 {
		t.Fatal("no cases", err)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			if t.Parallel(); testing.Short() && slices.Contains(longSimulations, filepath.Base(file)) {
				t.Skip("the race detector would make it take minutes")
			}
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			expectCases(t, file, string(text))
		})
	}
}

func expectCases(t *testing.T, name, text string) {
	got := runAll(t, NewSession(), text)
	for i, line := range strings.Split(text, "\n") {
		sign, want := "", ""
		if match := expectation.FindStringSubmatch(line); match != nil {
			sign, want = match[1], strings.TrimSpace(match[2])
		}
		if wrong := judge(sign, want, got.outputs[i+1], got.failures[i+1]); wrong != "" {
			t.Errorf("%s:%d: %s\n\t%s", name, i+1, line, wrong)
		}
	}
}

func judge(sign, want string, outputs []report.Output, failure *Failure) string {
	matches := func(text string) bool { return regexp.MustCompile("(?is)" + want).MatchString(text) }
	shown := ""
	for _, out := range outputs {
		shown += out.Plain() + "\n"
	}
	switch {
	case failure != nil && sign == "?" && !strings.Contains(strings.ToLower(failure.Message), "internal error"):
		return ""
	case failure != nil && (sign != "!" || !matches(failure.Message) || strings.Contains(failure.Message, "Internal error")):
		return "failed with: " + failure.Message
	case failure != nil || sign == "":
		return ""
	case sign == ">" && matches(shown) && !strings.Contains(shown, "NaN"):
		return ""
	case sign == "!" || sign == ">" || len(outputs) != 1:
		return "showed: " + shown
	}
	record, words := outputs[0].Records()[0], strings.Fields(want)
	target, _ := strconv.ParseFloat(words[0], 64)
	tolerance := 1e-9
	if sign != "=" {
		percent, _ := strconv.ParseFloat(strings.TrimSuffix(words[1], "%"), 64)
		tolerance = percent / 100
	}
	if value, ok := record.Value.(float64); !ok || !(math.Abs(value-target) <= tolerance*math.Abs(target)) {
		return fmt.Sprintf("gave %v by %s", record.Value, record.Method)
	}
	if sign == "=" && !*record.Exact || strings.HasSuffix(want, "inexact") && *record.Exact {
		return fmt.Sprintf("is marked exact=%v, by %s", *record.Exact, record.Method)
	}
	return ""
}
