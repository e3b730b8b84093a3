package interp

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/qnkernel/qnkernel/plotting"
)

func singleQueuePanel(t *testing.T, statement string) plotting.Panel {
	t.Helper()
	const model = "c = 1\nr = 0.5\nm = 1\npct = 100 * prob(q > 9)\nopen j rate=r\nqueue q rate=m servers=c\n"
	return drawn[plotting.Figure](t, model+statement).Panels[0]
}

func TestALabelThatEndsInPercentPutsTheAxisInPercent(t *testing.T) {
	for _, c := range []struct {
		measure, label string
		percent        bool
	}{
		{"prob(q > 2)", "Share (%)", true},
		{"prob(q > 100 * r)", "Share, %", true},
		{"1 - prob(q > 2)", "Share [per cent]", true},
		{"prob(q > 2) log=y", "Percent", true},
		{"utilization log=y", "Busy (%)", true},
		{"prob(q > 2)", "Share", false},
		{"jobs", "Jobs at a load of 80%", false},
		{"100 * prob(q > 9)", "Share (%)", false},
		{"utilization(q) / 1%", "Busy (%)", false},
		{"pct", "Share (%)", false},
		{"utilization(q) with c=inf", "Busy (%)", false},
	} {
		got := singleQueuePanel(t, `plot `+c.measure+` over r=[0.1, 0.5] ylabel="`+c.label+`"`).Y
		if got.Percent != c.percent || got.Label != c.label {
			t.Errorf("%s, labelled %q, has the axis %+v", c.measure, c.label, got)
		}
	}
}

func TestPercentReachesEveryKindOfAxis(t *testing.T) {
	want := plotting.Axis{Label: "A (%)", Percent: true, Range: &plotting.Range{Max: 0.5}}
	for statement, axis := range map[string]string{
		`plot prob(q > 2) over r=[0.1, 0.5] ylabel="A (%)" yrange=0..50`:              "y",
		`plot prob(q > 2) by r=[0.1, 0.5] kind=bar ylabel="A (%)" yrange=0..50%`:      "y",
		`plot jobs over m=[1, 2], r=[0.1, 0.5] ylabel="A (%)" yrange=0..0.5`:          "y",
		`plot jobs over r=[0.1, 0.5], m=[1, 2] xlabel="A (%)" xrange=0..50`:           "x",
		`plot jobs over r=[10%, 50%] xlabel="A (%)" xrange=0..50%`:                    "x",
		`plot jobs against prob(q > 2) over r=[0.1, 0.5] xlabel="A (%)" xrange=0..50`: "x",
	} {
		p := singleQueuePanel(t, statement)
		if diff := cmp.Diff(want, map[string]plotting.Axis{"x": p.X, "y": p.Y}[axis]); diff != "" {
			t.Errorf("%s\n%s", statement, diff)
		}
	}
	bars := singleQueuePanel(t, `plot jobs over r=[0.5, 0.1] kind=bar xlabel="A (%)"`).X
	if diff := cmp.Diff([]string{"10%", "50%"}, bars.Categories); diff != "" {
		t.Error(diff)
	}
	if singleQueuePanel(t, `plot jobs over m=[50, 100] xlabel="Speed (%)"`).X.Percent {
		t.Error("a range that is in percent already was scaled again")
	}
}

func TestAChartOfUtilizationLeavesOutNumbersOfJobs(t *testing.T) {
	p := singleQueuePanel(t, "plot utilization(q) over c=[inf, 1] kind=bar")
	if y := p.Series[0].Y; !p.Y.Percent || len(p.Series) != 1 || !math.IsNaN(y[0]) || y[1] != 0.5 {
		t.Errorf("got %+v", p)
	}
}
