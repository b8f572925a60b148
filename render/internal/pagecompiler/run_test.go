package pagecompiler_test

import (
	"fmt"
	"html/template"
	"io"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"weak"

	"github.com/mvc/mvc/internal/call/typedcall"
	"github.com/mvc/mvc/render/internal/pagecompiler"
	"github.com/mvc/mvc/web"
)

func mustCompile(t testing.TB, text string, funcs template.FuncMap) *pagecompiler.Program {
	t.Helper()
	needCompiler(t)
	program, err := compile(text, funcs, nil)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func TestWhatIsDeclined(t *testing.T) {
	needCompiler(t)
	for text, want := range map[string]string{
		`{{call .F}}`:          "page:1:2: <call> is not compiled",
		`{{and .A ($x := 1)}}`: "sets a variable within parentheses",
		`{{if .A}}{{$x := 1}}{{else}}{{$x}}{{end}}`: "<$x> is not defined there",
		`{{len}}`:                     "has the wrong number of arguments",
		`{{printf}}`:                  "has the wrong number of arguments",
		`{{$ 1}}`:                     "is not a function",
		`{{nil}}`:                     "is not a command",
		`{{18446744073709551615}}`:    "is not an int",
		`{{define "(start)"}}{{end}}`: "has a reserved name",
		`{{template "gone"}}`:         `no such template "gone"`,
		`<a href="`:                   "different contexts",
	} {
		if _, err := compile(text, nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
	if _, err := compile("{{.}}", template.FuncMap{"_html_template_htmlescaper": fmt.Sprint}, nil); err == nil {
		t.Error("a function with the name of an escaper was accepted")
	}
}

func TestRecursionIsBounded(t *testing.T) {
	const text = `{{define "again"}}a{{template "again" .}}{{end}}{{template "again" .}}`
	var want strings.Builder
	wantErr := template.Must(template.New("page").Parse(text)).Execute(&want, nil)
	got, err := pagecompiler.NewMachine(nil).Run(mustCompile(t, text, nil), nil, nil)
	if err == nil || err.Error() != wantErr.Error() || string(got) != want.String() {
		t.Errorf("%d bytes and %v, want %d and %v", len(got), err, want.Len(), wantErr)
	}
}

// Each goroutine brings types of its own, more in all than a place remembers.
func TestOneProgramServesManyTypesAtOnce(t *testing.T) {
	program := mustCompile(t, `{{.Name}}<script>{{.Name}}</script>`, nil)
	var group sync.WaitGroup
	for i := range 40 {
		group.Go(func() {
			dot := reflect.New(reflect.StructOf([]reflect.StructField{
				{Name: "Pad", Type: reflect.ArrayOf(i, reflect.TypeFor[int]())}, {Name: "Name", Type: reflect.TypeFor[int]()},
			}))
			dot.Elem().Field(1).SetInt(int64(i))
			machine := pagecompiler.NewMachine(nil)
			for range 20 {
				if page, err := machine.Run(program, nil, dot.Interface()); err != nil || string(page) != fmt.Sprintf("%d<script> %[1]d </script>", i) {
					t.Errorf("%d: %s, %v", i, page, err)
				}
			}
		})
	}
	group.Wait()
}

type row struct {
	ID    int64
	Name  string
	Label label
	Note  *string
	Body  template.HTML
	Price float64
	Level level
	Tags  []string
	Extra web.Model
}

func (r row) Title() string { return r.Name }

func (r *row) Has(tag string) bool { return slices.Contains(r.Tags, tag) }

// kinds are templates for one row, with what each may allocate.
var kinds = []struct {
	name, text string
	allocs     int
}{
	{"fields", `<td>{{.ID}}</td><td title="{{.Label}}">{{.Name}} {{.Note}} {{.Body}}</td>`, 0},
	{"links", `<a href="{{.Label}}"></a><a href="/rows/{{.ID}}/{{.Name}}?q={{.Name}}"></a>`, 0},
	{"logic", `{{if and (gt .ID 0) (not (eq .Name "a" "b")) (len .Tags)}}{{or .Label "none"}}{{index .Tags 0}}{{end}}`, 0},
	{"loops", `{{$name := .Name}}{{range $i, $tag := .Tags}}{{if $i}}{{continue}}{{end}}{{$tag}}{{$name}}{{end}}`, 0},
	{"partials", `{{template "cell" .Name}}<p title="{{template "cell" .ID}}">`, 0},
	{"maps", `{{.Extra.city}}{{with .Extra.missing}}{{.}}{{end}}`, 0},
	{"functions", `{{.Name | trim}}{{trim "a"}}`, 0},
	{"printf", `{{printf "%.2f" .Price}}`, 3},
	{"floats", `{{.Price}}`, 0},
	{"stringers", `{{.Level}}`, 1},
	{"methods", `{{.Title}}{{if .Has "a"}}{{end}}`, 0},
	{"scripts", `<script>f({{.Name}})</script>`, 14},
}

var trim = template.FuncMap{"trim": strings.TrimSpace}

func table(rowText string, n int) (text string, dot any) {
	rows := make([]row, n)
	for i := range rows {
		rows[i] = row{int64(1000 + i), "Ada <O'Neil>", "/a", new("note"), "<b>", 2.5, 1, []string{"a", "b"}, web.Model{"city": "Bern"}}
	}
	return `{{define "cell"}}{{.}}{{end}}{{range .}}` + rowText + `{{end}}`, rows
}

func TestAllocations(t *testing.T) {
	for _, kind := range kinds {
		if kind.name == "methods" && !typedcall.Available {
			continue
		}
		text, dot := table(kind.text, 1)
		program, machine, out := mustCompile(t, text, trim), pagecompiler.NewMachine(nil), make([]byte, 0, 1<<16)
		fewest := 1e9 // the race detector has pools drop things at random
		for range 100 {
			fewest = min(fewest, testing.AllocsPerRun(1, func() {
				if _, err := machine.Run(program, out, dot); err != nil {
					t.Fatal(err)
				}
			}))
		}
		if int(fewest) > kind.allocs {
			t.Errorf("%s: %v allocations, want at most %d", kind.name, fewest, kind.allocs)
		}
	}
}

func TestMachineKeepsNoArgumentOrResult(t *testing.T) {
	funcs := template.FuncMap{
		"pass": func(r *row) *row { return r },
		"stop": func(*row) bool { panic(errPlanned) },
		"any":  func(...any) string { return "" },
	}
	for _, text := range []string{`{{(pass .).ID}}`, `{{stop .}}`, `{{any .}}`} {
		machine, dot := pagecompiler.NewMachine(nil), new(row)
		kept := weak.Make(dot)
		_, _ = machine.Run(mustCompile(t, text, funcs), nil, dot)
		runtime.GC()
		if kept.Value() != nil {
			t.Errorf("%s: the machine keeps its dot", text)
		}
		runtime.KeepAlive(machine)
	}
}

func Benchmark(b *testing.B) {
	for _, kind := range kinds {
		text, dot := table(kind.text, 20)
		b.Run(kind.name+"/original", func(b *testing.B) {
			original := template.Must(template.New("page").Funcs(trim).Parse(text))
			b.ReportAllocs()
			for b.Loop() {
				_ = original.Execute(io.Discard, dot)
			}
		})
		b.Run(kind.name+"/compiled", func(b *testing.B) {
			program, machine, out := mustCompile(b, text, trim), pagecompiler.NewMachine(nil), make([]byte, 0, 1<<16)
			b.ReportAllocs()
			for b.Loop() {
				_, _ = machine.Run(program, out, dot)
			}
		})
	}
}
