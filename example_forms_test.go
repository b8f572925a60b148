package mvc_test

import (
	"fmt"
	"log"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing/fstest"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
	"github.com/mvc/mvc/web/i18n"
)

type Picnics struct {
	mvc.Controller `path:"/picnic"`

	_ mvc.Get `handler:"Show" view:"picnic"`
	_ mvc.Put `handler:"Update"`

	Saved Picnic
}

type Picnic struct {
	Guests int          `form:"guests" validate:"min=2"`
	Tent   bool         `form:"tent"`
	Dishes []PicnicDish `form:"dishes"`
}

type PicnicDish struct {
	Name string `form:"name" validate:"required"`
}

func (c *Picnics) Show() Picnic { return c.Saved }

func (c *Picnics) Update(x *mvc.Exchange) (mvc.ModelAndView, error) {
	picnic := c.Saved
	result, err := x.Bind(&picnic)
	if err != nil || result.HasErrors() {
		return mvc.ModelAndView{Name: "picnic", Status: http.StatusUnprocessableEntity}, err
	}
	c.Saved = picnic
	return mvc.ModelAndView{Name: "redirect:/picnic"}, x.Flash().Set("notice", "Saved.")
}

const picnicPage = `{{or (flash "notice") "Plan a picnic."}}
{{define "input"}}<input name="{{.Name}}" value="{{.Value}}">{{range .Errors}} {{.}}{{end}}{{end -}}
{{template "input" field "guests"}}
<input type="hidden" name="_tent"><input type="checkbox" name="tent"{{if (field "tent").Checked}} checked{{end}}>
{{- range $i, $_ := .Dishes}}
{{template "input" field (printf "dishes[%d].name" $i)}}
{{- end}}`

// A form that fails comes back as it was typed. One that passes is saved, and
// the redirect's target says so.
func Example_postRedirectGet() {
	visit := browserOf(
		&Picnics{Saved: Picnic{Guests: 2, Tent: true}},
		render.Templates(fstest.MapFS{"picnic.html": {Data: []byte(picnicPage)}}),
		filter.HiddenMethod(),
	)
	visit("GET", "/picnic", "")
	visit("POST", "/picnic", "_method=put&guests=six&_tent=&dishes[3].name=pie&dishes[8].name=")
	visit("POST", "/picnic", "_method=put&guests=6&_tent=&dishes[0].name=pie")
	// Output:
	// 200 Plan a picnic.
	// <input name="guests" value="2">
	// <input type="hidden" name="_tent"><input type="checkbox" name="tent" checked>
	// 422 Plan a picnic.
	// <input name="guests" value="six"> must be an integer
	// <input type="hidden" name="_tent"><input type="checkbox" name="tent">
	// <input name="dishes[0].name" value="pie">
	// <input name="dishes[1].name" value=""> is required
	// 200 Saved.
	// <input name="guests" value="6">
	// <input type="hidden" name="_tent"><input type="checkbox" name="tent">
	// <input name="dishes[0].name" value="pie">
}

type Tips struct {
	mvc.Controller

	_ mvc.Post `path:"/tips" handler:"Create" view:"tip"`
}

type Tip struct {
	Euros *float64 `form:"euros" localized:"true" validate:"required"`
}

func (*Tips) Create(tip Tip, result *mvc.BindingResult) {
	if !result.HasErrors() && *tip.Euros > 50 {
		result.Add(mvc.FieldError{Field: "euros", Code: "max", Param: "50"})
	}
	if !result.HasErrors() {
		fmt.Println("saved", *tip.Euros)
		result.Clear()
	}
}

// The form comes back as it was typed, or empty once it has been saved. Its number is read as German.
func Example_clearedForm() {
	const page = `{{with field "euros"}}<input value="{{.Value}}">{{range .Errors}} {{.}}{{end}}{{end}}`
	visit := browserOf(&Tips{}, render.Templates(fstest.MapFS{"tip.html": {Data: []byte(page)}}), i18n.Fixed(language.German))
	visit("POST", "/tips", "euros=2.5")
	visit("POST", "/tips", "euros=1.000,00")
	visit("POST", "/tips", "euros=2,5")
	// Output:
	// 200 <input value="2.5"> must be a number such as 1234,5
	// 200 <input value="1.000,00"> must be at most 50
	// saved 2.5
	// 200 <input value="">
}

type Portraits struct {
	mvc.RestController

	_ mvc.Post `path:"/portraits" handler:"Create"`
}

type Portrait struct {
	Photo *multipart.FileHeader `form:"photo" validate:"required,maxsize=1KiB,filetype=image/png image/gif"`
}

func (*Portraits) Create(in Portrait, result *mvc.BindingResult) string {
	if result.HasErrors() {
		return "photo " + result.Errors()[0].Message
	}
	return "saved " + in.Photo.Filename
}

// A file is judged by its content, whatever its name.
func Example_uploadRules() {
	app, err := mvc.New(mvc.Config{}, &Portraits{})
	if err != nil {
		log.Fatal(err)
	}
	for _, content := range []string{"GIF89a", "plain text", "GIF89a" + strings.Repeat(".", 2000)} {
		r := httptest.NewRequest(http.MethodPost, "/portraits", nil)
		mvctest.Multipart(nil, mvctest.File{Field: "photo", Name: "me.gif", Content: content})(r)
		w := httptest.NewRecorder()
		app.ServeHTTP(w, r)
		fmt.Println(w.Body)
	}
	// Output:
	// saved me.gif
	// photo must be a file of type image/png or image/gif
	// photo must be at most 1KiB
}
