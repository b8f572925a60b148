package render_test

import (
	"fmt"
	"html/template"
	"io"
	"iter"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

type (
	shelfMark  string
	shelfStamp struct{ By, At string }
	shelfPlace struct{ Room, At string }
	shelfBook  struct {
		Title   string
		Sequels []shelfBook
	}
	shelfResults struct{ Items []shelfBook }
)

func (b *shelfBook) Loud() string { return strings.ToUpper(b.Title) }

// shelf has a member of each kind that the checker tells apart.
type shelf struct {
	shelfStamp
	*shelfPlace

	Name    string
	Mark    shelfMark
	Count   int
	Small   uint8
	Limit   *int
	Since   time.Time
	Note    mvc.Optional[string]
	Book    shelfBook
	Next    *shelfBook
	Books   []shelfBook
	Pair    [2]shelfBook
	ByTitle map[string]shelfBook
	ByYear  map[int]shelfBook
	Results shelfResults
	Titles  iter.Seq[string]
	Ranked  iter.Seq2[int, shelfBook]
	Double  func(int) int
	Any     any
	Printer fmt.Stringer
}

func (shelf) Take(n int64) int64                { return n }
func (shelf) Join(a string, b ...string) string { return a + strings.Join(b, "") }
func (shelf) First() (shelfBook, error)         { return shelfBook{Title: "first"}, nil }
func (shelf) Lookup() (string, bool)            { return "", false }

func newShelf() shelf {
	book := shelfBook{Title: "a", Sequels: []shelfBook{{Title: "b"}}}
	books := []shelfBook{book}
	return shelf{
		shelfPlace: &shelfPlace{}, Name: "name", Count: 1, Limit: new(1), Book: book, Next: &book, Books: books,
		ByTitle: map[string]shelfBook{"a": book}, ByYear: map[int]shelfBook{1: book},
		Titles: slices.Values([]string{"a"}), Ranked: slices.All(books), Double: func(n int) int { return 2 * n },
		Any: book, Printer: time.March,
	}
}

// shelves shows the view "shelf" with a T, and the view "book" with a book.
type shelves[T any] struct {
	mvc.Controller

	_ mvc.Get `path:"/shelf" handler:"Shelf"`
	_ mvc.Get `path:"/book" handler:"Book"`

	data T
}

func (s *shelves[T]) Shelf() T      { return s.data }
func (*shelves[T]) Book() shelfBook { return shelfBook{Title: "book"} }

// newShelves starts an application with the given files, and with empty views where they have none.
func newShelves[T any](t *testing.T, data T, files []string, components ...any) *mvc.App {
	t.Helper()
	all := apptest.Files("shelf.html", "", "book.html", "")
	maps.Copy(all, apptest.Files(files...))
	funcs := template.FuncMap{
		"upper":  strings.ToUpper,
		"option": func(key string, value any) map[string]any { return map[string]any{key: value} },
	}
	return apptest.New(t, mvc.Config{}, append(components, &shelves[T]{data: data}, render.Templates(all, render.Funcs(funcs)))...)
}

func TestCorrectTemplatesRaiseNoWarning(t *testing.T) {
	for _, text := range []string{
		`{{.By}} {{.Room}} {{.Next.Loud}} {{.First.Title}} {{(.First).Title}} {{.Since.Year}}`,
		`{{range .Books}}{{.Loud}} {{$.Name}}{{else}}{{.Name}}{{end}} {{(index .Books 0).Loud}}`,
		`{{range $title, $book := .ByTitle}}{{upper $title}} {{$book.Title}}{{end}} {{.ByTitle.a.Title}} {{(index .ByYear 1).Title}}`,
		`{{range .Titles}}{{upper .}}{{end}} {{range $i, $book := .Ranked}}{{$book.Title}}{{end}} {{range .Count}}{{.}}{{end}}`,
		`{{.Any.Title}} {{range .Any.Sequels}}{{.Loud}}{{end}} {{.Printer.String}} {{if eq .Printer 3}}March{{end}}`,
		`{{.Take 1}} {{.Join "a"}} {{"c" | .Join "a" .Name}} {{call .Double .Small}} {{upper (print .Mark)}}`,
		`{{eq .Mark "a"}} {{lt .Small .Count}} {{eq .Next nil}} {{gt (len .Books) 0}} {{slice .Name 1}}`,
		`{{$v := ""}}{{if .Count}}{{$v = .Book}}{{end}}{{$v.Title}}`,
		`{{$last := 0}}{{range .Pair}}{{if $last}}{{$last.Title}}{{end}}{{$last = .}}{{end}}`,
		`{{(or .Next .Book).Title}} {{with and .Count .Next}}{{.Title}}{{end}}`,
		`{{if false}}{{.Later}}{{end}} {{with .Book}}{{.Title}}{{else with .Name}}{{upper .}}{{end}}`,
		`{{define "tree"}}{{.Title}}{{range .Sequels}}{{template "tree" .}}{{end}}{{end}}{{template "tree" .Book}}`,
		`{{define "a"}}{{range .Sequels}}{{template "b" .}}{{end}}{{end}}{{define "b"}}{{template "a" .}}{{end}}{{template "b" .Book}}`,
		`{{define "rule"}}<hr class="{{.}}">{{if .Wide}}{{.Width}}{{end}}{{end}}{{template "rule"}}`,
		`{{define "card"}}<p class="{{.class}}">{{end}}{{template "card"}}{{template "card" option "class" "wide"}}`,
		`{{define "any"}}{{if eq (printf "%T" .) "string"}}{{upper .}}{{else}}{{.Title}}{{end}}{{end}}{{template "any" .Name}}{{template "any" .Book}}`,
	} {
		t.Run(text, func(t *testing.T) {
			app := newShelves(t, newShelf(), []string{"shelf.html", text})
			witness.WantWarnings(t, app)
			mvctest.New(t, app).Get("/shelf").WantStatus(http.StatusOK)
		})
	}
}

// TestWhatIsWarnedOfFails also shows each page, to prove that its warning is no false alarm.
func TestWhatIsWarnedOfFails(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{`{{.At}}`, `2: render_test.shelf has At from both shelfStamp and shelfPlace; give it a method that says which`},
		{`{{.Book.Author}}`, `7: render_test.shelfBook has no field or method "Author"; it has Title, Sequels, Loud`},
		{`{{.Books.Title}}`, `8: []render_test.shelfBook has no field or method "Title"; reach its items with range or index`},
		{`{{.ByYear.Title}}`, `9: map[int]render_test.shelfBook has no field or method "Title"; its keys are not plain strings, so use index`},
		{`{{.ByTitle.a.Titel}}`, `10: render_test.shelfBook has no field or method "Titel"; did you mean "Title"?`},
		{`{{.ByTitle.a.Loud}}`,
			`10: the method Loud has a pointer receiver, but this render_test.shelfBook is a copy; pass a pointer, or give the method a value receiver`},
		{`{{.First.Loud}}`,
			`8: the method Loud has a pointer receiver, but this render_test.shelfBook is a copy; pass a pointer, or give the method a value receiver`},
		{`{{range .Pair}}{{.Loud}}{{end}}`,
			`17: the method Loud has a pointer receiver, but this render_test.shelfBook is a copy; pass a pointer, or give the method a value receiver`},
		{`{{.Note.Get}}`,
			`7: a template cannot call Optional[string].Get() (string, bool); test an Optional with .Present, and get its value through a method or a function of your own`},
		{`{{.Note.Value}}`,
			`7: mvc.Optional[string] has no field or method "Value"; test an Optional with .Present, and get its value through a method or a function of your own`},
		{`{{.Lookup}}`, `2: a template cannot call shelf.Lookup() (string, bool); it must return one value, or a value and an error`},
		{`{{.Take .Count}}`,
			`2: argument 1 of shelf.Take must be of type int64, not .Count (of type int); a template converts no types, so change the parameter's`},
		{`{{.Take "1"}}`, `2: argument 1 of shelf.Take must be of type int64, not "1" (of type string); call it as shelf.Take(int64) int64`},
		{`{{.Join upper .Name}}`, `8: upper gets no arguments, since it is an argument itself; put its call in parentheses: (upper …)`},
		{`{{len .Books .Name}}`, `2: len takes 1 argument, not 2; write it as in {{gt (len .Items) 0}}, with parentheses around a call that is an argument`},
		{`{{.Join}}`, `2: shelf.Join takes at least 1 argument, not 0; call it as shelf.Join(string, ...string) string`},
		{`{{upper .Mark}}`, `2: argument 1 of upper must be of type string, not .Mark (of type render_test.shelfMark); convert it with (print .Mark)`},
		{`{{.Double 2}}`, `2: .Double holds a function, and is not a method; write call before it`},
		{`{{.Name .Count}}`,
			`2: .Name is not a method or a function, but is given .Count; put a function's name first, or each value in an action of its own`},
		{`{{call .Double "2"}}`, `2: argument 1 of .Double must be of type int, not "2" (of type string); call it as .Double(int) int`},
		{`{{call .Name}}`, `2: call cannot take .Name (of type string); it is for a field that holds a function, and a method needs none`},
		{`{{printf .Count}}`, `2: printf cannot take .Count (of type int); begin with the format, as in {{printf "%d" .A}}`},
		{`{{len .Results}}`, `2: len cannot take .Results (of type render_test.shelfResults); use its field Items`},
		{`{{index .Books "a"}}`, `2: index cannot take "a" (of type string); a position in a slice or a string is an integer`},
		{`{{index .ByYear "a"}}`, `2: index cannot take "a" (of type string); give it a key of type int`},
		{`{{index .Books -1}}`, `2: index cannot take -1 (of type int); positions count up from 0`},
		{`{{slice .Count 1}}`, `2: slice cannot take .Count (of type int); give it a slice or a string first, and then the bounds`},
		{`{{eq .Count "1"}}`, `2: eq cannot compare .Count (of type int) with "1" (of type string); give it two values of one type`},
		{`{{eq .Limit 1}}`, `2: eq cannot compare .Limit (of type *int) with 1 (of type int); a comparison follows no pointer, so compare in a method`},
		{`{{eq .Since.Month "March"}}`,
			`2: eq cannot compare .Since.Month (of type time.Month) with "March" (of type string); compare what its method String returns`},
		{`{{lt .Since .Since}}`, `2: lt cannot take .Since (of type time.Time); use its method Before or After`},
		{`{{gt .Books 0}}`, `2: gt cannot take .Books (of type []render_test.shelfBook); compare its len`},
		{`{{range .Results}}{{end}}`,
			`8: range cannot go over .Results (of type render_test.shelfResults); use its field Items, or with for a single value`},
		{`{{range .Name}}{{end}}`,
			`8: range cannot go over .Name (of type string); give it a slice, a map, an integer or an iterator, or use with for a single value`},
		{`{{range $i, $title := .Titles}}{{end}}`, `8: range over .Titles (of type iter.Seq[string]) has no index; declare one variable, not two`},
		{`{{range $book := .Books}}{{$book.Titel}}{{end}}`, `32: render_test.shelfBook has no field or method "Titel"; did you mean "Title"?`},
		{`{{$v := .Book}}{{if .Count}}{{$v = .Next}}{{end}}{{$v.Titel}}`,
			`53: render_test.shelfBook has no field or method "Titel"; did you mean "Title"?`},
		{`{{define "n"}}{{len .Books}}{{end}}{{template "n"}}`,
			`46: the template "n" is called without data, but needs .Books at shelf.html:1:20; pass it the dot: {{template "n" .}}`},
		{`{{define "tree"}}{{range .Sequels}}{{.Titel}}{{template "tree" .}}{{end}}{{end}}{{template "tree" .Book}}`,
			`37: render_test.shelfBook has no field or method "Titel"; did you mean "Title"?`},
	} {
		t.Run(c.text, func(t *testing.T) {
			app := newShelves(t, newShelf(), []string{"shelf.html", c.text})
			witness.WantWarnings(t, app, "shelf.html:1:"+c.want)
			mvctest.New(t, app).Get("/shelf").WantStatus(http.StatusInternalServerError)
		})
	}
}

func TestAPointerReachesPointerMethods(t *testing.T) {
	app := newShelves(t, new(newShelf()), []string{"shelf.html", `{{.Book.Loud}}{{range .Pair}}{{.Loud}}{{end}}`})
	witness.WantWarnings(t, app)
	mvctest.New(t, app).Get("/shelf").WantBody("A")
}

func TestAnAmbiguousNamePointsToAnExportedField(t *testing.T) {
	type Loan struct{ At string }
	type record struct {
		shelfStamp
		Loan
	}
	app := newShelves(t, record{}, []string{"shelf.html", `{{.At}} {{.Loan.At}}`})
	witness.WantWarnings(t, app, `shelf.html:1:2: render_test.record has At from both shelfStamp and Loan; say which, as in .Loan.At`)
}

func TestATextViewCannotPrintAFunction(t *testing.T) {
	files := apptest.Files("shelf.html", `{{.Double}}`, "shelf.txt", `{{.Double}}`)
	app := apptest.New(t, mvc.Config{}, render.Templates(files, render.TextFiles(".txt")), render.Expect[shelf]("shelf"), render.Expect[shelf]("shelf.txt"))
	witness.WantWarnings(t, app,
		`shelf.txt:1:2: .Double (of type func(int) int) cannot be printed; use call for a function, and range for a channel or an iterator`)
	if err := app.Render(t.Context(), io.Discard, "shelf.txt", newShelf(), mvc.Locale{}); err == nil {
		t.Error("the text view ran")
	}
	if err := app.Render(t.Context(), io.Discard, "shelf", newShelf(), mvc.Locale{}); err != nil {
		t.Error(err)
	}
}

func TestMistakesInSharedTemplates(t *testing.T) {
	const content = `{{template "content" .}}`
	for _, c := range []struct {
		name       string
		files      []string
		components []any
		want       []string
	}{
		{name: "one type has it, under if", files: []string{"layout.html", `{{if flash "a"}}{{.Count}}{{end}}` + content}},
		{name: "one type has it, under and", files: []string{"layout.html", `{{and (flash "a") .Count}}` + content}},
		{name: "one type has it, in a partial under if",
			files: []string{"layout.html", `{{if flash "a"}}{{template "n" .}}{{end}}` + content, "partials/n.html", `{{define "n"}}{{.Count}}{{end}}`}},
		{name: "an unchecked view may have it", files: []string{"layout.html", `{{if flash "a"}}{{.Cover}}{{end}}` + content},
			components: []any{render.Expect[any]("book")}},
		{name: "a view that no route shows may have it", files: []string{"layout.html", `{{if flash "a"}}{{.Cover}}{{end}}` + content, "other.html", ""}},
		{name: "a view of unknown type does not excuse the others outside a condition",
			files: []string{"layout.html", `{{.Count}}` + content, "other.html", ""},
			want:  []string{`layout.html:1:2: render_test.shelfBook has no field or method "Count"; it has Title, Sequels, Loud (in the view book)`}},
		{name: "no type has it", files: []string{"layout.html", `{{if flash "a"}}{{.Cover}}{{end}}` + content},
			want: []string{`layout.html:1:18: render_test.shelfBook has no field or method "Cover"; it has Title, Sequels, Loud (in the view book and others)`}},
		{name: "one page hands a partial the wrong type",
			files: []string{"partials/n.html", `{{define "n"}}{{.Count}}{{end}}`, "shelf.html", `{{template "n" .}}`, "book.html", `{{if .Title}}{{template "n" .}}{{end}}`},
			want:  []string{`partials/n.html:1:16: render_test.shelfBook has no field or method "Count"; it has Title, Sequels, Loud (in the view book)`}},
		{name: "each mistake is told once, in the order of lines",
			files: []string{"shelf.html", strings.Repeat("\n", 8) + "{{.Bok.Title.Size}}\n{{range .Boks}}{{.Titel}}{{end}}"},
			want: []string{
				`shelf.html:9:6: render_test.shelf has no field or method "Bok"; did you mean "Book"?`,
				`shelf.html:10:8: render_test.shelf has no field or method "Boks"; did you mean "Books"?`,
			}},
		{name: "a template calls itself without end", files: []string{"shelf.html", `{{define "a"}}{{template "a" .}}{{end}}{{template "a" .}}`},
			want: []string{`shelf.html:1:25: the template "a" calls itself without end; put the call under if, with or range`}},
	} {
		t.Run(c.name, func(t *testing.T) {
			witness.WantWarnings(t, newShelves(t, newShelf(), c.files, c.components...), c.want...)
		})
	}
}
