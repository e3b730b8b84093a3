package interp

import (
	"slices"

	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// unusedOptions names the options of the method that have changed nothing, so that none is ignored in silence.
func (c *command) unusedOptions() []string {
	wasUsed := func(test func(origin) bool) bool { return slices.ContainsFunc(c.used, test) }
	byMethod := func(m qn.Method) bool { return wasUsed(func(o origin) bool { return o.method == m }) }
	var unused []string
	if m := c.options.Method; m != "" && m != qn.Auto && !byMethod(m) && c.Keyword != "compare" {
		unused = append(unused, "method=")
	}
	for _, b := range c.request {
		switch word := b.Key.Word; word {
		case "group", "limit":
			if byMethod(qn.Aggregation) {
				continue
			}
		case "seed", "confidence":
			if byMethod(qn.Simulate) || wasUsed(origin.isChecked) {
				continue
			}
		default:
			if byMethod(qn.Simulate) {
				continue
			}
		}
		unused = append(unused, b.Key.Word+"=")
	}
	if unused == nil {
		return nil
	}
	return []string{"Nothing here depends on " + spelling.List(unused, "or") + "."}
}

// hasLimit reports whether the statement limits the jobs in a group, which makes it another model than the one declared.
func (s *scope) hasLimit(found *solution) bool {
	if syntax.Find(s.request, "limit") == nil {
		return false
	}
	options, err := s.solveOptions(found)
	return err != nil || options.Limit > 0
}

// refuseLimit is for what is worked out from the model as it is declared.
func (s *scope) refuseLimit(found *solution, what string) error {
	if !s.hasLimit(found) {
		return nil
	}
	if _, err := s.solveOptions(found); err != nil {
		return err
	}
	return syntax.Find(s.request, "limit").Where().Errorf("%s cannot allow for a limit on a group. Remove it, or solve the model with it.", what)
}
