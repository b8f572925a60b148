package assets_test

import (
	"io/fs"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/assets"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/render"
)

func TestAnUnknownLiteralStopsStartUp(t *testing.T) {
	_, err := mvc.New(mvc.Config{},
		assets.New("/assets/**", apptest.Files("css/site.css", "", "both.js", "", ".env", "")),
		assets.New("/vendor/**", apptest.Files("both.js", "")),
		render.Templates(apptest.Files("home.html", `{{asset "css/site.css"}}
			{{if false}}{{asset "site.css"}}{{end}}
			{{"css/sit.css" | asset}}
			{{asset ".env"}}
			{{asset "both.js"}}`)))
	const at = "render.Templates (startup_test.go): home.html:"
	witness.WantMistakes(t, err,
		at+`2: asset: there is no file "site.css"; did you mean "css/site.css"?`,
		at+`3: asset: there is no file "css/sit.css"; did you mean "css/site.css"?`,
		at+`4: asset: there is no file ".env"; add it, or write its path within the folder, such as css/site.css`,
		at+`5: asset: the file "both.js" is both /assets/both-6881669dfc6181ff.js and /vendor/both-6881669dfc6181ff.js; rename one`)
}

func TestMistakes(t *testing.T) {
	files := apptest.Files("index.html", "")
	var unset *struct{ fs.FS }
	_, err := mvc.New(mvc.Config{},
		assets.New("/a/**", nil),
		assets.SPA("/b/**", unset),
		assets.New("/favicon.ico", files),
		assets.New("/c/{tenant}/**", files),
		assets.SPA("/d", files),
		assets.SPA("/e/**", apptest.Files("dist/index.html", "")))
	witness.WantMistakes(t, err,
		`assets.New("/a/**") (startup_test.go): its file system is nil; pass an embed.FS or os.DirFS`,
		`assets.SPA("/b/**") (startup_test.go): its file system is nil; pass an embed.FS or os.DirFS`,
		`assets.New("/favicon.ico") (startup_test.go): the pattern is not a plain path and a catch-all; write one such as /assets/**`,
		`assets.New("/c/{tenant}/**") (startup_test.go): the pattern is not a plain path and a catch-all; write one such as /assets/**`,
		`assets.SPA("/d") (startup_test.go): the pattern has no catch-all for the application's paths; write one such as /app/**`,
		`assets.SPA("/e/**") (startup_test.go): its file system has no index.html at the top; build the application, and pass fs.Sub of an embed.FS`)
}

func TestWarnings(t *testing.T) {
	files := apptest.Files("site.css", "url(a.png)\nurl(gone.png) url(gone.png) url(/elsewhere.png)", "a.png", "", ".cache/b.css", "url(gone.png)",
		"new.js", "new", "new.js.gz", gzipped("old"), "same.js", "same", "same.js.gz", gzipped("same"), "alone.gz", gzipped(""))
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, assets.New("/assets/**", files)),
		`assets.New("/assets/**") (startup_test.go): line 2 of "site.css" refers to "gone.png", which is missing; add the file, or correct the URL`,
		`assets.New("/assets/**") (startup_test.go): "new.js.gz" is not a copy of "new.js", but would be sent for it; compress the file again`)
}

func TestNoWarningOfALinkThatAnotherRouteMayServe(t *testing.T) {
	witness.WantWarnings(t, apptest.New(t, mvc.Config{},
		assets.New("/assets/**", apptest.Files("site.css", "url(logo.png)")),
		mvc.Static("/assets/logo.png", apptest.Files("logo.png", ""))))
}
