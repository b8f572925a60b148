package mvc_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
)

// CleanURLs serves about.html as /about, on every route of static files.
type CleanURLs struct{}

func (CleanURLs) Install(s *mvc.Setup) {
	for _, r := range s.Routes() {
		files := r.Files()
		if files == nil {
			continue
		}
		r.ChooseFile(func(_ *http.Request, name string) mvc.FileChoice {
			if _, err := fs.Stat(files, name+".html"); err == nil {
				return mvc.FileChoice{Name: name + ".html"}
			}
			return mvc.FileChoice{}
		})
	}
}

func ExampleRouteSetup_ChooseFile() {
	app, err := mvc.New(mvc.Config{}, CleanURLs{}, mvc.Static("/**", fstest.MapFS{"about.html": {Data: []byte("About us")}}))
	if err != nil {
		log.Fatal(err)
	}
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequestWithContext(context.Background(), http.MethodGet, "/about", nil))
	fmt.Println(w.Header().Get("Content-Type"), w.Body)
	// Output: text/html; charset=utf-8 About us
}

// fileChooser gives every route its function.
type fileChooser struct {
	choose func(*http.Request, string) mvc.FileChoice
}

func (c *fileChooser) Install(s *mvc.Setup) {
	for _, r := range s.Routes() {
		r.ChooseFile(c.choose)
	}
}

func TestAChosenFileIsOneThatStaticWouldServe(t *testing.T) {
	var asked []string
	c := apptest.Serve(t, mvc.Static("/**", apptest.Files("a.txt", "a", ".env", "secret", "docs/index.html", "docs")),
		&fileChooser{func(r *http.Request, name string) mvc.FileChoice {
			asked = append(asked, name)
			return mvc.FileChoice{Name: r.URL.RawQuery}
		}})
	c.Get("/docs/").WantBody("docs")
	c.Get("/gone/?a.txt").WantBody("a")
	for _, target := range []string{"/gone", "/.env?a.txt", "/x?.env", "/x?docs", "/x?../a.txt", "/a.txt?gone"} {
		c.Get(target).WantStatus(404)
	}
	if got, want := strings.Join(asked, " "), "docs/index.html gone/ gone x x x a.txt"; got != want {
		t.Errorf("asked for %s, want %s", got, want)
	}
}

func TestMistakesInChooseFile(t *testing.T) {
	files := mvc.Static("/files/**", fstest.MapFS{})
	_, err := mvc.New(mvc.Config{}, files, mvc.Handle("/plain", http.NotFoundHandler()), CleanURLs{},
		&fileChooser{func(*http.Request, string) mvc.FileChoice { return mvc.FileChoice{} }})
	witness.WantMistakes(t, err,
		`mvc.Static("/files/**") (addons_files_test.go): two add-ons choose its files; keep one`,
		`mvc.Handle("/plain") (addons_files_test.go): ChooseFile was called for it, but it has no files; call that for a route of mvc.Static`)
	if _, err = mvc.New(mvc.Config{}, files, &fileChooser{}); err == nil || !strings.HasSuffix(err.Error(), "ChooseFile was given a nil function; pass one") {
		t.Errorf("got %v", err)
	}
}
