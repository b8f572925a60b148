package bench

import (
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"strconv"
	"strings"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

// This file is the owners scenario: a page with a layout, partials, links and
// messages. It is an application of its own, as messages would change mvc's
// other responses. Only stdlib is compared: the other peers would run the same
// html/template.

//go:embed clinic
var clinic embed.FS

// OwnerList is one page of owners.
type OwnerList struct {
	Section, Text string
	Owners        []Owner
	Number, Pages int
}

// Next is the number of the next page, or 0.
func (l *OwnerList) Next() int { return (l.Number + 1) % (l.Pages + 1) }

// Owner is a row of the list.
type Owner struct {
	ID                       int64
	Name, Email, Phone, City string
	Pets                     []Pet
}

// Pet is a link in its owner's row.
type Pet struct {
	ID       int64
	Name     string
	Species  Species
	HasPhoto bool
}

// Species names a pet's picture.
type Species string

var ownerList = func() *OwnerList {
	list := &OwnerList{Section: "owners", Text: "o'n", Number: 1, Pages: 3}
	for n := range int64(10) {
		name := fmt.Sprintf("Owner O'Number %d", n)
		email := fmt.Sprintf("owner%d@example.com", n)
		owner := Owner{1000 + n, name, email, "+44 20 7946 0000", "London", nil}
		for i := range 1 + n%2 {
			owner.Pets = append(owner.Pets, Pet{2000 + 2*n + i, "Salt & Pepper", "cat", n%3 == 0})
		}
		list.Owners = append(list.Owners, owner)
	}
	return list
}()

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// stdClinic has the least that the templates need: one language, and links that are not checked.
func stdClinic() http.Handler {
	texts := map[string]string{}
	for line := range strings.Lines(string(must(clinic.ReadFile("clinic/messages/messages.properties")))) {
		code, text, _ := strings.Cut(strings.TrimSpace(line), "=")
		texts[code] = text
	}
	paths := map[string]string{"home": "/", "owners": "/owners", "owner": "/owners/%d", "pet": "/pets/%d", "pet.photo": "/pets/%d/photo"}
	list := must(template.New("layout.html").Funcs(template.FuncMap{
		"url": func(route string, args ...any) string { return fmt.Sprintf(paths[route], args...) },
		"msg": func(code string, args ...any) string {
			text := texts[code]
			for i, arg := range args {
				text = strings.Replace(text, "{"+strconv.Itoa(i)+"}", fmt.Sprint(arg), 1)
			}
			return text
		},
	}).ParseFS(clinic, "clinic/templates/layout.html", "clinic/templates/*/*.html"))
	mux := http.NewServeMux()
	mux.Handle("GET /owners", stdHandler(func(w http.ResponseWriter, _ *http.Request) error {
		w.Header().Set("Content-Type", mimeHTML)
		return list.Execute(w, ownerList)
	}))
	return stdRecover(mux)
}

func mvcClinic() http.Handler {
	return must(mvc.New(mvc.Config{}, &mvcOwners{},
		render.Templates(must(fs.Sub(clinic, "clinic/templates"))),
		i18n.Messages(must(fs.Sub(clinic, "clinic/messages")), language.English)))
}

type mvcOwners struct {
	mvc.Controller

	_ mvc.Get `path:"/owners" handler:"List" view:"owners/list" name:"owners"`
	_ mvc.Get `path:"/" handler:"Linked" name:"home"`
	_ mvc.Get `path:"/owners/{id}" handler:"Linked" name:"owner"`
	_ mvc.Get `path:"/pets/{id}" handler:"Linked" name:"pet"`
	_ mvc.Get `path:"/pets/{id}/photo" handler:"Linked" name:"pet.photo"`
}

func (*mvcOwners) List() *OwnerList { return ownerList }

// Linked stands for the routes that the list links to.
func (*mvcOwners) Linked() mvc.View { return mvc.Redirect("/owners") }
