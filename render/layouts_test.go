package render_test

import (
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

// everyWay runs a test on compiled pages, on interpreted ones and on reloaded ones.
func everyWay(t *testing.T, test func(t *testing.T, way render.TemplateOption)) {
	t.Helper()
	for name, way := range map[string]render.TemplateOption{"compiled": nil, "interpreted": render.NoCompile(), "reloaded": render.NoCache()} {
		t.Run(name, func(t *testing.T) { test(t, way) })
	}
}

func TestFolderLayouts(t *testing.T) {
	files := apptest.Files(
		"layout.html", `{{block "title" .}}Site{{end}}({{block "main" .}}{{template "content" .}}{{end}}){{template "foot"}}`,
		"partials/p.html", `{{define "foot"}}foot{{end}}`,
		"home.html", `home`,
		"administration.html", `beside`,
		"admin/layout.html", `{{define "title"}}Admin{{end}}[{{block "menu" .}}menu{{end}} {{block "content" .}}none{{end}}]`,
		"admin/a.html", `a {{block "row" .}}{{.q}}{{end}}`,
		"admin/own.html", `{{define "title"}}Own{{end}}{{define "menu"}}mine{{end}}{{define "main"}}-{{template "content" .}}-{{end}}own`,
		"admin/bare/a.html", `bare`,
		"admin/users/layout.html", `{{define "foot"}}users{{end}}<a title="{{template "content" .}}">`,
		"admin/users/a.html", `{{.q}}`,
		"admin/print/layout.html", "{{/* for paper */}}{{define \"x\"}}{{end}}<!DOCTYPE html>{{template \"content\" .}} {{template \"foot\"}}",
		"admin/print/a.html", `print`,
		"admin/print/wide/layout.html", `={{template "content" .}}=`,
		"admin/print/wide/a.html", `wide`,
		"help/layout.html", "{{define \"title\"}}Help{{end}}\n",
		"help/a.html", `help`,
	)
	everyWay(t, func(t *testing.T, way render.TemplateOption) {
		s := pages(t, render.Templates(files, render.FolderLayouts(), way))
		for view, want := range map[string]string{
			"home":               "Site(home)foot",
			"administration":     "Site(beside)foot",
			"admin/a":            "Admin([menu a &#34;])foot",
			"admin/a%23content":  "a &#34;",
			"admin/a%23row":      "&#34;",
			"admin/a%23menu":     "menu",
			"admin/own":          "Own(-[mine own]-)foot",
			"admin/bare/a":       "Admin([menu bare])foot",
			"admin/users/a":      `Admin([menu <a title="&#34;">])users`,
			"admin/print/a":      "<!DOCTYPE html>print foot",
			"admin/print/wide/a": "<!DOCTYPE html>=wide= foot",
			"help/a":             "Help(help)foot",
		} {
			s.Get("/" + view + "?q=%22").WantBody(want)
		}
		s.Get("/admin/layout").WantStatus(500)
		s.log.Want(t, `no view is named "admin/layout"`)
	})
}

func TestAFolderLayoutNeedsNoneAboveIt(t *testing.T) {
	files := apptest.Files("admin/layout.html", `[{{template "content" .}}]`, "admin/a.html", "a")
	pages(t, render.Templates(files, render.FolderLayouts())).Get("/admin/a").WantBody("[a]")
}

func TestLayoutsInLanguages(t *testing.T) {
	files := apptest.Files(
		"layout.html", `en({{template "content" .}})`, "layout.de.html", `de({{template "content" .}})`,
		"admin/layout.html", `en[{{template "content" .}}]`, "admin/layout.de-CH.html", `ch[{{template "content" .}}]`,
		"admin/a.html", "en", "admin/a.fr.html", "fr", "admin/b.html", "en", "admin/b.de.html", "de",
	)
	everyWay(t, func(t *testing.T, way render.TemplateOption) {
		s := pages(t, render.Templates(files, render.FolderLayouts(), way))
		for _, c := range [][3]string{
			{"/admin/a", "it", "en(en[en])"}, {"/admin/a", "fr", "en(en[fr])"}, {"/admin/a", "de-AT", "de(en[en])"}, {"/admin/a", "de-CH", "de(ch[en])"},
			{"/admin/b", "de", "de(en[de])"}, {"/admin/b", "de-CH", "de(ch[de])"}, {"/admin/b%23content", "de-CH", "de"},
		} {
			s.Get(c[0], speaking(c[1])).WantBody(c[2]).WantHeader("Vary", "Accept-Language")
		}
	})
}

func TestWithoutTheOptionAFolderLayoutIsIgnoredWithAWarning(t *testing.T) {
	views := render.Templates(apptest.Files(
		"layout.html", "("+layout+")", "layout.de.html", "de"+layout, "admin/layout.html", "["+layout+"]", "admin/a.html", "a",
		"settings/layout.html", "a page about layout", "print/layout.html", `{{block "content" .}}also a page{{end}}`,
	))
	app := apptest.New(t, mvc.Config{}, views, &showing{})
	const ignored = ": it wraps no page, as only the root's layout.html does; pass the option render.FolderLayouts()"
	const who = "render.Templates (layouts_test.go): "
	witness.WantWarnings(t, app, who+"admin/layout.html"+ignored, who+"layout.de.html"+ignored)
	c := mvctest.New(t, app)
	c.Get("/admin/a", speaking("de")).WantBody("(a)")
	c.Get("/settings/layout").WantBody("(a page about layout)")

	wantMistakes(t, who, []any{render.Templates(apptest.Files("layout.html", layout, "admin/layout.html", `[{{block "content" .}}{{end}}]`))},
		"admin/layout.html"+ignored)
}

func TestMistakesInFolderLayouts(t *testing.T) {
	for _, c := range []struct{ root, folder, page, want string }{
		{layout, "menu", "a", `admin/layout.html: it never shows the page; add {{template "content" .}} outside any define`},
		{layout, `{{define "content"}}` + layout + `{{end}}`, "a", `admin/layout.html: it never shows the page; add {{template "content" .}} outside any define`},
		{layout, `{{define "content"}}menu {{block "inner" .}}{{end}}{{end}}`, `{{define "inner"}}a{{end}}`, `admin/layout.html: it never shows the page; add {{template "content" .}} outside any define`},
		{"root", layout, "a", `layout.html: it never shows the page; add {{template "content" .}} outside any define`},
		{layout, layout + "<a ", "a", "admin/layout.html: it ends inside a tag, an attribute, a comment or a script; close it"},
		{layout, "\n{{if}}", "a", "admin/layout.html:2: missing value for if"},
		{layout, layout, `{{template "admin/layout.html"}}`, "admin/a.html: it calls admin/layout.html, which is run around every page anyway; remove the call"},
		{layout, `{{template "layout.html" .}}` + layout, "a", "admin/layout.html: it calls layout.html, which is run around it anyway; remove the call"},
		{
			`{{block "box" .}}` + layout + `{{end}}`, `{{template "box" .}}`, "a",
			`admin/layout.html: it shows the page through "box", as layout.html does around it; call {{template "content" .}} in the layout itself`,
		},
	} {
		files := apptest.Files("layout.html", c.root, "admin/layout.html", c.folder, "admin/a.html", c.page, "admin/b.html", "b")
		wantMistakes(t, "render.Templates (layouts_test.go): ", []any{render.Templates(files, render.FolderLayouts())}, c.want)
	}
}
