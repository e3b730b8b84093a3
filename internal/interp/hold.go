package interp

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
)

// Hold pins parameters, each given as NAME=VALUE, in place of any pinned before. Those keep their values. If the code
// that they are meant for is not blank, a name that neither it nor the session uses is refused, and nothing is set.
func (s *Session) Hold(assignments []string, code string) error {
	before := maps.Clone(s.parameters)
	clear(s.pinned)
	err := s.hold(assignments, code)
	if err != nil {
		s.parameters = before
		clear(s.pinned)
		s.solutions.clear()
	}
	return err
}

func (s *Session) hold(assignments []string, code string) error {
	if len(assignments) == 0 {
		return nil
	}
	known := slices.AppendSeq(syntax.Names(syntax.NewSource("", code)), maps.Keys(s.parameters))
	for _, assignment := range assignments {
		if err := s.Pin(assignment); err != nil {
			return fmt.Errorf("%.80q cannot be set: %w", assignment, err)
		}
	}
	if strings.TrimSpace(code) == "" {
		return nil
	}
	for _, p := range s.parameters {
		known = append(known, p.names...)
	}
	for _, m := range s.models {
		known = append(known, m.mentions()...)
	}
	for _, name := range slices.Sorted(maps.Keys(s.pinned)) {
		if slices.Contains(known, name) {
			continue
		}
		hint := ""
		if nearest := spelling.Nearest(name, known); nearest != "" {
			hint = " Did you mean " + nearest + "?"
		}
		return fmt.Errorf("Nothing uses a parameter %s.%s", name, hint)
	}
	return nil
}
