package pagecompiler_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
)

// contexts has a place for a piece of template in each of html/template's states.
var contexts = []string{
	`<p>§</p>`, `§`, `<title>§</title>`, `<textarea>§</textarea>`, `<!-- § -->`,
	`<p title="§">`, `<p title='a§'>`, `<p title=§>`, `<p §>`, `<p data-§="a">`,
	`<a href="§">`, `<a href='/a/§'>`, `<a href="/a?b=§">`, `<a href="/a#§">`, `<a href=§>`, `<a href=/a?§>`, `<img srcset="§">`,
	`<meta http-equiv="refresh" content="0; url=§">`, `<meta name="a" content="§">`,
	`<script>f(§)</script>`, `<script>"§"</script>`, "<script>`§`</script>", `<script>/a§/</script>`, `<script>/* § */</script>`,
	`<script type="application/json">§</script>`, `<script type="text/template">§</script>`, `<p onclick="f(§)">`, `<p onclick="f('§')">`,
	`<style>p{color:§}</style>`, `<style>p{a:url(§)}</style>`, `<style>p{a:"§"}</style>`,
	`<p style="§">`, `<p style="a:url(§)">`, `<p style="a:url('/a?§')">`,
}

var hostile = []string{
	"", "a", "S", " ", "<script>alert(1)</script>", `"'><`, "&amp;", "+", "\x00", "\xff", "\xe2\x80", "é日", "\u2028", "\ufdd0", "\n\t", "`=", `\`,
	"javascript:", "JAVASCRIPT:a", "https:", "http\u017f:", "mailto:", "data:", ":", "/", "//", "?", "#", "%", "%4", "%41", "%zz", "%s",
	"</title>", "</textarea>", "-->", "*/", "${a}", "expression(", "a.png 2x,", "onclick", "{{.}}",
}

func fieldsOf[T any]() (names []string) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		if field.IsExported() {
			names = append(names, field.Name)
		}
	}
	return names
}

var (
	worldFields = fieldsOf[world]()
	selectors   = append(fieldsOf[item](), strings.Fields(`S S N Name Name ByPointer IsNil Self Boxed Add Join Checked Fail Panic Nothing Two
		Reflected Sized Pairs Heedless Queue journal Missing Nil Item HTML Size String Text Year`)...)
	literals = strings.Fields(`"a" "S" "" "<b>" "%v|%d" 0 1 2 -1 010 0x1e 1.5 1e2 2i 'a' true false nil`)
	// calls are patterns that mostly succeed: s is a string, n an int, v any value, r something to range over.
	calls = []string{
		"now", "boxed", "upper s", "safe s", "lookup s", "kind v", "inc n", "div n n", "prefixed s s", "year $w.Time", "list v v", "list",
		"fail s", "boom v", "named $w.Namer", "named v", "pointer $w.Item", "pointer v", "copied $w.Next", "copied v", `labelled "a" true`,
		"labelled v v", "rotate v", "count s s", "same v", "msg s", "msg s v v", "url s v", "dict v v", "date v s", "field s",
		"and v v", "or v v v", "not v", "len r", "len v", "index r n", "index r s", "index v v", "index r n v", "index v", "slice r n", "slice s n n", "slice r n n n",
		"eq v v", "eq s s s", "eq n n", "eq v nil", "eq v", "ne v v", "ne s s", "lt n n", "lt v v", "le s s", "le v v", "gt n n", "gt v v", "ge v v",
		"print v v", "printf s v", "println v", "html v v", "js v", "urlquery v",
		"$w.Add n", "$w.Item.Join s v", "$w.Join", "$w.Sized n v", "$w.Sized 300 1.5", "$w.S v", "$w.Map.S v", "$w.Map.Missing.Add v", ".Add n",
	}
	pools = map[string][]string{
		"s": strings.Fields(`$w.S $w.T $w.Empty $w.Name $w.Next.S $w.Any $w.ToS $w.Map.S $w.Inherited $w.Promoted "a" "S" now`),
		"n": strings.Fields(`$w.N $w.Zero $w.Next.N $w.Map.N $w.U 0 1 2`),
		"r": strings.Fields(`$w.Strings $w.NoStrings $w.Items $w.Array $w.Mixed $w.Mixed $w.Map $w.NoMap $w.Model $w.Texts $w.ByInt $w.ByUint $w.ByFloat
			$w.ByLabel $w.ByAny $w.Pairs $w.Heedless $w.Queue $w.NoQueue $w.U $w.Nil $w.Map.Strings 2`),
	}
)

// generator writes templates. Each has the world as $w.
type generator struct {
	*rand.Rand
	variables []string
	loops     int
	partials  int // that may be called
}

func (g *generator) pick(from []string) string { return from[g.IntN(len(from))] }
func (g *generator) oneIn(n int) bool          { return g.IntN(n) == 0 }

func (g *generator) text() string {
	return g.pick(hostile) + strings.Repeat(g.pick(hostile), g.IntN(2)) + strings.Repeat(g.pick(hostile), g.IntN(2))
}

func (g *generator) operand(kind string, depth int) string {
	if pool := pools[kind]; pool != nil && !g.oneIn(12) {
		return g.pick(pool)
	}
	var word string
	switch n := g.IntN(12); {
	case n == 0:
		return g.pick(literals)
	case n == 1:
		return "."
	case n == 2:
		word = "." + g.pick(selectors)
	case n == 3:
		word = g.pick(g.variables)
	case n == 4:
		word = "$w." + g.pick([]string{"Item", "Next", "NoItem", "Namer", "NoNamer", "Map", "Model", "Web", "Self"}) + "." + g.pick(selectors)
	case n < 7 && depth > 0:
		word = "(" + g.pipeline(depth-1) + ")"
	default:
		word = "$w." + g.pick(worldFields)
	}
	if g.oneIn(15) {
		word += "." + g.pick(selectors)
	}
	return word
}

func (g *generator) pipeline(depth int) string {
	if g.oneIn(2) {
		if word := g.operand("v", depth); word != "nil" {
			return word
		}
	}
	words := strings.Fields(g.pick(calls))
	for i, word := range words {
		if len(word) == 1 && strings.Contains("snvr", word) {
			words[i] = g.operand(word, depth)
		}
	}
	if last := len(words) - 1; last > 0 && words[last] != "nil" && g.oneIn(3) {
		return words[last] + " | " + strings.Join(words[:last], " ")
	}
	return strings.Join(words, " ")
}

func (g *generator) variable() string {
	name := fmt.Sprintf("$v%d", g.IntN(3))
	g.variables = append(g.variables, name)
	return name
}

// assignee is a variable in scope, other than $w.
func (g *generator) assignee() string { return g.pick(g.variables[1:]) }

// list writes statements. Only in plain text does it open other contexts.
func (g *generator) list(depth int, plain bool) string {
	defer func(n int) { g.variables = g.variables[:n] }(len(g.variables))
	var list strings.Builder
	for range 1 + g.IntN(2) {
		if plain && g.oneIn(2) {
			list.WriteString(strings.Replace(g.pick(contexts), "§", g.list(depth/2, false), 1))
		} else {
			list.WriteString(g.statement(depth, plain))
		}
	}
	return list.String()
}

func (g *generator) statement(depth int, plain bool) string {
	switch n := g.IntN(14); {
	case n == 0:
		value := g.pipeline(1)
		return "{{" + g.variable() + " := " + value + "}}"
	case n == 1:
		return "{{" + g.assignee() + " = " + g.pipeline(1) + "}}"
	case n == 2 && g.loops > 0:
		return "{{if " + g.pipeline(0) + "}}" + g.pick([]string{"{{break}}", "{{continue}}"}) + "{{end}}"
	case n == 3 && g.partials > 0:
		return fmt.Sprintf(`{{template "t%d" %s}}`, g.IntN(g.partials), g.pipeline(1))
	case n >= 4 && n < 9 && depth > 0:
		return g.block(g.pick([]string{"if", "with", "range", "range"}), depth-1, plain)
	default:
		return "{{" + g.pipeline(2) + "}}"
	}
}

func (g *generator) block(keyword string, depth int, plain bool) string {
	defer func(n int) { g.variables = g.variables[:n] }(len(g.variables))
	head, loops := g.pipeline(1), g.loops
	if keyword == "range" {
		head = g.pick(pools["r"])
		if g.oneIn(10) {
			head = "$w." + g.pick([]string{"S", "Item", "NoItem", "Small", "NoFunc", "ToAny", "Bytes", "Zero"})
		}
		g.loops++
	}
	switch n := g.IntN(8); {
	case n == 0:
		head = g.variable() + " := " + head
	case n == 1:
		head = g.assignee() + " = " + head
	case n < 4 && keyword == "range":
		head = g.variable() + ", " + g.variable() + " := " + head
	case n == 4 && keyword == "range":
		head = g.assignee() + ", " + g.assignee() + " = " + head
	}
	text := "{{" + keyword + " " + head + "}}" + g.list(depth, plain)
	if g.loops = loops; g.oneIn(2) {
		text += "{{else}}" + g.list(depth, plain)
	}
	return text + "{{end}}"
}

// page writes a page and its partials, each of which may call those before it.
func (g *generator) page() string {
	var page strings.Builder
	for g.partials = 0; g.partials < 2; g.partials++ {
		g.variables = []string{"$w", "$"}
		fmt.Fprintf(&page, `{{define "t%d"}}{{$w := world}}%s{{end}}`, g.partials, g.list(1, false))
	}
	return page.String() + "{{$w := .}}" + g.list(2, true)
}
