package interp

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/qnkernel/qnkernel/internal/atomicfile"
	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/plotting"
)

// lastShown is what save writes.
type lastShown struct {
	picture *picture
	tables  *report.Tables
}

// keep takes a chart's numbers as a table too.
func (l *lastShown) keep(out report.Output) {
	switch out := out.(type) {
	case report.Tables:
		l.tables = &out
	case report.Chart:
		if l.picture.isChart {
			l.tables = &report.Tables{Tables: []report.Table{out.Data}, Origin: l.picture.origin}
		}
	}
}

func (l *lastShown) update(newer lastShown) {
	l.picture, l.tables = cmp.Or(newer.picture, l.picture), cmp.Or(newer.tables, l.tables)
}

// saved is the contents of a file, and what to say about them.
type saved struct {
	contents []byte
	what     string
	report.Origin
}

func (c *command) save() error {
	if len(c.Args) != 1 {
		return c.Errorf(`save takes the name of one file, as in: save "figure.pdf"`)
	}
	path, err := c.path(c.Args[0])
	if err != nil {
		return err
	}
	var file saved
	switch extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")); extension {
	case "pdf", "svg", "png":
		file, err = c.savedPicture(plotting.Format(extension))
	case "csv", "tex", "md", "html":
		file, err = c.withoutLook("a table", func() (saved, error) { return c.savedTables(extension) })
	case "dot":
		file, err = c.savedDOT()
	case "qn":
		file, err = c.withoutLook("a model", c.savedModel)
	case "jmva":
		file, err = c.withoutLook("a model", c.savedJMVA)
	default:
		return c.Args[0].Where().Errorf("The name must end in .pdf, .svg or .png for the last chart or diagram, in .csv, .tex, .md or .html " +
			"for the last table, or in .qn, .jmva or .dot for the model.")
	}
	if err != nil {
		return err
	}
	if err := replace(path, file.contents); err != nil {
		return c.Args[0].Where().Errorf("%s cannot be written: %s.", path, fileTrouble(path, err))
	}
	c.emit(report.Notice{Text: "Saved " + file.what + " as " + path + ".", Origin: file.Origin})
	return nil
}

// path evaluates the name of a file.
func (s *scope) path(e syntax.Expr) (string, error) {
	if _, quoted := e.(*syntax.String); !quoted && !s.isParameter(plainName(e)) {
		return "", e.Where().Errorf(`The name of a file needs quotes, as in "%s".`, e.Where().Text())
	}
	x, err := s.operand(e, nil, "The name of a file")
	if err == nil && (x.kind != textKind || x.text == "") {
		err = x.mustBe("a text that is not empty")
	}
	if rest, inHome := strings.CutPrefix(x.text, "~/"); inHome && err == nil {
		home, err := os.UserHomeDir()
		return filepath.Join(home, rest), err
	}
	return x.text, err
}

func (c *command) savedPicture(format plotting.Format) (saved, error) {
	last := c.session.last.picture
	if last == nil {
		return saved{}, c.Errorf("There is no chart or diagram to save yet. Use plot or show first.")
	}
	options, err := c.look(last.options)
	if err != nil {
		return saved{}, err
	}
	contents, warnings, err := last.with(options).Encode(format)
	if err != nil {
		return saved{}, c.Errorf("This cannot be drawn: %v.", err)
	}
	return saved{contents, map[bool]string{true: "the chart", false: "the diagram"}[last.isChart], report.Origin{Notes: warnings}}, nil
}

// withoutLook refuses the options that only a picture has.
func (c *command) withoutLook(what string, write func() (saved, error)) (saved, error) {
	if len(c.Options) > 0 {
		return saved{}, c.Options[0].Key.Errorf("%s is for a chart or a diagram, and not for %s.", c.Options[0].Key.Word, what)
	}
	return write()
}

func (c *command) savedTables(extension string) (saved, error) {
	last := c.session.last.tables
	if last == nil {
		return saved{}, c.Errorf("There is no table to save yet. Use solve, sweep or plot first.")
	}
	write := map[string]func(report.Tables) string{
		"csv": report.Tables.CSV, "tex": report.Tables.Booktabs, "md": report.Tables.Markdown, "html": report.Tables.Page,
	}[extension]
	return saved{contents: []byte(write(*last)), what: map[bool]string{true: "the tables", false: "the table"}[len(last.Tables) > 1]}, nil
}

func (c *command) savedDOT() (saved, error) {
	diagram, _, err := c.diagram()
	if err == nil {
		diagram.Options, err = c.look(diagram.Options)
	}
	if err != nil {
		return saved{}, err
	}
	contents, warnings, err := diagram.Encode(plotting.DOT)
	return saved{contents, "the model " + c.model.name, report.Origin{Notes: warnings}}, err
}

// replace writes through a link to a file that is there, unless that is read-only.
func replace(path string, contents []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			return errNotAFile
		} else if old.Mode()&0o200 == 0 {
			return errors.New("it is read-only")
		}
	}
	return atomicfile.Write(path, contents, 0o666)
}

// fileTrouble words an error of the file system without the name of a temporary file.
func fileTrouble(path string, err error) string {
	if _, missing := os.Stat(filepath.Dir(path)); errors.Is(missing, fs.ErrNotExist) {
		return "there is no folder " + filepath.Dir(path)
	}
	var onPath *fs.PathError
	var onLink *os.LinkError
	switch {
	case errors.As(err, &onPath):
		return onPath.Err.Error()
	case errors.As(err, &onLink):
		return onLink.Err.Error()
	}
	return err.Error()
}
