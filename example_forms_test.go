package mvc_test

import (
	"net/http"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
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
