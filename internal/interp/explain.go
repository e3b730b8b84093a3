package interp

import "github.com/qnkernel/qnkernel/internal/report"

func (c *command) explain() error {
	found, err := c.network(c.Span)
	if err != nil {
		return err
	}
	options, err := c.solveOptions(found)
	if err != nil {
		return err
	}
	text, result, err := found.network.Explain(c.ctx, options)
	if text == "" {
		return found.explained(c.Span, err)
	}
	if found.usesUnits {
		text = "*Times are in seconds, and rates per second.*\n\n" + text
	}
	if result != nil {
		c.credit(found, result)
	}
	c.emit(report.Text{Markdown: text, Origin: c.origin()})
	return found.explained(c.Span, err)
}
