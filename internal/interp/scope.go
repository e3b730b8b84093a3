package interp

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// setting is everything that decides what an expression comes to. It is copied and changed for each point of a sweep.
type setting struct {
	ctx       context.Context
	session   *Session
	statement syntax.Span // that is running
	model     *model
	overrides *override
	options   qn.Options
	request   []syntax.Binding // options of the method, which are evaluated at each point
	given     *syntax.Binary
	adjust    func(*qn.Model) // changes the load, for plots that name no parameter
	nudge     nudge
	hasty     bool   // a full simulation is precise in its mean response, and is not carried on for other measures
	searching bool   // nor is a short one, and approximations are not checked
	cacheKey  string // "" when the solution is not worth keeping
}

// override gives a parameter another formula or value. Earlier entries of the list hide later ones.
type override struct {
	name    string
	formula syntax.Expr
	value   value
	// outside is set when the formula needs the parameter's old value, directly or through a measure.
	outside bool
	next    *override
}

// local is a variable of a for loop. Parameters do not see it.
type local struct {
	name  string
	value value
	next  *local
}

// scope evaluates expressions under one setting, on one goroutine, and remembers what it has worked out.
type scope struct {
	setting
	known      map[string]value
	pending    []string // the parameters being evaluated
	depth      int
	listed     int  // values put in long lists
	building   bool // the model is being evaluated, so it cannot be measured
	overflows  bool // a formula in n is being asked about huge n, where 2^n may come to infinity
	readsTimes bool // the distribution of a time is being asked for
	closeCall  bool // a comparison of simulated numbers could have gone the other way
	solution   *solution
	used       origins
}

func (s setting) newScope() *scope { return &scope{setting: s} }

func (s setting) with(name string, v value) setting {
	s.overrides, s.cacheKey = &override{name: name, value: v, next: s.overrides}, ""
	return s
}

func (o *override) find(name string) *override {
	for o != nil && o.name != name {
		o = o.next
	}
	return o
}

func (o *override) without(removed *override) *override {
	if o == removed {
		return o.next
	}
	copied := *o
	copied.next = o.next.without(removed)
	return &copied
}

func (l *local) find(name string) *local {
	for l != nil && l.name != name {
		l = l.next
	}
	return l
}

func (s *setting) isParameter(name string) bool {
	return s.session.parameters[name] != nil || s.overrides.find(name) != nil
}

// lookUp tries the user's names before the language's, so that no new word can break an old notebook.
func (s *scope) lookUp(name *syntax.Name, locals *local) (value, error) {
	if l := locals.find(name.Word); l != nil {
		return l.value, nil
	}
	if s.isParameter(name.Word) {
		return s.parameter(name)
	}
	switch word := strings.ToLower(name.Word); {
	case name.Word == "e":
		return number(math.E), nil
	case word == "pi" || word == "π":
		return number(math.Pi), nil
	case word == "inf":
		return number(math.Inf(1)), nil
	case isMeasure(word):
		return s.measure(&syntax.Call{Span: name.Span, Function: name}, locals)
	}
	return value{}, s.unknownName(name)
}

func (s *scope) parameter(name *syntax.Name) (v value, err error) {
	o := s.overrides.find(name.Word)
	if o != nil && o.formula == nil {
		return o.value, nil
	}
	if v, ok := s.known[name.Word]; ok {
		return v, nil
	}
	if first := slices.Index(s.pending, name.Word); first >= 0 {
		return value{}, name.Errorf("%s depends on itself: %s uses %s.", name.Word, strings.Join(s.pending[first:], " uses "), name.Word)
	}
	s.pending = append(s.pending, name.Word)
	switch {
	case o == nil:
		v, err = s.eval(s.session.parameters[name.Word].formula, nil)
	case o.outside:
		outer := s.setting
		outer.overrides, outer.cacheKey, outer.adjust = s.overrides.without(o), "", nil
		scope := outer.newScope()
		v, err = scope.eval(o.formula, nil)
		s.used.merge(scope.used)
	default:
		v, err = s.eval(o.formula, nil)
	}
	s.pending = s.pending[:len(s.pending)-1]
	if err == nil {
		if s.known == nil {
			s.known = map[string]value{}
		}
		s.known[name.Word] = v
	}
	return v, err
}

// mentions returns the names in an expression that could be parameters. A measure that is called is listed
// as "name(", and the stations and classes among its arguments are left out.
func mentions(e syntax.Expr) []string {
	var names []string
	for pending := []syntax.Expr{e}; len(pending) > 0; {
		e, pending = pending[len(pending)-1], pending[:len(pending)-1]
		switch e := e.(type) {
		case *syntax.Name:
			names = append(names, e.Word)
		case *syntax.Map:
			pending = append(append(pending, e.Values...), indexesIn(e.Keys...)...)
			continue
		case *syntax.Call:
			if word := strings.ToLower(e.Function.Word); isMeasure(word) {
				names = append(names, word+"(")
				if !takesExpressions(word) {
					pending = append(pending, indexesIn(e.Args...)...)
					continue
				}
			}
		}
		pending = append(pending, syntax.Children(e)...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// indexesIn returns the expressions inside the brackets of names such as disk[i].
func indexesIn(names ...syntax.Expr) []syntax.Expr {
	var indexes []syntax.Expr
	for _, name := range names {
		for index, ok := name.(*syntax.Index); ok; index, ok = index.X.(*syntax.Index) {
			indexes = append(indexes, index.Indexes...)
		}
	}
	return indexes
}

// reach returns the given names and all that they lead to through parameters.
func (s *setting) reach(names []string) map[string]bool {
	reached := map[string]bool{}
	for pending := slices.Clone(names); len(pending) > 0; {
		name := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; reached[name] {
			continue
		}
		reached[name] = true
		o := s.overrides.find(name)
		if o != nil && o.formula != nil {
			pending = append(pending, mentions(o.formula)...)
		}
		if p := s.session.parameters[name]; p != nil && (o == nil || o.outside) {
			pending = append(pending, p.names...)
		}
	}
	return reached
}

// measures reports whether any of the reached names is a measure.
func (s *setting) measures(reached map[string]bool) bool {
	for name := range reached {
		if strings.HasSuffix(name, "(") || isMeasure(strings.ToLower(name)) && !s.isParameter(name) {
			return true
		}
	}
	return false
}
