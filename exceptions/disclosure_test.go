package exceptions_test

import (
	"mime/multipart"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

type (
	entry struct {
		Tags   []string              `form:"tags" split:","`
		Counts map[string]int        `form:"counts" validate:"dive,min=1"`
		File   *multipart.FileHeader `form:"file"`
	}
	tally struct {
		Counts map[string]int `json:"counts" validate:"dive,min=1"`
		Name   string         `json:"name" xml:"name"`
	}
	desk struct {
		mvc.Controller

		_ mvc.Post `path:"/form" handler:"Form" strict:"true"`
		_ mvc.Post `path:"/again" handler:"Again"`
		_ mvc.Post `path:"/body" handler:"Body" strict:"true"`
		_ mvc.Post `path:"/xml" handler:"XML" strict:"true" consumes:"application/xml"`
		_ mvc.Get  `path:"/away/{id:[0-9]+}" handler:"Away"`
	}
	named struct {
		Name string `xml:"name"`
	}
)

func (*desk) Form(entry) string                      { return "again" }
func (*desk) Again(entry, *mvc.BindingResult) string { return "again" }
func (*desk) Body(mvc.Body[tally]) string            { return "again" }
func (*desk) XML(mvc.Body[named]) string             { return "again" }
func (*desk) Away(int) string                        { return "redirect:https://elsewhere.example/" }

func openDesk(t *testing.T, cfg mvc.Config, views ...string) *mvctest.Client {
	t.Helper()
	views = append(views, "again.html", `{{range (field "tags").Errors}}{{.}}{{end}}`)
	return apptest.Client(t, cfg, &desk{}, render.Templates(apptest.Files(views...)))
}

func formOf(text string) mvctest.Option {
	return mvctest.Body("application/x-www-form-urlencoded", text)
}

func partOf(disposition, text string) mvctest.Option {
	return mvctest.Body("multipart/form-data; boundary=b", "--b\r\nContent-Disposition: form-data; "+disposition+"\r\n\r\n"+text+"\r\n--b--\r\n")
}

func TestAPageNamesNoFieldOfConfig(t *testing.T) {
	cfg := mvc.Config{MaxBodyBytes: 30, MaxFormKeys: 3, MaxFileBytes: 2}
	large := formOf(strings.Repeat("a", 31))
	c := openDesk(t, cfg, "error.html", "{{.Detail}}{{range .Errors}}[{{.Message}}]{{end}}")
	c.Post("/form", browser, large).WantBody("The body is larger than the limit of 30 bytes.")
	c.Post("/form", browser, formOf("a&b&c&d")).WantBody("The form has more than the limit of 3 keys.")
	c.Post("/form", browser, partOf("name=file; filename=a", "abc")).WantBody("A file is larger than the limit of 2 bytes.[must be at most 2 bytes]")
	c.Post("/form", browser, formOf("tags=a,b,c,d")).WantBody("[must have at most 3 items]")
	c.Post("/again", browser, formOf("tags=a,b,c,d")).WantBody("must have at most 3 items")
	c.Post("/form", browser, mvctest.Header("Sec-Fetch-Site", "cross-site")).WantBody("Cross-origin writes are refused.")
	c.Get("/away/1", browser).WantBody("The redirect leads to another site.")
	openDesk(t, cfg).Post("/form", browser, large).WantStatus(413).WantBodyContains("<p>The body is larger than the limit of 30 bytes.</p>")

	// A program's author reads JSON, and pages in development.
	c.Post("/form", large).WantBodyContains("Config.MaxBodyBytes")
	cfg.Development = true
	openDesk(t, cfg).Post("/form", browser, large).WantBodyContains("Config.MaxBodyBytes")
}

func TestAnErrorRepeatsLittleOfTheRequest(t *testing.T) {
	long := strings.Repeat("x", 50_000)
	type request struct {
		method, target string
		option         mvctest.Option
	}
	none := mvctest.Header("X-None", "")
	for _, cfg := range []mvc.Config{{}, {Development: true, ErrorIfNoHandlerFound: true}} {
		c := openDesk(t, cfg)
		for name, r := range map[string]request{
			"a path":              {"GET", "/" + long, none},
			"a variable":          {"GET", "/away/" + long, none},
			"a number":            {"GET", "/away/" + strings.Repeat("9", len(long)), none},
			"an unclean path":     {"GET", "/a/../" + long, none},
			"a method":            {long, "/form", none},
			"a method and a path": {long, "/forn", none},
			"a query's key":       {"POST", "/form?" + long, none},
			"a form's key":        {"POST", "/form", formOf(long)},
			"a key of no number":  {"POST", "/form", formOf("counts[" + long + "]=a")},
			"a key under a rule":  {"POST", "/form", formOf("counts[" + long + "]=0")},
			"an index":            {"POST", "/form", formOf("tags[" + long + "]=0")},
			"a form's charset":    {"POST", "/form", formOf("_charset_=" + long)},
			"a part's name":       {"POST", "/form", partOf("name="+long[:7000], "a")},
			"a media type":        {"POST", "/body", mvctest.Body("text/"+long, "a")},
			"a charset":           {"POST", "/body", mvctest.Body("application/json; charset="+long, "{}")},
			"a member":            {"POST", "/body", mvctest.JSON(`{"` + long + `":1}`)},
			"a repeated member":   {"POST", "/body", mvctest.JSON(`{"counts":{"` + long + `":1,"` + long + `":1}}`)},
			"a member's rule":     {"POST", "/body", mvctest.JSON(`{"counts":{"` + long + `":0}}`)},
			"a member's type":     {"POST", "/body", mvctest.JSON(`{"counts":{"` + long + `":"a"}}`)},
			"an element":          {"POST", "/xml", mvctest.Body("application/xml", "<a><"+long+"/></a>")},
			"an open element":     {"POST", "/xml", mvctest.Body("application/xml", "<a><"+long+"></a>")},
			"an entity":           {"POST", "/xml", mvctest.Body("application/xml", "<a>&"+long+";</a>")},
			"an encoding":         {"POST", "/xml", mvctest.Body("application/xml", `<?xml version="1.0" encoding="`+long+`"?><a/>`)},
		} {
			for _, accept := range []mvctest.Option{none, browser} {
				if res := c.Do(r.method, r.target, r.option, accept); len(res.Body) > 6000 {
					t.Errorf("%s: %d with %d bytes: %.200s", name, res.Status, len(res.Body), res.Body)
				}
			}
		}
	}
	openDesk(t, mvc.Config{}).Get("/"+strings.Repeat("%20", 500)+"a").WantJSONAt("instance", "/"+strings.Repeat("%20", 341)+"...")
	openDesk(t, mvc.Config{}).Get("/a"+strings.Repeat("%20", 500)).WantJSONAt("instance", "/a"+strings.Repeat("%20", 340)+"...")
}
