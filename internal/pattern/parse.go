package pattern

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Parse parses a pattern, which gets a leading slash if it has none. Its
// errors say what is wrong and how to mend it, but do not repeat the pattern.
func Parse(text string) (*Pattern, error) {
	if !strings.HasPrefix(text, "/") {
		text = "/" + text
	}
	segments, err := scan(text[1:])
	if err != nil {
		return nil, err
	}
	p := &Pattern{text: text, segments: make([]segment, 0, len(segments))}
	for i, parts := range segments {
		if err := p.add(parts, i == 0, i == len(segments)-1); err != nil {
			return nil, err
		}
	}
	for i, v := range p.variables {
		if slices.ContainsFunc(p.variables[:i], func(earlier Variable) bool { return earlier.Name == v.Name }) {
			return nil, fmt.Errorf("the variable %q is used twice; rename one", v.Name)
		}
	}
	return p, nil
}

// scan cuts a pattern into segments, and those into parts.
func scan(text string) ([][]part, error) {
	// Most segments have one part, so their parts share one backing array.
	count := strings.Count(text, "/") + 1
	room := make([]part, count)
	segments := append(make([][]part, 0, count), room[:0:1])
	for text != "" {
		next, size := part{text: text[:1], wildcard: true}, 1
		switch text[0] {
		case '/':
			room = room[1:]
			segments = append(segments, room[:0:1])
			text = text[1:]
			continue
		case '}':
			return nil, errors.New(`"}" closes no variable; write a variable as {name}`)
		case '{':
			var err error
			next, size, err = scanVariable(text)
			if err != nil {
				return nil, err
			}
		case '?', '*':
		default:
			size = strings.IndexAny(text, "/{}?*")
			if size < 0 {
				size = len(text)
			}
			next = part{text: text[:size]}
		}
		segments[len(segments)-1] = append(segments[len(segments)-1], next)
		text = text[size:]
	}
	return segments, nil
}

// scanVariable reads the variable that text begins with, and returns its size.
func scanVariable(text string) (part, int, error) {
	depth := 0
	for i := 0; i < len(text) && text[i] != '/'; i++ {
		switch text[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				v, err := parseVariable(text[1:i])
				return v, i + 1, err
			}
		}
	}
	return part{}, 0, errors.New(`"{" is not closed in its segment; add "}", and write a slash in a regular expression as \/`)
}

// typeNames are what other routers take after the colon of a variable.
var typeNames = strings.Fields("int int32 int64 uint uint32 uint64 long float bool str string uuid guid slug path")

func parseVariable(text string) (part, error) {
	name, expr, hasExpr := strings.Cut(text, ":")
	bare, isRest := strings.CutPrefix(name, "*")
	switch {
	case name == "$":
		return part{}, errors.New("{$} is not needed, as a pattern matches only whole paths; remove it")
	case strings.HasSuffix(name, "..."):
		return part{}, fmt.Errorf("write the catch-all {%s} as {*%s}", name, strings.TrimSuffix(name, "..."))
	case !isName(bare):
		return part{}, fmt.Errorf(`%q is not a variable name; begin with a letter or "_", and go on with letters, digits, "_" or "-"`, bare)
	case isRest && hasExpr:
		return part{}, fmt.Errorf("the catch-all {%s} cannot have a regular expression; remove it", name)
	case hasExpr && expr == "":
		return part{}, fmt.Errorf("the regular expression of {%s:} is empty; write {%[1]s}", name)
	case slices.Contains(typeNames, expr):
		return part{}, fmt.Errorf("{%s} matches only the text %q, as a regular expression follows the colon; write {%s}, and give the parameter its type",
			text, expr, name)
	case len(expr) > 1 && expr[0] == ' ':
		return part{}, fmt.Errorf("the regular expression of {%s} begins with a space; remove it", text)
	}
	if !hasExpr {
		return part{name: name}, nil
	}
	if _, err := regexp.Compile(expr); err != nil {
		return part{}, fmt.Errorf("variable %q: %w; use the syntax of Go's regexp package", name, err)
	}
	// The expression is put in a group, whose ")" it must not swallow.
	if _, err := regexp.Compile("(" + expr + ")"); err != nil {
		return part{}, fmt.Errorf(`variable %q: its regular expression leaves a \Q open; add \E`, name)
	}
	return part{name: name, expr: expr}, nil
}

func isName(name string) bool {
	for i, r := range name {
		canStart := unicode.IsLetter(r) || r == '_'
		canFollow := unicode.IsDigit(r) || r == '-'
		if !canStart && (i == 0 || !canFollow) {
			return false
		}
	}
	return name != ""
}

func (p *Pattern) add(parts []part, first, last bool) error {
	if name, ok := catchAllOf(parts); ok {
		return p.addCatchAll(name, first, last)
	}
	if err := checkParts(parts, last); err != nil {
		return err
	}
	s := segment{parts: parts}
	switch {
	case len(parts) == 0:
		s.empty = true
	case len(parts) > 1 || parts[0].text == "?":
		s.kind = mixed
	case parts[0].wildcard:
		s.kind = star
		s.text = "*"
		s.empty = last
	case parts[0].expr != "":
		s.kind = constrained
	case parts[0].name != "":
		s.kind = variable
		s.text = "{}"
	default:
		s.text = parts[0].text
	}
	if s.kind == mixed || s.kind == constrained {
		if err := s.compile(); err != nil {
			return err
		}
		p.hasRegexp = true
	}
	var gaps []int
	if s.kind == mixed {
		s.glob, gaps = globOf(parts)
	}
	for i, part := range parts {
		if part.name == "" {
			continue
		}
		v := Variable{Name: part.name, segment: len(p.segments)}
		if s.glob != nil {
			v.group = gaps[i]
		} else if s.kind == mixed {
			v.group = s.re.SubexpIndex(groupName(i))
		}
		p.variables = append(p.variables, v)
	}
	p.segments = append(p.segments, s)
	return nil
}

func catchAllOf(parts []part) (name string, ok bool) {
	if len(parts) == 1 {
		return strings.CutPrefix(parts[0].name, "*")
	}
	return "", len(parts) == 2 && parts[0].text == "*" && parts[1].text == "*"
}

func (p *Pattern) addCatchAll(name string, first, last bool) error {
	switch {
	case p.catchAll != none:
		return errors.New("it has two catch-alls; keep one ** or {*name}")
	case last:
		p.catchAll = trailing
	case first:
		p.catchAll = leading
	default:
		return errors.New("a catch-all stands in the middle; put ** or {*name} first or last, or use * for one segment")
	}
	p.rest = name
	if name != "" {
		p.variables = append(p.variables, Variable{Name: name, segment: -1})
	}
	return nil
}

var (
	escape   = regexp.MustCompile(`%[[:xdigit:]]{2}`)
	queryKey = regexp.MustCompile(`^\w+=`)
)

// checkParts refuses segments that no request can match, and the syntax of
// other routers, which would be taken for literal text.
func checkParts(parts []part, last bool) error {
	if len(parts) == 0 {
		if !last {
			return errors.New(`a path with "//" is refused before routing; remove the extra slash`)
		}
		return nil
	}
	switch text, end := parts[0].text, parts[len(parts)-1].text; {
	case len(parts) == 1 && (text == "." || text == ".."):
		return fmt.Errorf("a path with a %q segment is refused before routing; remove it", text)
	case strings.HasPrefix(text, ":") && isName(text[1:]):
		return fmt.Errorf("write the variable %s as {%s}", text, text[1:])
	case strings.HasPrefix(text, "<") && strings.HasSuffix(text, ">"):
		return fmt.Errorf("write the variable %s as {%s}", text, text[strings.LastIndexAny(text, "<:")+1:len(text)-1])
	case strings.HasSuffix(end, " "):
		return errors.New("a segment ends in a space; write one path, without a method, and declare another route for another path")
	case strings.HasSuffix(end, ",") && !last:
		return errors.New("a segment ends in a comma; write one path, and declare another route for another path")
	}
	for i, part := range parts {
		switch {
		case strings.HasPrefix(part.name, "*"):
			return fmt.Errorf("the catch-all {%s} shares its segment; give it one of its own", part.name)
		case strings.Contains(part.text, "%") && escape.MatchString(part.text):
			return fmt.Errorf("patterns are written decoded; replace %s by its character", escape.FindString(part.text))
		case i > 0 && parts[i-1].text == "?" && queryKey.MatchString(part.text):
			return errors.New("a query is no part of a pattern; bind it with a query tag, or require it with params")
		}
	}
	return nil
}

// compile makes the regular expression of a segment. Variables are found by
// group name, so that users' expressions may have groups of their own.
func (s *segment) compile() error {
	var expr strings.Builder
	for i, part := range s.parts {
		if canonical := part.canonical(); canonical != "*" || !strings.HasSuffix(s.text, "*") {
			s.text += canonical
		}
		switch {
		case part.expr != "":
			fmt.Fprintf(&expr, "(?P<%s>%s)", groupName(i), part.expr)
		case part.name != "":
			fmt.Fprintf(&expr, "(?P<%s>.*)", groupName(i))
		case part.text == "*":
			expr.WriteString(".*")
		case part.text == "?":
			expr.WriteString(".")
		default:
			expr.WriteString(regexp.QuoteMeta(part.text))
			s.literals += utf8.RuneCountInString(part.text)
		}
	}
	if s.text == "*" {
		s.text = "{}" // unlike a last *, {a}{b} matches no empty segment
	}
	re, err := regexp.Compile(`(?s)\A` + expr.String() + `\z`)
	if err != nil {
		return fmt.Errorf("%w; use the syntax of Go's regexp package", err)
	}
	s.re = re
	return nil
}

// canonical writes a part without its variable's name: within a segment, {name} is *.
func (p part) canonical() string {
	switch {
	case p.expr != "":
		return "{" + p.expr + "}"
	case p.name != "":
		return "*"
	default:
		return p.text
	}
}

func groupName(i int) string { return "_mvc" + strconv.Itoa(i) }
