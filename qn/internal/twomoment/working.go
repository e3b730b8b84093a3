package twomoment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/qn/internal/explain"
	"github.com/qnkernel/qnkernel/qn/internal/network"
)

const mostOrigins = 4 // in one equation

// queues returns the stations that were looked at.
func (t *traffic) queues() []int {
	var stations []int
	for k, v := range t.seen {
		if v.Service > 0 {
			stations = append(stations, k)
		}
	}
	return stations
}

func (t *traffic) symbol(station int) string {
	return explain.Symbol(t.Stations[station].Name, station)
}

func (t *traffic) row(station int, values ...float64) []string {
	row := []string{explain.Text(t.Stations[station].Name)}
	for _, x := range values {
		row = append(row, explain.Number(x))
	}
	return row
}

// strongest keeps the origins that change the scv most, and lumps the others into a last one that has no name.
func strongest(origins []origin) []origin {
	effect := func(o origin) float64 { return o.weight * (o.scv - 1) }
	origins = slices.DeleteFunc(origins, func(o origin) bool { return math.Abs(effect(o)) < 1e-12 })
	slices.SortStableFunc(origins, func(a, b origin) int { return cmp.Compare(math.Abs(effect(b)), math.Abs(effect(a))) })
	if len(origins) <= mostOrigins {
		return slices.Clone(origins)
	}
	rest := origin{chain: network.None, station: network.None}
	for _, o := range origins[mostOrigins-1:] {
		rest.weight, rest.scv = rest.weight+o.weight, rest.scv+effect(o)
	}
	rest.scv = 1 + rest.scv/rest.weight
	return append(slices.Clone(origins[:mostOrigins-1]), rest)
}

func (t *traffic) explainVariability(page *explain.Page) {
	page.Section("Variability")
	if t.queues() == nil {
		page.Write("No job ever waits, so variability has no effect on the means.")
		return
	}
	page.Write(`Each queue is described by the rate $\lambda$ of its arrivals, its mean service time $S$, and the squared coefficients of ` +
		`variation $c_a^2$ and $c_s^2$ of the two. Poisson arrivals have $c_a^2 = 1$. Each source or service upstream, with a $c^2$ of its own, ` +
		`adds $w\,(c^2 - 1)$. The weight $w$ falls with each split, merge and busy station on the way. That of a service rises with its ` +
		`station's load, and falls if this queue is the busier one:`)
	var equations []string
	var rows [][]string
	for _, k := range t.queues() {
		v, terms := t.seen[k], []string{"1"}
		for _, o := range v.origins {
			name := `\text{others}`
			if o.chain != network.None {
				name = explain.Symbol(t.ChainName(o.chain), o.chain)
			} else if o.station != network.None {
				name = t.symbol(o.station)
			}
			terms = append(terms, fmt.Sprintf(`\underbrace{%s\,(%s - 1)}_{%s}`, explain.Term(o.weight), explain.Term(o.scv), name))
		}
		if len(terms) > 1 {
			terms = []string{strings.Join(terms, " + "), explain.Term(v.ArrivalSCV)}
		}
		equations = append(equations, fmt.Sprintf(`c_{a,%s}^2 &= %s`, t.symbol(k), strings.Join(terms, " = ")))
		rows = append(rows, t.row(k, v.Rate, v.Service, t.motionOf(k).Servers, t.motionOf(k).load(), v.ArrivalSCV, v.plainSCV, v.returns, v.ServiceSCV))
	}
	page.Equations(equations...)
	header := []string{"station", `$\lambda$`, "$S$", "$c$", `$\rho$`, "$c_a^2$", "$c_s^2$ of a visit", "$p$", "$c_s^2$"}
	if slices.ContainsFunc(t.seen, func(v view) bool { return v.returns > 0 }) {
		page.Write(`A share $p$ of the jobs comes back before the queue has changed much. Their visits count as one long service, ` +
			`which for one class turns $c_s^2$ into $p + (1 - p)\,c_s^2$.`)
	} else {
		header = append(header[:6], "$c_s^2$")
		for i := range rows {
			rows[i] = rows[i][:7]
		}
	}
	page.Table(header, rows)
	if slices.ContainsFunc(t.queues(), func(k int) bool { return !lines(&t.Stations[k]) }) {
		page.Write(`Under ps and lcfspr the service's variance has no effect of its own. Below, such a queue has $c_s^2 = 1$, ` +
			`and its $c_a^2 - 1$ is multiplied by $2 / (1 + c_s^2)$.`)
	}
}

func (t *traffic) explainWaits(page *explain.Page, waits []float64) {
	if t.queues() == nil {
		return
	}
	page.Section("Each queue alone")
	page.Write(`The wait is $W = \frac{C\,S}{c\,(1 - \rho)} \cdot \frac{c_a^2 + c_s^2}{2} \cdot g$. The first factor is the wait of M/M/c, where $C$ is ` +
		`Erlang's probability of waiting: $\rho$ for one server, and for more it is adjusted to the arrivals. The factor $g$ corrects for ` +
		`arrivals that are not Poisson (Krämer and Langenbach-Belz), and for several servers (Kimura). A batch counts as one job.`)
	var equations []string
	var rows, ranked [][]string
	for _, k := range t.queues() {
		s, term := &t.Stations[k], explain.Term
		v := t.seen[k].equivalent(s)
		q, batches := v.grouped(), ""
		if v.batches.own > 0 {
			batches = ` + \underbrace{` + term(v.batches.own) + `}_{\text{behind its own batch}}`
		}
		wait := t.seen[k].wait(s)
		equations = append(equations, fmt.Sprintf(`W_{%s} &= \frac{%s \cdot %s}{%s\,(1 - %s)} \cdot \frac{%s + %s}{2} \cdot %s%s = %s`, t.symbol(k), term(q.waits()),
			term(q.Service), term(q.Servers), term(q.load()), term(q.ArrivalSCV), term(q.ServiceSCV), term(q.correction()), batches, term(wait)))
		rows = append(rows, t.row(k, q.waits(), q.correction(), wait, wait+v.Service))
		if ranks(t.Network, k) {
			for _, i := range s.Streams {
				class := t.Classes[t.Streams[i].Class]
				ranked = append(ranked, slices.Insert(t.row(k, float64(class.Priority), t.rate[i]*t.Streams[i].Service.Mean()/v.Servers, waits[i]), 1, explain.Text(class.Name)))
			}
		}
	}
	page.Equations(equations...)
	page.Table([]string{"station", "$C$", "$g$", "$W$", "$W + S$"}, rows)
	if ranked != nil {
		page.Write(`That is in order of arrival. With priorities, the same formula is applied to each class together with the better ones, which gives ` +
			`the work that a job finds ahead of it. The job in service is added if it cannot be interrupted, and the interruptions if it can. ` +
			`The sum is divided by $1 - \sigma$, where $\sigma$ is the load of the better classes, which overtake it (Cobham).`)
		page.Table([]string{"station", "class", "priority", `$\rho$`, "$W$"}, ranked)
	}
}

func (t *traffic) explainMotions(ctx context.Context, page *explain.Page, returning []levels) error {
	if t.queues() == nil {
		return nil
	}
	page.Section("Each queue as a Brownian motion")
	page.Write(`With all servers busy, the number of jobs has the drift $\beta = \lambda - c/S$ and the variance $\alpha = \lambda c_a^2 + c_s^2\,c/S$ ` +
		`per unit of time. Its probabilities then change by a ratio $r$ with each further job. With fewer jobs $n$, put $n$ for $c$.`)
	page.Write("%s", `- **Reflecting barrier** (Kobayashi): $r = e^{2\beta/\alpha}$, and with no limit on the room the utilization is set to $\rho$.`+"\n"+
		`- **Instantaneous return** (Gelenbe): the motion rests at 0 until an arrival, and then jumps to 1; likewise at a full room. Only the jobs that pass `+
		`through vary it, so $\alpha' = \lambda + c/S + \min(\lambda, c/S)\,(c_a^2 + c_s^2 - 2)$, and $r' = (\alpha' + \beta)/(\alpha' - \beta)$.`)
	var equations []string
	var rows [][]string
	for _, k := range t.queues() {
		m, term := t.motionOf(k), explain.Term
		reflected, err := m.reflected(ctx)
		if err != nil {
			return err
		}
		jobs := func(l levels) float64 {
			busy, queued := l.means(m.Servers)
			return busy + queued
		}
		drift, variance, refined := m.drift(m.Servers), m.variance(m.Servers), m.Rate+m.completions(m.Servers)+m.excess(m.Servers)
		rows = append(rows, t.row(k, drift, variance, math.Exp(2*drift/variance), jobs(reflected), refined, (refined+drift)/(refined-drift), jobs(returning[k])))
		if m.Servers == 1 && m.room == 0 {
			equations = append(equations, fmt.Sprintf(`L_{%s} &= \frac{%s}{1 - %s} = %s, & L'_{%[1]s} &= \frac{%[2]s}{1 - %[5]s} = %[6]s`,
				t.symbol(k), term(m.load()), term(reflected.ratio), term(jobs(reflected)), term(returning[k].ratio), term(jobs(returning[k]))))
		}
	}
	page.Table([]string{"station", `$\beta$`, `$\alpha$`, "$r$", "jobs $L$, reflected", `$\alpha'$`, "$r'$", "jobs $L'$, returning"}, rows)
	if equations != nil {
		page.Write(`For one server and no limit, both give $p(0) = 1 - \rho$ and $p(n) = \rho\,(1 - r)\,r^{n-1}$, whose mean is $\rho / (1 - r)$:`)
		page.Equations(equations...)
	}
	page.Write("The answer uses $L'$, which is usually the closer, and is exact for M/M/c and M/G/1.")
	return nil
}
