package interp

import (
	"errors"
	"slices"
	"sync"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// mostDeclarations limits the stations, classes and edges of a model, once its loops are unrolled.
const mostDeclarations = 2_000_000

// builder evaluates a model's declarations into a qn.Model.
type builder struct {
	*scope
	built             *built
	stations, classes roster
	routes            []instance
	unrolled          int
}

// built is a model evaluated under one setting.
type built struct {
	model         qn.Model
	network       *qn.Network
	stations      map[string]instance
	classes       map[string]instance
	families      families
	delays        map[string]bool
	isProductForm func() bool
	defaults      defaults
	notes         []string
	usesUnits     bool
	ratesPer      string // the unit of time that the arrival rates were written in
}

// instance is one turn of a declaration's loops.
type instance struct {
	statement syntax.Statement
	locals    *local
	first     int
}

// roster holds the last declaration of each name.
type roster struct {
	names  []string
	byName map[string]instance
}

func (r *roster) add(name string, latest instance) {
	if earlier, ok := r.byName[name]; ok {
		latest.first = min(latest.first, earlier.first)
	} else {
		r.names = append(r.names, name)
	}
	r.byName[name] = latest
}

func (r *roster) inOrder() []string {
	slices.SortStableFunc(r.names, func(a, b string) int { return r.byName[a].first - r.byName[b].first })
	return r.names
}

// build evaluates and checks the model. A declaration that has been replaced is never evaluated.
func (s *scope) build() (*built, error) {
	s.building = true
	defer func() { s.building = false }()
	b := &builder{scope: s, built: &built{stations: map[string]instance{}, classes: map[string]instance{}, families: families{}, delays: map[string]bool{}}}
	b.stations.byName, b.classes.byName = b.built.stations, b.built.classes
	var err error
	if b.built.notes, err = s.checkClock(); err != nil {
		return nil, err
	}
	for _, d := range s.model.inOrder() {
		if err := b.count(d.statement, nil); err != nil {
			return nil, err
		}
		if err := b.unroll(instance{statement: d.statement, first: d.first}); err != nil {
			return nil, err
		}
	}
	m := &b.built.model
	for _, name := range b.stations.inOrder() {
		station, err := b.station(b.options(name, b.stations.byName[name]))
		if err != nil {
			return nil, err
		}
		m.Stations = append(m.Stations, station)
		b.built.families.add(name)
		if station.Servers == qn.Infinite {
			b.built.delays[name] = true
		}
	}
	for _, name := range b.classes.inOrder() {
		class, err := b.class(b.options(name, b.classes.byName[name]))
		if err != nil {
			return nil, err
		}
		m.Classes = append(m.Classes, class)
	}
	stops, err := b.edges()
	if err != nil {
		return nil, err
	}
	if s.adjust != nil {
		s.adjust(m)
	}
	b.built.network, err = qn.New(s.ctx, *m)
	var wrong *qn.ModelError
	if errors.As(err, &wrong) && wrong.Route != nil {
		return nil, at(stops[slices.Index(m.Routes, *wrong.Route)], err)
	}
	if err == nil {
		b.built.isProductForm = sync.OnceValue(b.built.network.IsProductForm)
		b.built.defaults.keepInner(b.built.network)
	}
	return b.built, b.built.placed(err)
}

// count refuses loops that are too long before anything is made of them.
func (b *builder) count(statement syntax.Statement, locals *local) error {
	loop, isLoop := statement.(*syntax.For)
	if !isLoop {
		return b.spend(1, statement.Where())
	}
	values, err := b.turns(loop, locals)
	if err == nil {
		err = b.spend(len(values), loop.Span)
	}
	if _, nested := loop.Body.(*syntax.For); nested {
		for i := 0; i < len(values) && err == nil; i++ {
			err = b.count(loop.Body, &local{loop.Key.Word, values[i], locals})
		}
	}
	return err
}

func (b *builder) turns(loop *syntax.For, locals *local) ([]value, error) {
	b.listed = 0 // these lists are bounded by the size of the model
	values, err := b.operand(loop.Value, locals, "What for goes through")
	if err != nil {
		return nil, err
	}
	if !values.hasItems() {
		return nil, values.mustBe("a range or a list, such as 1..4")
	}
	return values.items, nil
}

func (b *builder) unroll(in instance) error {
	if err := b.ctx.Err(); err != nil {
		return err
	}
	switch statement := in.statement.(type) {
	case *syntax.Route:
		b.routes = append(b.routes, in)
	case *syntax.Declaration:
		name, err := b.name(statement.Name, in.locals)
		if err != nil {
			return err
		}
		if isStation(statement) {
			b.stations.add(name, in)
		} else {
			b.classes.add(name, in)
		}
	case *syntax.For:
		values, err := b.turns(statement, in.locals)
		if err != nil {
			return err
		}
		for _, v := range values {
			if err := b.unroll(instance{statement.Body, &local{statement.Key.Word, v, in.locals}, in.first}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *builder) spend(declarations int, span syntax.Span) error {
	if b.unrolled += declarations; b.unrolled > mostDeclarations {
		return span.Errorf("The model has more than %d stations, classes and edges. Make its families smaller.", mostDeclarations)
	}
	return b.ctx.Err()
}

// placed points an error from the library at the declaration that it is about, and gives its rates their unit.
func (b *built) placed(err error) error {
	var wrong *qn.ModelError
	var unstable *qn.UnstableError
	switch {
	case errors.As(err, &unstable):
		message := unstable.Describe(func(rate float64) string { return b.quantity(-1).Format(rate, 4) })
		return &syntax.Error{Span: b.stations[unstable.Station].statement.Where(), Message: message, Cause: err}
	case !errors.As(err, &wrong):
	case wrong.Station != "":
		return at(b.stations[wrong.Station].statement.Where(), err)
	case wrong.Class != "":
		return at(b.classes[wrong.Class].statement.Where(), err)
	}
	return err
}
