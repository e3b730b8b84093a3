package interp

import (
	"slices"

	"github.com/qnkernel/qnkernel/internal/syntax"
)

// exampleModel opens the help, and the examples below are about it.
const exampleModel = `N = 20
model web
closed users population=N think=5s at=cpu
queue cpu  service=20ms discipline=ps servers=2
queue disk service=30ms
route cpu -> disk 0.9, out
route disk -> cpu`

var (
	samplingOptions = []string{"seed", "precision", "confidence", "horizon", "replications"}
	solveOptions    = append([]string{"method", "group", "limit"}, samplingOptions...)
	solveClauses    = []string{"with", "given"}
	lookOptions     = []string{"width", "height", "font", "fontsize", "style"}
	plotOptions     = []string{"title", "xlabel", "ylabel", "legend", "log", "xrange", "yrange", "kind", "bounds", "data"}
	searchClauses   = []string{"over", "where", "with"}
	sweepClauses    = []string{"over", "by", "with", "given"}
)

var statements = []entry{
	{usage: "model NAME [from OTHER]", form: syntax.ModelForm, example: "model faster from web\nqueue disk service=15ms",
		summary: "Starts an empty model, or a copy of another, and makes it current. A cell that begins with it can be run again safely."},
	{usage: "use NAME", form: syntax.UseForm, example: "use web", summary: "Makes a model current."},
	{usage: "queue NAME service=TIME", form: syntax.DeclarationForm, example: "queue disk service=30ms servers=2",
		options: []string{"service", "rate", "demand", "visits", "servers", "discipline", "speed", "capacity", "full", "patience", "batch"},
		summary: "A station where jobs may have to wait. It needs one of `service`, `rate` and `demand`."},
	{usage: "delay NAME service=TIME", form: syntax.DeclarationForm, example: "delay disk service=30ms",
		options: []string{"service", "rate", "demand", "visits"},
		summary: "A station with a server for every job, so that none waits."},
	{usage: "open CLASS rate=RATE", form: syntax.DeclarationForm, example: "open reports rate=6/min at=cpu",
		options: []string{"rate", "interarrival", "at", "batch", "priority"},
		summary: "A class of jobs that come from outside and leave at `out`."},
	{usage: "closed CLASS population=N", form: syntax.DeclarationForm, example: "closed users population=50 think=10s at=cpu",
		options: []string{"population", "think", "at", "priority"},
		summary: "A fixed number of jobs. At `out` a job thinks, and then enters again at `at`."},
	{usage: "class CLASS", form: syntax.DeclarationForm, options: []string{"priority"}, example: "class retry\nroute disk:users -> cpu 0.9, cpu:retry",
		summary: "A class that jobs reach only by switching to it on a route."},
	{usage: "route A -> B 0.7, C", form: syntax.RouteForm, example: "route cpu -> disk 0.8, out",
		summary: "Where jobs go next. Destinations with no probability share what is left, and `out` ends a pass. `a -> b -> c` is a chain, " +
			"`disk[*]` is a whole family, `a:web -> b` is for one class, and `a:web -> b:batch` switches class."},
	{usage: "kendall M/M/c/K/N lambda=RATE mu=RATE", form: syntax.KendallForm, options: []string{"lambda", "interarrival", "mu", "service"},
		example: "kendall M/M/3/10 lambda=4 mu=1",
		summary: "Replaces the current model by one queue, `q`, with one class, `customers`. The letters are `M`, `D`, `E3` or `Ek`, `G` and `GI`. " +
			"Servers, capacity and sources are numbers, parameters or `inf`."},
	{usage: "for i=1..M: DECLARATION", form: syntax.ForForm, example: "model farm\nopen calls rate=5/s\nfor i=1..4: queue host[i] service=i*10ms",
		summary: "Repeats a station, class or route. `host[i]` is a name in a family."},
	{usage: "solve", options: solveOptions, clauses: solveClauses, example: "solve with N=30",
		summary: "Tables by station and by class, with the bottleneck marked."},
	{usage: "simulate", options: samplingOptions, clauses: []string{"with"}, example: "simulate precision=5%",
		summary: "The tables of `solve`, from a simulation, with confidence intervals. Other statements take `method=simulate`."},
	{usage: "sweep MEASURES over x=RANGE [by y=LIST]", options: solveOptions, clauses: sweepClauses, example: "sweep throughput, response over N=5..30 step 5",
		summary: "A table with a row for each value."},
	{usage: "plot [MEASURES] [against MEASURE] [over x=RANGE] [by y=LIST]", options: slices.Concat(plotOptions, lookOptions, solveOptions),
		clauses: append([]string{"against"}, sweepClauses...), example: "plot response, utilization over N=1..60",
		summary: "A chart with a panel for each measure. Alone, it draws throughput and utilization against the load. Two ranges after `over` give a heat map. Unstable points are a marked gap."},
	{usage: "show", options: slices.Concat([]string{"title"}, lookOptions, solveOptions), clauses: []string{"with"}, example: "show",
		summary: "The network as a diagram. Once the model is solved, its queues are shaded by utilization."},
	{usage: `load "FILE"`, summary: "Runs a `.qn` file, or declares and shows the model of a JMT file (`.jmva`, `.jsimg`, `.jsimw`) or of a `.csv` with a row of demands for each station. If that fails, the parameters and models are left as they were."},
	{usage: `measure "FILE"`, options: slices.Concat([]string{"model", "servers", "window", "columns", "unit", "dates", "title"}, lookOptions),
		summary: "Operational analysis of a trace: a table with the `arrival` and `departure` of each visit, and perhaps its `start`, `station`, `class` and `job`."},
	{usage: `save "FILE"`, options: lookOptions,
		summary: "Writes the last chart or diagram (`.pdf`, `.svg`, `.png`), the last table or the last chart's numbers (`.csv`, `.tex`, `.md`, `.html`), or the model (`.qn`, JMT's `.jmva`, `.dot`)."},
	{usage: "explain", options: solveOptions, clauses: []string{"with"}, example: "explain with N=3",
		summary: "The worked solution, with this model's names and numbers."},
	{usage: "bounds", options: solveOptions, clauses: []string{"with"}, example: "bounds",
		summary: "Asymptotic and balanced-job bounds on throughput and response, and the knee."},
	{usage: "flows", options: solveOptions, clauses: solveClauses, example: "flows",
		summary: "The rate on each edge, whether that flow is Poisson and why, and whether the routing is reversible."},
	{usage: "distribution STATION", options: slices.Concat([]string{"title"}, lookOptions, solveOptions), clauses: []string{"with"}, example: "distribution disk",
		summary: "A table and a chart of the number of jobs at a station."},
	{usage: "compare A, B", options: solveOptions, clauses: []string{"with"}, example: "compare mva, schweitzer",
		summary: "Models, or methods, side by side, with each one's difference from the first."},
	{usage: "minimize EXPR over x=RANGE, … [where CONDITION]", options: solveOptions, clauses: searchClauses, example: "minimize response/throughput over N=1..100",
		summary: "The least value, and the point that gives it. A parameter used as a count takes whole values, and an unstable point is infeasible."},
	{usage: "maximize EXPR over x=RANGE, … [where CONDITION]", options: solveOptions, clauses: searchClauses, example: "maximize N over N=1..500 where response < 2s",
		summary: "The greatest value, and the point that gives it, as for `minimize`."},
	{usage: "sensitivity MEASURE", options: solveOptions, clauses: []string{"with"}, example: "sensitivity response",
		summary: "The measure's elasticity to each parameter and to each number of a station or class, ranked."},
	{usage: `assert CONDITION ["message"]`, options: solveOptions, clauses: solveClauses, example: "assert response ~ 1.3s within 1%",
		summary: "An error, with the values, when the condition is false. `a ~ b` holds within 0.1% of b; `within` takes another share, or an amount with a unit."},
	{usage: "interact x=RANGE, …: COMMAND", form: syntax.InteractForm, example: "interact N=1..60: solve",
		summary: "Sliders that run the command again. Each starts at its parameter's value."},
	{usage: "help [TOPIC]", form: syntax.TopicForm, example: "help route", summary: "The reference for a word, or the list of words."},
}

var optionWords = []entry{
	{usage: "service=TIME", summary: "The time of one visit: a time, taken as exponential, or a distribution. By class: `{web: 10ms, batch: 50ms}`; a class left out does not visit."},
	{usage: "rate=RATE", summary: "At a station, 1/`service`. For an open class, Poisson arrivals per time: a rate, a formula in `n` (the jobs in the network), or rates by station, `{a: 1.5, b: 1}`."},
	{usage: "demand=TIME", summary: "The service time of a whole pass, over all its visits. It makes the default discipline `ps`."},
	{usage: "visits=NUMBER", summary: "Visits per pass, in a model with no routes. The default is 1. It may be by class."},
	{usage: "servers=COUNT", summary: "How many jobs can be served at once. The default is 1."},
	{usage: "discipline=WORD", summary: "`fcfs` (first come, first served; the default), `ps` (processor sharing), `lcfspr` (last come, first served, preemptive resume), `priority` (not preemptive) or `preemptive`."},
	{usage: "speed=LIST", summary: "Multiplies the total service rate, by the number of jobs present: a list whose last value holds, or a formula in `n`."},
	{usage: "capacity=COUNT", summary: "Room for jobs, those in service included."},
	{usage: "full=WORD", summary: "What happens to a job from another station when this one is full: `drop` (the default) loses it, and `block` holds it on the server that it just finished on."},
	{usage: "patience=TIME", summary: "A job that is still waiting after this time leaves."},
	{usage: "batch=COUNT", summary: "At a queue, the most jobs that one completion takes. For an open class, the jobs in an arrival, or the list of probabilities of 1, 2, …; `rate` then counts batches."},
	{usage: "interarrival=TIME", summary: "The time between arrivals, in place of `rate`."},
	{usage: "at=STATION", summary: "Where a pass starts. With routes it is needed, unless `rate` names the stations."},
	{usage: "population=COUNT", summary: "The number of jobs in a closed class."},
	{usage: "think=TIME", summary: "The time between a closed job's passes. It is not part of `response`."},
	{usage: "priority=COUNT", summary: "The class's rank at a queue that serves by priority. 1, the default, is served first."},
	{usage: "lambda=RATE", summary: "For `kendall`, the arrival rate; with a number of sources, the rate of each idle one."},
	{usage: "mu=RATE", summary: "For `kendall`, the service rate of one server."},
	{usage: "group=LIST", example: "response group=[cpu, disk]", summary: "The stations that `aggregation` treats as one."},
	{usage: "limit=COUNT", example: "response group=[cpu, disk] limit=4", summary: "The most jobs that may be in the `group` at once, as with a limit on memory. Others wait outside it."},
	{usage: "title=TEXT", example: `plot title="Twenty users are enough"`, summary: "A heading over a chart or diagram."},
	{usage: "xlabel=TEXT", example: `plot xlabel="Users"`, summary: "The label of the x axis."},
	{usage: "ylabel=TEXT", example: `plot response ylabel="Latency (ms)"`, summary: "The label of the y axis, or a list with one for each panel. If it ends in a unit the numbers are put in that; otherwise the unit is added."},
	{usage: "legend=WORD", summary: "`auto`, `none`, `top`, `bottom` or `right`; or a list of new names for the entries."},
	{usage: "log=WORD", example: "plot response log=y", summary: "The axes that are logarithmic: `x`, `y` or `xy`."},
	{usage: "xrange=RANGE", summary: "What the x axis shows. An end may be `inf`, to fit the data."},
	{usage: "yrange=RANGE", example: "plot response yrange=0..2s", summary: "What the y axis shows. A range with a unit applies to the panels of that kind."},
	{usage: "kind=WORD", example: "plot response kind=area", summary: "`line`, `bar` or `area`. Bars and areas split `response` by station. With no `over`, bars are of the model as it is."},
	{usage: "bounds=true", example: "plot throughput, response bounds=true", summary: "Draws the asymptotes of throughput and response, and marks the knee."},
	{usage: `data="FILE"`, summary: "Measurements to lay over the curves, in a table with a column for the x axis and one for each measure. The model's error is shown too."},
	{usage: "model=NAME", summary: "For `measure`, declares the model that the trace implies, under this name."},
	{usage: "window=RANGE", summary: "The period that `measure` looks at: on the file's own clock or, with dates, from its first event."},
	{usage: "columns={ROLE: TEXT, …}", summary: "The headings that `measure` should read, as in `{arrival: \"t0\", departure: \"t1\"}`. An empty text leaves a role out."},
	{usage: "unit=WORD", summary: "The unit of a trace's times, if the file names none."},
	{usage: "dates=WORD", summary: "`dmy` or `mdy`: the order in a date such as 01/02/2024, if the file does not settle it."},
	{usage: "width=SIZE", example: "plot response width=3.5in", summary: "The exact width of a chart or diagram, in `mm`, `cm`, `in` or `pt`."},
	{usage: "height=SIZE", summary: "The exact height."},
	{usage: "font=WORD", summary: "`sans`, `serif` or `mono`."},
	{usage: "fontsize=SIZE", summary: "The size of labels, such as `8pt`."},
	{usage: "style=WORD", summary: "`color`, or `gray`, which tells curves apart by dashes, markers and hatching."},
	{usage: "seed=COUNT", example: "simulate seed=7 precision=5%", summary: "Chooses a simulation's random numbers. The default is 0, so a run gives the same numbers each time."},
	{usage: "precision=SHARE", summary: "A simulation runs until the half-width of the interval is at most this share of the mean response, and of the measure asked for. The default is 1%."},
	{usage: "confidence=SHARE", summary: "How often a simulation's intervals hold the true value. The default is 95%."},
	{usage: "horizon=TIME", example: "simulate horizon=10min", summary: "Runs each replication for just this much of the model's time, warm-up included, whatever the precision."},
	{usage: "replications=COUNT", summary: "The number of independent runs; by default 32. With `time`, it fixes the length of the simulation."},
	{usage: "method=WORD", example: "throughput method=convolution", summary: "How to solve. A method that does not apply says why, and which do."},
}

var clauses = []entry{
	{usage: "with x=VALUE, …", example: "response with N=30", summary: "Other values of parameters, for this statement only. `with time=5s` gives the state at that time after an empty start, and `time` can be swept."},
	{usage: "over x=RANGE", example: "sweep response over N=[1, 10, 100]", summary: "The parameter that a sweep or plot varies: `1..50`, `0.1..0.9 step 0.1`, `0..1 points 50`, or a list."},
	{usage: "by y=LIST", example: "plot response over N=1..40 by method=[mva, schweitzer]", summary: "A curve for each value of a second parameter, for each of `method=[…]`, or for each of `model=[…]`."},
	{usage: "against MEASURE", example: "plot response against throughput", summary: "Puts a measure along the x axis of a plot, in place of the parameter. `vs` means the same."},
	{usage: "where CONDITION", example: "maximize N over N=1..100 where response < 2s, utilization < 90%", summary: "What the point that `minimize` or `maximize` finds must satisfy."},
	{usage: "given MEASURE=VALUE", example: "response given utilization(disk)=80%",
		summary: "Derives from one measured utilization or throughput what flow balance alone fixes, for any distributions and disciplines."},
}

var measures = []entry{
	{usage: "throughput", example: "throughput(disk)", summary: "At a station, completions per time. Without one, completed passes per time."},
	{usage: "utilization", example: "utilization(cpu)", summary: "The mean share of a station's servers that are working; with `speed`, the probability that it is not empty; at a delay, the mean number of jobs. Without a station, one value for each."},
	{usage: "jobs", example: "jobs(disk, users)", summary: "The mean number present at a station, or at all of them. Jobs in `think` are not counted."},
	{usage: "queued", example: "queued(disk)", summary: "`jobs` less the mean number in service."},
	{usage: "response", example: "response(users)", summary: "At a station, the time of a visit. Without one, the time of a pass, leaving out `think` and a delay that is a closed class's `at`."},
	{usage: "wait", example: "wait(disk)", summary: "`response` less the time in service."},
	{usage: "visits", example: "visits(disk)", summary: "Visits to a station per pass."},
	{usage: "demand", example: "demand(disk)", summary: "`visits` × service time."},
	{usage: "residence", example: "residence(disk)", summary: "`visits` × `response`: a station's part of the time of a pass."},
	{usage: "loss", example: "loss", summary: "The share of arrivals, to a station or to the network, that leave unserved."},
	{usage: "cycle", example: "cycle", summary: "Population / `throughput`."},
	{usage: "saturation", example: "saturation", summary: "The limit of `throughput` as the arrival rates, or the populations, grow in proportion."},
	{usage: "flow(FROM, TO[, CLASS])", example: "flow(cpu, out)", summary: "The rate of jobs on an edge."},
	{usage: "log_normalizer", example: "log_normalizer", summary: "ln G of a closed product-form network, for its demands as given."},
	{usage: "prob(CONDITION)", example: "prob(cpu == 0 and disk >= 2)", summary: "The share of time in which a condition holds, a station standing for its number of jobs. " +
		"Or the share of jobs whose `wait` or `response` meets one, as in `prob(wait(disk) > 20ms)`."},
	{usage: "percentile(TIME, SHARE)", example: "percentile(response(disk), 95%)", summary: "The `response` or `wait` that this share of the jobs do not exceed."},
}

var distributions = []entry{
	{usage: "exp(mean=TIME) or exp(rate=RATE)", arguments: []string{"mean", "rate"}, example: "exp(rate=50/s)", summary: "Exponential, as a plain time is. The name may be left out if the argument has a unit."},
	{usage: "det(TIME)", arguments: []string{"t"}, example: "det(20ms)", summary: "Constant."},
	{usage: "uniform(LOW, HIGH)", arguments: []string{"a", "b"}, example: "uniform(10ms, 30ms)", summary: "Uniform."},
	{usage: "erlang(k=COUNT, mean=TIME)", arguments: []string{"k", "mean"}, example: "erlang(k=3, mean=20ms)", summary: "k exponential stages in a row."},
	{usage: "hyperexp(mean=TIME, scv=NUMBER)", arguments: []string{"mean", "scv"}, example: "hyperexp(mean=20ms, scv=4)", summary: "One of two exponential phases, with balanced means. `scv` is variance / mean²."},
	{usage: "cox(means=LIST, continue=LIST)", arguments: []string{"means", "continue"}, example: "cox(means=[10ms, 100ms], continue=[0.1])", summary: "Coxian. `continue` has one entry fewer than `means`."},
	{usage: "gamma(mean=TIME, scv=NUMBER)", arguments: []string{"mean", "scv"}, example: "gamma(mean=20ms, scv=0.4)", summary: "Gamma."},
	{usage: "lognormal(mean=TIME, scv=NUMBER)", arguments: []string{"mean", "scv"}, example: "lognormal(mean=20ms, scv=2)", summary: "Lognormal."},
	{usage: "weibull(mean=TIME, shape=NUMBER)", arguments: []string{"mean", "shape"}, example: "weibull(mean=20ms, shape=1.5)", summary: "Weibull."},
	{usage: "pareto(mean=TIME, shape=NUMBER)", arguments: []string{"mean", "shape"}, example: "pareto(mean=20ms, shape=2.5)", summary: "Pareto, with a shape above 1."},
	{usage: "general(mean=TIME, scv=NUMBER)", arguments: []string{"mean", "scv"}, example: "general(mean=20ms, scv=2)", summary: "A time of which only two moments are known."},
	{usage: `empirical("FILE", "COLUMN"[, unit=WORD])`, arguments: []string{"file", "column", "unit"}, summary: "The measured times in a column of a table, each as likely as any other."},
}

var functions = []entry{
	{usage: "sqrt(x)", summary: "The square root."},
	{usage: "ln(x)", summary: "The natural logarithm."},
	{usage: "log10(x)", summary: "The logarithm to base 10."},
	{usage: "abs(x)", summary: "The size of a number, without its sign."},
	{usage: "floor(x)", summary: "The whole number at or below x."},
	{usage: "ceil(x)", summary: "The whole number at or above x."},
	{usage: "mod(x, y)", example: "mod(7, 3)", summary: "What is left of x after taking out whole multiples of y. It has the sign of y."},
	{usage: "sum(x, y, …)", example: "sum(residence)", summary: "The total of some numbers, or of a list."},
	{usage: "min(x, y, …)", example: "min(N, 4)", summary: "The least of some numbers, or of a list."},
	{usage: "max(x, y, …)", example: "max(utilization)", summary: "The greatest of some numbers, or of a list."},
}

var methods = []entry{
	{usage: "auto", summary: "The default: an exact method if one applies and is quick enough, else an approximation that a short simulation bears out to 5%, or else that simulation."},
	{usage: "formula", title: "the theory of single queues", summary: "For a model of one station. Exact where theory has the answer, and otherwise a labelled approximation."},
	{usage: "jackson", title: "Jackson's theorem", summary: "Exact, for open product-form networks."},
	{usage: "mva", title: "mean value analysis", summary: "Exact, for closed and mixed product-form networks."},
	{usage: "convolution", title: "Buzen's algorithm", summary: "Exact, for closed and mixed product-form networks, through their normalizing constants."},
	{usage: "ctmc", title: "the Markov chain", summary: "Builds the chain state by state. Exact for exponential and phase-type times, with capacities, blocking and priorities, and at a given `time`."},
	{usage: "linearizer", title: "Chandy and Neuse's method", summary: "Approximate MVA, for closed and mixed networks of any size, also with priorities or unequal means at `fcfs` queues."},
	{usage: "schweitzer", title: "Schweitzer's method", summary: "Approximate MVA that is cruder and quicker than `linearizer`."},
	{usage: "marie", title: "Marie's method", summary: "Approximate, for closed networks with general service times."},
	{usage: "decomposition", title: "two moments of each flow", summary: "Approximate, for open networks with general service and interarrival times."},
	{usage: "diffusion", title: "a Brownian model of each queue", summary: "Approximate, from two moments. It is at its best under heavy load."},
	{usage: "isolation", title: "each station in isolation", summary: "Approximate, for open networks with finite capacities, loss and blocking."},
	{usage: "aggregation", title: "a flow-equivalent server", summary: "Treats a `group` of stations as one. Exact in a product-form network, unless the group has a `limit`."},
	{usage: "simulate", title: "simulation", summary: "Plays out any model event by event, and gives each number a confidence interval. `auto` turns to it when nothing else applies."},
}
