package interp

import (
	"errors"
	"slices"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/qn"
)

var (
	stationMeasures = []qn.Measure{qn.Utilization, qn.Throughput, qn.Loss, qn.Jobs, qn.Queued, qn.Response, qn.Wait, qn.Visits, qn.Residence}
	classMeasures   = []qn.Measure{qn.Throughput, qn.Loss, qn.Response, qn.Wait, qn.Jobs, qn.Cycle}
)

// solveTables shows a table by station and a table by class.
func (c *command) solveTables() error {
	found, err := c.solveChecked(c.Span)
	if err != nil {
		return err
	}
	c.credit(found, found.checked)
	var notes []string
	if _, err := found.checked.Value(qn.Throughput, "", ""); found.unsolved != nil && err != nil {
		return found.explained(c.Span, err)
	} else if found.unsolved != nil {
		notes = append(notes, "Only what the mean service times fix is shown. "+found.unsolved.Error())
	}
	tables := []report.Table{found.stationTable(), found.classTable()}
	c.emit(report.Tables{Tables: tables, Origin: c.origin(notes...)})
	return nil
}

func (s *solution) columns(first []report.Column, measures []qn.Measure) []report.Column {
	for _, m := range measures {
		first = append(first, report.Column{Title: string(m), Quantity: s.quantityOf(m, ""), Bar: m == qn.Utilization})
	}
	return first
}

// cells leaves a measure blank where it has no value. A delay's utilization is its jobs, which has its own column.
func (s *solution) cells(first []report.Cell, measures []qn.Measure, station, class string) []report.Cell {
	for _, m := range measures {
		if v := s.asItStands(m, station, class); v == nil || m == qn.Utilization && s.delays[station] {
			first = append(first, report.Cell{})
		} else {
			first = append(first, v.cell())
		}
	}
	return first
}

// asItStands returns a measure from the result, without carrying a simulation further, or nil if it has none.
func (s *solution) asItStands(m qn.Measure, station, class string) *value {
	estimates, err := s.checked.Intervals(func(r *qn.Result) ([]float64, error) {
		x, err := r.Value(m, station, class)
		return []float64{x}, err
	})
	if err != nil {
		return nil
	}
	v := &asValues(s.checked, estimates)[0]
	v.Quantity = s.quantityOf(m, station)
	return v
}

func (s *solution) stationTable() report.Table {
	t := report.Table{Columns: s.columns([]report.Column{{Title: "station"}}, stationMeasures), Details: "class"}
	bottlenecks := map[string]bool{}
	for _, station := range s.checked.Bottlenecks() {
		bottlenecks[station] = len(s.model.Stations)-len(s.delays) > 1 // a lone queue has nothing to be compared with
	}
	for _, station := range s.network.Stations() {
		row := report.Row{Cells: s.cells([]report.Cell{report.Words(station)}, stationMeasures, station, "")}
		if bottlenecks[station] {
			row.Mark = "bottleneck"
		}
		t.Rows = append(t.Rows, row)
		for _, class := range s.model.Classes {
			if len(s.model.Classes) == 1 {
				break
			}
			jobs, _ := s.checked.Value(qn.Jobs, station, class.Name)
			if _, err := s.checked.Value(qn.Response, station, class.Name); jobs > 0 || err == nil || errors.Is(err, qn.ErrNotFixed) {
				cells := s.cells([]report.Cell{report.Words(class.Name)}, stationMeasures, station, class.Name)
				t.Rows = append(t.Rows, report.Row{Cells: cells, Detail: true})
			}
		}
	}
	return withoutBlankColumns(t)
}

func (s *solution) classTable() report.Table {
	t := report.Table{Columns: s.columns([]report.Column{{Title: "class"}, {Title: "population"}}, classMeasures)}
	for _, class := range s.model.Classes {
		population := report.Cell{}
		if class.Kind == qn.Closed {
			population = report.Number(float64(class.Population))
		}
		t.Rows = append(t.Rows, report.Row{Cells: s.cells([]report.Cell{report.Words(class.Name), population}, classMeasures, "", class.Name)})
	}
	if len(t.Rows) > 1 {
		t.Rows = append(t.Rows, report.Row{Cells: s.cells([]report.Cell{report.Words("all classes"), {}}, classMeasures, "", "")})
	}
	return withoutBlankColumns(t)
}

// withoutBlankColumns also drops the loss of a network that loses nothing.
func withoutBlankColumns(t report.Table) report.Table {
	for i := len(t.Columns) - 1; i > 0; i-- {
		isLoss := t.Columns[i].Title == string(qn.Loss)
		if !slices.ContainsFunc(t.Rows, func(r report.Row) bool { return !r.Cells[i].IsBlank() && (!isLoss || !r.Cells[i].IsZero()) }) {
			t.Columns = slices.Delete(t.Columns, i, i+1)
			for r := range t.Rows {
				t.Rows[r].Cells = slices.Delete(t.Rows[r].Cells, i, i+1)
			}
		}
	}
	return t
}
