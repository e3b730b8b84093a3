package interp

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/qnkernel/qnkernel/internal/spelling"
	"github.com/qnkernel/qnkernel/internal/syntax"
	"github.com/qnkernel/qnkernel/qn"
)

// options reads the options of one station or class, and keeps the first complaint about them.
type options struct {
	*builder
	*syntax.Declaration
	owner  string
	locals *local
	err    error
}

func (b *builder) options(owner string, in instance) *options {
	return &options{builder: b, Declaration: in.statement.(*syntax.Declaration), owner: owner, locals: in.locals}
}

func (o *options) role(key string) string { return "The " + key + " of " + strconv.Quote(o.owner) }

// option reads one option, and returns the zero value if it is absent.
func option[T any](o *options, key string, read func(operand) (T, error)) T {
	var v T
	e := syntax.Find(o.Options, key)
	if e == nil || o.err != nil {
		return v
	}
	x, err := o.operand(e, o.locals, o.role(key))
	if o.err = err; err == nil {
		o.built.noteUnits(x.value)
		v, o.err = read(x)
	}
	return v
}

func (b *built) noteUnits(v value) { b.usesUnits = b.usesUnits || v.hasUnit() }

func atLeast(least int) func(operand) (int, error) {
	return func(x operand) (int, error) { return x.count(least) }
}

// orInfinite reads inf as the given value.
func orInfinite[T any](infinite T, read func(operand) (T, error)) func(operand) (T, error) {
	return func(x operand) (T, error) {
		if x.isInfinite() {
			return infinite, nil
		}
		return read(x)
	}
}

// byName reads one value for all, or {name: value, …}.
func byName[T any](read func(operand) (T, error)) func(operand) (qn.ByClass[T], error) {
	return func(x operand) (qn.ByClass[T], error) {
		if x.kind != mapKind {
			v, err := read(x)
			return qn.All(v), err
		}
		values := make(qn.ByClass[T], len(x.items))
		for i, name := range x.names {
			v, err := read(x.item(i))
			if err != nil {
				return nil, err
			}
			values[name] = v
		}
		return values, nil
	}
}

// oneOf requires exactly one of some options.
func (o *options) oneOf(keys ...string) {
	var given []*syntax.Name
	for _, option := range o.Options {
		if slices.Contains(keys, option.Key.Word) {
			given = append(given, option.Key)
		}
	}
	if len(given) == 0 {
		o.err = o.Name.Where().Errorf("%s %s needs %s=.", o.Keyword, o.owner, strings.ReplaceAll(strings.ReplaceAll(spelling.List(keys, "or"), ",", "=,"), " or", "= or"))
	} else if len(given) > 1 {
		o.err = given[1].Errorf("%s= and %s= both say the same thing about %q. Keep one.", given[0].Word, given[1].Word, o.owner)
	}
}

func (o *options) word(key string, allowed ...string) string {
	e := syntax.Find(o.Options, key)
	if e == nil || o.err != nil {
		return ""
	}
	var word string
	word, o.err = o.choice(e, o.locals, key, allowed)
	return word
}

// choice reads one of some words, written bare or held by a parameter as text.
func (s *scope) choice(e syntax.Expr, locals *local, key string, allowed []string) (string, error) {
	word := plainName(e)
	name, isBare := e.(*syntax.Name)
	if !isBare || !slices.Contains(allowed, strings.ToLower(word)) && (s.isParameter(name.Word) || locals.find(name.Word) != nil) {
		v, err := s.eval(e, locals)
		// A word with a hyphen, such as round-robin, has been read as a difference.
		if written := e.Where().Text(); err != nil && !isBare && spelling.Advice(written, spelling.Place(key)) != "" {
			return "", unknownChoice(e, key, written, allowed)
		}
		if err != nil {
			return "", err
		}
		word = v.String()
	}
	if !slices.Contains(allowed, strings.ToLower(word)) {
		return "", unknownChoice(e, key, word, allowed)
	}
	return strings.ToLower(word), nil
}

// curve returns an option as a function of n, or nil if it is absent or does not use n.
func (o *options) curve(key string, first float64, read func(operand) (float64, error)) func(float64) (float64, error) {
	e := syntax.Find(o.Options, key)
	if e == nil || o.err != nil || !o.reach(mentions(e))["n"] {
		return nil
	}
	role, locals := o.role(key), o.locals
	if o.isParameter("n") || locals.find("n") != nil {
		o.err = e.Where().Errorf("%s is ambiguous: here n means the number of jobs present, but n is also a parameter. Give the parameter another name.", role)
		return nil
	}
	// The solution outlives this statement in the cache, and may be asked from several goroutines.
	setting := o.with("n", number(0))
	setting.ctx = context.Background()
	s := setting.newScope()
	s.building = true
	var mutex sync.Mutex
	evaluate := func(jobs float64) (operand, error) {
		mutex.Lock()
		defer mutex.Unlock()
		s.overrides.value.number = jobs
		s.overflows, s.listed = jobs > 100, 0
		clear(s.known)
		return s.operand(e, locals, role)
	}
	sample, err := evaluate(first)
	if o.built.noteUnits(sample.value); err != nil {
		o.err = err
	}
	return func(jobs float64) (float64, error) {
		x, err := evaluate(jobs)
		if err != nil {
			return 0, prefixed(fmt.Sprintf("%s fails with n=%.0f. ", role, jobs), e.Where(), err)
		}
		return read(x)
	}
}
