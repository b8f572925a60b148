package conformance_test

import (
	"context"
	"errors"
	"mime/multipart"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type file = *multipart.FileHeader

func TestAnUntouchedFileInputIsNoFile(t *testing.T) {
	type needed struct {
		One  file   `form:"v" validate:"required"`
		Many []file `form:"w" validate:"required"`
	}
	for _, untouched := range []string{`; filename=""` + "\r\nContent-Type: application/octet-stream", `; filename=""`, ""} {
		r := apptest.Post(apptest.PartsType, apptest.Part("name=v"+untouched, "")+apptest.Part("name=w"+untouched, "")+apptest.LastPart)
		apptest.Taking[inForm[file]](t).Binds(r, inForm[file]{})
		apptest.Taking[inForm[[]file]](t).Binds(r, inForm[[]file]{})
		apptest.Taking[needed](t).Responds(r, "422 v:required w:required")

		twice := apptest.Post(apptest.PartsType, apptest.Part("name=v"+untouched, "")+apptest.Part("name=v"+untouched, "")+apptest.LastPart)
		e := apptest.Taking[inForm[[]file]](t)
		if e.Responds(twice, "204"); len(e.Got.V) > 0 {
			t.Errorf("two untouched inputs gave %v", e.Got.V)
		}
	}
	apptest.Taking[inForm[file]](t).Binds(apptest.Form("v="), inForm[file]{})
	apptest.Taking[inForm[file]](t).Fails(apptest.Form("v=photo.png"), 400, "multipart/form-data")
}

func TestFileNames(t *testing.T) {
	e := apptest.Taking[inForm[file]](t)
	for params, want := range map[string]string{
		`filename=me@2x.png`:                             "me@2x.png",
		`filename=my photo (1).png`:                      "my photo (1).png",
		`FILENAME="a;b=c.png"`:                           "a;b=c.png",
		`filename="résumé 東京.pdf"`:                       "résumé 東京.pdf",
		`filename="r.pdf"; filename*=UTF-8''r%C3%A9.pdf`: "ré.pdf",
		`filename*=iso-8859-1'fr'r%E9.pdf`:               "ré.pdf",
		`filename="C:\Users\ann\new.txt"`:                "new.txt",
		`filename="C:\\Users\\ann\\new.txt"`:             "new.txt",
		`filename="\\server\share\a.txt"`:                "a.txt",
		`filename="../../a.txt"`:                         "a.txt",
		`filename="say %22hi%22.txt"`:                    `say "hi".txt`,
		`filename="100%.txt"`:                            "100%.txt",
		`filename="=?utf-8?B?csOpc3Vtw6kucGRm?="`:        "résumé.pdf", // .NET
	} {
		if e.Responds(apptest.Post(apptest.PartsType, apptest.Part("name=v; "+params, "x")+apptest.LastPart), "204"); e.Got.V == nil {
			t.Errorf("%s: the file vanished", params)
		} else if e.Got.V.Filename != want {
			t.Errorf("%s: got %q, want %q", params, e.Got.V.Filename, want)
		}
	}
}

type spills struct {
	mvc.RestController

	_ mvc.Post `path:"/bound" handler:"Bound"`
	_ mvc.Post `path:"/parsed" handler:"Parsed"`

	dir    string
	onDisk int
}

func (s *spills) Bound(_ inForm[file], r *http.Request) error {
	files, err := os.ReadDir(s.dir)
	switch s.onDisk = len(files); r.URL.RawQuery {
	case "panic":
		panic("after parsing")
	case "error":
		return errors.New("after parsing")
	}
	return err
}

func (s *spills) Parsed(r *http.Request) error {
	if err := r.ParseMultipartForm(0); err != nil { //nolint:gosec // the application limits it
		return err
	}
	return s.Bound(inForm[file]{}, r)
}

type swapKey struct{}

type swapper struct{}

func (swapper) PreHandle(x *mvc.Exchange) (bool, error) {
	x.SetContext(context.WithValue(x.Context(), swapKey{}, 1))
	return true, nil
}

func swapContext(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), swapKey{}, 2)))
	})
}

func TestTemporaryFilesGoThoughTheRequestWasCopied(t *testing.T) {
	s := &spills{dir: t.TempDir()}
	t.Setenv("TMPDIR", s.dir)
	t.Setenv("TMP", s.dir)
	c := apptest.Serve(t, s, swapContext, swapper{})
	upload := mvctest.Multipart(nil, mvctest.File{Field: "v", Name: "a", Content: strings.Repeat("x", 2<<20)})
	for _, path := range []string{"/bound", "/parsed"} {
		for ending, status := range map[string]int{"": 204, "?error": 500, "?panic": 500} {
			s.onDisk = 0
			c.Post(path+ending, upload).WantStatus(status)
			if left, err := os.ReadDir(s.dir); s.onDisk == 0 || len(left) > 0 || err != nil {
				t.Errorf("%s: %d files during the call, %d after it, %v", path+ending, s.onDisk, len(left), err)
			}
		}
	}
}
