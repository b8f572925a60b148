package pagecompiler_test

import (
	"errors"
	"fmt"
	"html/template"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	texttemplate "text/template"
	"text/template/parse"

	"github.com/mvc/mvc/render/internal/pagecompiler"
)

func needCompiler(t testing.TB) {
	t.Helper()
	if !pagecompiler.Available() {
		t.Skip("pages are not compiled with this version of Go")
	}
}

func compile(text string, funcs, locals template.FuncMap) (*pagecompiler.Program, error) {
	parsed, err := texttemplate.New("page").Funcs(funcs).Funcs(locals).Parse(text)
	if err != nil {
		return nil, err
	}
	source := pagecompiler.Source{Trees: map[string]*parse.Tree{}, Entry: "page", Funcs: funcs, Locals: locals}
	for _, each := range parsed.Templates() {
		source.Trees[each.Name()] = each.Tree
	}
	return pagecompiler.Compile(source)
}

// outcome is all that can be seen of a run.
type outcome struct {
	Output, Error, Template, Panic, Calls string
	Wraps                                 bool
}

func observe(j *journal, run func(w io.Writer) error) (o outcome) {
	var out strings.Builder
	j.calls = nil
	defer func() {
		if reason := recover(); reason != nil {
			o.Panic = fmt.Sprint(reason)
		}
		o.Calls = strings.Join(j.calls, " ")
	}()
	err := run(&out)
	o.Output, o.Wraps = out.String(), errors.Is(err, errPlanned)
	if err != nil {
		failure, _ := errors.AsType[texttemplate.ExecError](err)
		o.Error, o.Template = err.Error(), failure.Name
	}
	return o
}

// address matches those that fmt prints, which differ for what a call has made.
var address = regexp.MustCompile(`0x[0-9a-f]{6,}|\b\d{11,16}\b`)

func (o outcome) String() string {
	return address.ReplaceAllString(fmt.Sprintf("%#v", o), "ADDRESS")
}

// verdict says how far a comparison got.
type verdict int

const (
	refused  verdict = iota // by html/template
	declined                // by the compiler
	failed                  // in the same way
	printed
)

// compare runs a template both ways, for each pair of texts, on a world and on a pointer to it.
func compare(t *testing.T, text string, texts ...string) verdict {
	t.Helper()
	j := new(journal)
	var dot any
	own := locals(j)
	shared := funcs(j)
	shared["world"] = func() any { return dot }
	original, err := template.New("page").Funcs(shared).Funcs(own).Parse(text)
	if err != nil {
		return refused
	}
	program, err := compile(text, shared, locals(nil))
	if err != nil {
		if _, ok := errors.AsType[*template.Error](err); ok {
			return refused
		}
		return declined
	}
	machine, result := pagecompiler.NewMachine(own), failed
	for pair := range slices.Chunk(texts, 2) {
		w := newWorld(j, pair[0], pair[1])
		for _, dot = range []any{w, *w} {
			want := observe(j, func(w io.Writer) error { return original.Execute(w, dot) })
			got := observe(j, func(w io.Writer) error {
				page, err := machine.Run(program, nil, dot)
				_, _ = w.Write(page)
				return err
			})
			if strings.Contains(want.Panic, "slice bounds out of range") && strings.Contains(got.Template, "$htmltemplate_") {
				continue // html/template cannot place a failed escaper in a template that it has derived
			}
			if got != want && got.String() != want.String() {
				t.Fatalf("%s\nwith %q in a %T\n got %v\nwant %v", text, pair, dot, got, want)
			}
			if want.Error == "" {
				result = printed
			}
		}
	}
	return result
}

func TestGeneratedTemplatesAgree(t *testing.T) {
	needCompiler(t)
	const pages = 2500
	g := &generator{Rand: rand.New(rand.NewPCG(6, 1))} //nolint:gosec // seeded
	counts := map[verdict]int{}
	for range pages {
		counts[compare(t, g.page(), g.text(), g.text(), g.text(), g.text())]++
	}
	t.Log(counts)
	if counts[printed] < pages/4 || counts[failed] < pages/10 || counts[declined] > pages/10 {
		t.Errorf("%d printed, %d failed and %d were declined, of %d", counts[printed], counts[failed], counts[declined], pages)
	}
}

func TestEveryValueInEveryContextAgrees(t *testing.T) {
	needCompiler(t)
	for _, context := range contexts {
		for _, field := range worldFields {
			text := strings.Replace(context, "§", "{{."+field+"}}", 1)
			if compare(t, text, `javascript:<b a="'">%41+ &amp;`, "/é\x00\xff?a=%") < failed {
				t.Errorf("%s is not compiled", text)
			}
		}
	}
}

func TestHostileTextsInEveryContextAgree(t *testing.T) {
	needCompiler(t)
	g := &generator{Rand: rand.New(rand.NewPCG(6, 2))} //nolint:gosec // seeded
	texts := slices.Concat(hostile, hostile[1:], hostile[:1])
	for range 100 {
		texts = append(texts, g.text())
	}
	for _, context := range contexts {
		text := `{{define "value"}}{{.}}{{end}}`
		for _, action := range []string{"{{.S}}", "{{.HTML}}", "{{.URL}}", "{{print .T}}", `{{template "value" .T}}`} {
			text += strings.Replace(context, "§", action, 1)
		}
		if compare(t, text, texts...) != printed {
			t.Errorf("%s is not printed", text)
		}
	}
}

func TestFloatsAgree(t *testing.T) {
	floats := []any{math.Inf(1), math.Inf(-1), math.NaN(), math.MaxFloat64, -math.SmallestNonzeroFloat64}
	for exponent := -8; exponent < 24; exponent++ {
		for _, digits := range []float64{1, -1.25, math.Pi} {
			floats = append(floats, digits*math.Pow10(exponent), float32(digits*math.Pow10(exponent)))
		}
	}
	const text = `{{range .}}<a href="{{.}}?{{.}}">{{.}}</a>{{end}}`
	var want strings.Builder
	wantErr := template.Must(template.New("page").Parse(text)).Execute(&want, floats)
	got, err := pagecompiler.NewMachine(nil).Run(mustCompile(t, text, nil), nil, floats)
	if string(got) != want.String() || err != nil || wantErr != nil {
		t.Errorf("got %s, %v\nwant %s, %v", got, err, &want, wantErr)
	}
}

func TestEveryPairOfValuesAgreesInBuiltins(t *testing.T) {
	needCompiler(t)
	j := new(journal)
	w := newWorld(j, "a", "S")
	values := []any{
		nil, "", "a", w.Label, true, false, -1, 0, 1, 2, w.Level, w.U, uint8(1), w.Huge, 1.0, w.NaN, w.F32, w.C, w.NoItem, w.Next, w.Time, w.Err,
		w.Strings, w.Strings[:1], w.NoStrings, w.Array, &w.Array, w.Map, w.NoMap, w.ByInt, w.ByUint, w.ByLabel, w.ByAny, w.NoQueue, w.Value,
	}
	for _, name := range strings.Fields("eq ne lt le gt ge and or index slice") {
		text := "{{" + name + " (index . 0) (index . 1) | kind}} {{index . 1 | " + name + " (index . 0)}}"
		all := maps.Clone(funcs(j))
		original := template.Must(template.New("page").Funcs(all).Parse(text))
		program, err := compile(text, all, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, a := range values {
			for _, b := range values {
				var want strings.Builder
				wantErr := original.Execute(&want, []any{a, b})
				got, err := pagecompiler.NewMachine(nil).Run(program, nil, []any{a, b})
				if string(got) != want.String() || fmt.Sprint(err) != fmt.Sprint(wantErr) {
					t.Errorf("%s %#v %#v\n got %q, %v\nwant %q, %v", name, a, b, got, err, &want, wantErr)
				}
			}
		}
	}
}

// corners are templates that the generator seldom or never writes.
var corners = []string{
	`{{range .Strings}}{{range $.NoStrings}}{{else}}a{{break}}b{{end}}c{{end}}`,
	`{{range .Strings}}{{range $.NoStrings}}{{else}}a{{continue}}b{{end}}c{{end}}`,
	`{{range .Heedless}}{{.}}{{break}}{{end}}after`,
	`{{range .Heedless}}{{range $.Pairs}}{{break}}{{end}}{{$.Fail}}{{end}}`,
	`{{range $i, $e := .NoStrings}}{{else}}{{$i}}{{$e}}{{end}}`,
	`{{$x := 1}}{{if .No}}{{$x := 2}}{{else}}{{$x}}{{end}}{{with $x := $x}}{{$x = 3}}{{end}}{{$x}}`,
	`{{define "a"}}{{$ = 1}}{{$}}{{.}}{{end}}{{template "a" $x := .S}}{{$x}}{{$.N}}{{template "a"}}`,
	`{{if .No}}a{{else if .Zero}}b{{else}}c{{end}}{{with .Nil}}{{else with .S}}{{.}}{{end}}`,
	`{{define "tree"}}{{with .}}{{.S}}({{template "tree" .Next}}){{end}}{{end}}<a title="{{template "tree" .Item}}">{{template "tree" .Item}}`,
	`{{define "a"}}{{.}}{{end}}{{define "b"}}href="{{template "a" .}}" onclick="{{template "a" .}}"{{end}}<a {{template "b" .S}}>`,
	`{{define "open"}}<a href="{{end}}{{template "open"}}{{.S}}">`,
	`{{block "b" .S}}{{.}}{{end}}{{/* comment */}} {{- " a " -}} <!-- gone --> 1 < 2`,
	`{{.S | html}}{{html .S .N}}<a title="{{.HTML | html}}" href="?{{.S | urlquery}}">`,
	`{{.S | upper | printf "%s %s" (.T | upper) | len}}`,
	`{{(field "a").S}}{{(field "a").Join "b" 1}}{{world.S}}{{boxed.S}}`,
	`{{upper (or .Nil .N)}}`, `{{upper (.Map.Missing.Add 1)}}`, `{{.Map.Nil.S}}`, `{{.Map.N.S}}`, `{{.Next.Inherited}}`, `{{.NoItem.Name}}`,
	`{{.Next.Inherited 1}}`, `{{1 | .Sized}}`, `{{slice .S .Map.N}}`, `{{.Reflected}}`, `{{same .Item.Loud}}`, `{{.Sized -1 1}}`, `{{.Sized 1 "a"}}`,
	`{{1 | .Spread}}`, `{{rotate "a"}}`, `{{rotate 2i}}`, `{{copied .NoItem}}`, `{{range .Outbox}}{{end}}`, `{{range .Bursting}}{{.}}{{end}}`,
	// A result is a copy, which outlasts the next call and has no address.
	`{{$a := .Name}}{{$b := .Next.Name}}{{$a}}{{$b}}{{print .Name .Next.Name}}{{with .Name}}{{$.Next.Name}}{{.}}{{end}}`,
	`{{$a := .Self}}{{$b := .Next.Self}}{{$a.S}}{{$a.Loud}}{{$a.ByPointer}}`, `{{.Add (.Next.Add (.Add 1))}}`, `{{print .Boxed .Next.Boxed}}{{.Boxed.S}}`,
	`{{$a := list 1 .S}}{{$b := list .N 3}}{{$a}}{{$b}}{{range 20}}{{$b = list . $a}}{{end}}{{$a}}{{$b}}`, `{{labelled .Unexported true}}`,
	`{{or .Name .Next.Name}}{{and .Name}}{{.Add 1 | .Next.Add}}`,
	`{{today}}`, `{{dict "a" .S | len}}{{dict 1}}`, `{{url "a" .S}}{{url ""}}`,
}

func TestCornersAgree(t *testing.T) {
	needCompiler(t)
	for _, text := range corners {
		if compare(t, text, "<a>", "javascript:b") < failed {
			t.Errorf("%s is not compiled", text)
		}
	}
}

// FuzzGenerated has the fuzzer choose the texts, and the seed of a template.
func FuzzGenerated(f *testing.F) {
	needCompiler(f)
	f.Add(uint64(1), "<a href='javascript:1'>", "https://a/%41?b=c&d+e")
	f.Fuzz(func(t *testing.T, seed uint64, a, b string) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))} //nolint:gosec // seeded
		compare(t, g.page(), a, b)
		compare(t, strings.Replace(g.pick(contexts), "§", "{{."+g.pick([]string{"S", "HTML", "URL"})+"}}", 1), a, b)
	})
}

// endless matches what could make a template run for minutes.
var endless = regexp.MustCompile(`(?s)\d{3}|\d[eEpP_xX]|Huge|range.*range.*range|template.*template.*template|define "page"|template "page"`)

// FuzzTemplate has the fuzzer write the template.
func FuzzTemplate(f *testing.F) {
	needCompiler(f)
	for _, text := range corners {
		f.Add(text, "<a>")
	}
	for _, context := range contexts {
		f.Add(strings.Replace(context, "§", "{{.S}}", 1), "javascript:'")
	}
	f.Fuzz(func(t *testing.T, text, value string) {
		if len(text) > 400 || endless.MatchString(text) {
			t.Skip()
		}
		compare(t, text, value, "/a?b")
	})
}
