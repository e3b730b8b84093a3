package interp

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/qnkernel/qnkernel/internal/syntax"
)

// Suggestion is a completion, and a word for what it is.
type Suggestion struct{ Text, Kind string }

// Complete returns what could replace code[start:cursor]. Offsets are in bytes. Names that the code itself declares
// count, though it has not run.
func (s *Session) Complete(code string, cursor int) (suggestions []Suggestion, start int) {
	start = wordStart(code, cursor)
	line := code[strings.LastIndexAny(code[:start], "\r\n")+1 : start]
	if strings.Count(line, `"`)%2 == 1 {
		start -= len(line) - strings.LastIndex(line, `"`)
	} else if strings.Contains(line, "#") {
		return nil, cursor
	}
	typed := strings.ToLower(strings.TrimPrefix(code[start:cursor], `"`))
	for _, candidate := range s.asIfRun(code, cursor).candidates(statementWords(code[:start])) {
		if strings.HasPrefix(strings.ToLower(strings.TrimPrefix(candidate.Text, `"`)), typed) &&
			!slices.ContainsFunc(suggestions, func(known Suggestion) bool { return known.Text == candidate.Text }) {
			suggestions = append(suggestions, candidate)
		}
		if len(suggestions) == 500 {
			break
		}
	}
	return suggestions, start
}

func wordStart(code string, cursor int) int {
	return len(strings.TrimRightFunc(code[:cursor], syntax.InWord))
}

// statementWords returns the words typed so far in the last statement, after any "for …:" or "interact …:".
func statementWords(code string) []string {
	words := syntax.Words(code)
	for len(words) > 0 && (strings.EqualFold(words[0], "for") || strings.EqualFold(words[0], "interact")) && slices.Contains(words, ":") {
		words = words[slices.Index(words, ":")+1:]
	}
	return words
}

// asIfRun returns a copy of the session with the code's parameters and declarations, and the model that is current at
// the cursor.
func (s *Session) asIfRun(code string, cursor int) *Session {
	draft := s.copy()
	atCursor := draft.current
	for _, statement := range parse(syntax.NewSource("", code)) {
		switch statement := statement.(type) {
		case *syntax.Command, *syntax.Interact, *syntax.Invalid:
		case *syntax.Assignment:
			_ = draft.assign(statement) // a cycle is reported when the cell runs
		case *syntax.ModelChoice:
			if statement.End != cursor && draft.chooseModel(statement) == nil && statement.Start < cursor {
				atCursor = draft.current
			}
		default:
			_ = draft.current.declare(statement) // likewise
		}
	}
	draft.current = atCursor
	return draft
}

func suggest(kind string, words []string, suffix string) []Suggestion {
	suggestions := make([]Suggestion, len(words))
	for i, word := range words {
		first, _ := utf8.DecodeRuneInString(word)
		if strings.ContainsFunc(word, func(r rune) bool { return !syntax.InWord(r) }) || first <= '9' {
			word = `"` + word + `"`
		}
		suggestions[i] = Suggestion{word + suffix, kind}
	}
	return suggestions
}

// candidates returns everything that can follow the words of an unfinished statement.
func (s *Session) candidates(before []string) []Suggestion {
	stationNames, classNames := s.current.names()
	stations, classes := suggest("station", stationNames, ""), suggest("class", classNames, "")
	models := suggest("model", slices.Sorted(maps.Keys(s.models)), "")
	parameters := suggest("parameter", slices.Sorted(maps.Keys(s.parameters)), "")
	functions := suggest("function", words(functionEntry), "")
	values := slices.Concat(parameters, suggest("measure", words(measureEntry), ""), functions)
	if len(before) == 0 {
		return slices.Concat(suggest("statement", words(statementEntry), ""), values)
	}
	back := func(n int) string {
		if n > len(before) {
			return ""
		}
		return strings.ToLower(before[len(before)-n])
	}
	opener, key := enclosing(before)
	if back(1) == "=" {
		key = back(2)
	}
	switch {
	case key == "method":
		return suggest("method", methodWords(), "")
	case key == "model":
		return models
	case key == "discipline":
		return suggest("keyword", disciplines, "")
	case key == "full":
		return suggest("keyword", []string{"drop", "block"}, "")
	case pictureWords[key] != nil && opener == "":
		return suggest("keyword", pictureWords[key], "")
	case strings.EqualFold(before[0], "compare") && (len(before) == 1 || back(1) == ","):
		return slices.Concat(models, suggest("method", methodWords(), ""))
	case key == "at" || key == "group":
		return stations
	case opener == "(" && isMeasure(key), opener == "{" && back(1) != ":" && back(1) != "=":
		return slices.Concat(stations, classes)
	case opener == "(" && back(1) != "=" && lookUpWord(key, distributionEntry) != nil:
		return slices.Concat(suggest("option", lookUpWord(key, distributionEntry).arguments, "="), parameters)
	}
	keyword, known := grammar().Keywords[strings.ToLower(before[0])]
	if !known {
		keyword = grammar().Keywords[""]
	}
	expectsValue := opener != "" || back(1) != "," && strings.Contains("= + - * / ^ .. < <= > >= == !=", back(1))
	switch {
	case keyword.Form == syntax.TopicForm:
		return suggest("keyword", words(entryKinds...), "")
	case keyword.Form == syntax.UseForm, back(1) == "from":
		return models
	case keyword.Form == syntax.ModelForm && len(before) > 1:
		return suggest("keyword", []string{"from"}, "")
	case keyword.Form == syntax.ModelForm:
		return models
	case keyword.Form == syntax.RouteForm && back(1) == ":":
		return classes
	case keyword.Form == syntax.RouteForm:
		return slices.Concat(stations, suggest("keyword", []string{"out"}, ""), parameters)
	case keyword.Form == syntax.DeclarationForm && len(before) == 1:
		return slices.Concat(stations, classes)
	case (keyword.Form == syntax.DeclarationForm || keyword.Form == syntax.KendallForm) && expectsValue:
		return slices.Concat(parameters, suggest("distribution", words(distributionEntry), ""), functions)
	case expectsValue:
		return slices.Concat(values, suggest("distribution", words(distributionEntry), ""))
	case back(1) == "with" || back(1) == "over" || keyword.Form == syntax.InteractForm:
		return parameters
	case back(1) == "by":
		return slices.Concat(parameters, suggest("option", []string{"method", "model"}, "="))
	}
	unused := slices.DeleteFunc(slices.Clone(keyword.Options), func(option string) bool {
		i := slices.Index(before, option)
		return i > 0 && i+1 < len(before) && before[i+1] == "="
	})
	options := slices.Concat(suggest("keyword", keyword.Clauses, ""), suggest("option", unused, "="))
	switch {
	case keyword.Form == syntax.DeclarationForm, keyword.Form == syntax.KendallForm:
		return options
	case back(1) == "distribution":
		return stations
	case len(before) == 1 && known && lookUpWord(before[0], statementEntry).usage != back(1), slices.Contains([]string{",", "given", "where", "against"}, back(1)):
		return slices.Concat(values, options)
	}
	return options
}

// enclosing returns the innermost bracket that is still open, and the function or option that it belongs to.
func enclosing(words []string) (opener, owner string) {
	depth := 0
	for i, word := range slices.Backward(words) {
		switch word {
		case ")", "]", "}":
			depth++
		case "(", "[", "{":
			if depth--; depth >= 0 {
				continue
			}
			if i > 1 && words[i-1] == "=" {
				i--
			}
			return word, strings.ToLower(words[max(0, i-1)])
		}
	}
	return "", ""
}
