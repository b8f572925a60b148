package argresolve_test

import (
	"io/fs"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

const (
	pngStart = "\x89PNG\r\n\x1a\n"
	svgImage = `<svg xmlns="http://www.w3.org/2000/svg"></svg>`
	atomFeed = `<?xml version="1.0"?><feed xmlns="http://www.w3.org/2005/Atom"></feed>`
)

// filesOf makes a request with a file for each pair of a field and its content. All claim to be PNGs.
func filesOf(pairs ...string) apptest.Request {
	var parts string
	for pair := range slices.Chunk(pairs, 2) {
		parts += apptest.Part(`name="`+pair[0]+`"; filename="a.png"`+"\r\nContent-Type: image/png", pair[1])
	}
	return apptest.Post(apptest.PartsType, parts+apptest.LastPart)
}

func TestFileTypeGoesByContent(t *testing.T) {
	type attachments struct {
		Photo *multipart.FileHeader `form:"photo" validate:"filetype=image/png image/jpeg"`
		Image *multipart.FileHeader `form:"image" validate:"filetype=image/*"`
		Logo  *multipart.FileHeader `form:"logo" validate:"filetype=image/svg+xml"`
		Text  *multipart.FileHeader `form:"text" validate:"filetype=text/*"`
		Table *multipart.FileHeader `form:"table" validate:"filetype=text/csv"`
		Data  *multipart.FileHeader `form:"data" validate:"filetype=application/*"`
		Feed  *multipart.FileHeader `form:"feed" validate:"filetype=application/atom+xml"`
		XML   *multipart.FileHeader `form:"xml" validate:"filetype=text/xml"`
	}
	e := apptest.Taking[attachments](t)
	for field, contents := range map[string][]string{
		"photo": {pngStart, "\xff\xd8\xff\xe0"},
		"image": {pngStart, "GIF89a"},
		"logo":  {svgImage},
		"data":  {"%PDF-1.7"},
		"feed":  {atomFeed},
		"xml":   {atomFeed},
		"text":  {"hello", "a,b\n1,2\n"},
		"table": {"a,b\n1,2\n", "a;b\r\n1,5;2\r\n", "a\tb\n1\t2\n", "\xef\xbb\xbfname\nAda\n", "\xff\xfea\x00,\x00b\x00", "Name,Ort\nJ\xfcrgen,K\xf6ln\n"},
	} {
		for _, content := range contents {
			e.Responds(filesOf(field, content), "204")
		}
	}
	for field, contents := range map[string][]string{
		"photo": {"GIF89a", "hello", ""},
		"image": {svgImage, `<?xml version="1.0"?>` + svgImage, "%PDF-1.7"},
		"text":  {"<html><p>hi</html>", svgImage, pngStart},
		"data":  {atomFeed, `<?xml version="1.0"?><a/>`},
		"table": {pngStart, "<html><p>a,b</html>"},
	} {
		for _, content := range contents {
			e.Responds(filesOf(field, content), "422 "+field+":filetype")
		}
	}
	e.Responds(filesOf(), "204")
}

func TestMaxSizeHoldsForEachFile(t *testing.T) {
	type row struct {
		Scan *multipart.FileHeader `form:"scan" validate:"maxsize=10"`
	}
	type attachments struct {
		One   *multipart.FileHeader   `form:"one" validate:"omitempty,filetype=text/plain,maxsize=10"`
		Many  []*multipart.FileHeader `form:"many" validate:"maxsize=10"`
		Dived []*multipart.FileHeader `form:"dived" validate:"dive,maxsize=10"`
		Rows  []row                   `form:"rows"`
		Free  *multipart.FileHeader   `form:"free"`
	}
	e := apptest.Mount(t, mvc.Config{MaxFileBytes: 20}, "/x", &apptest.Takes[attachments]{})
	fits := strings.Repeat("a", 10)
	e.Responds(filesOf("one", fits, "many", fits, "many", fits, "dived", fits, "rows[0].scan", fits), "204")
	for _, large := range []string{fits + "a", strings.Repeat(fits, 100)} {
		e.Responds(filesOf("one", large), "422 one:maxsize")
		e.Responds(filesOf("many", fits, "many", large), "422 many:maxsize")
		e.Responds(filesOf("dived", fits, "dived", large), "422 dived[1]:maxsize")
		e.Responds(filesOf("rows[4].scan", large), "422 rows[4].scan:maxsize")
	}
	e.Responds(filesOf("free", strings.Repeat(fits, 3)), "413 free:size")
}

type petPhoto struct {
	Photo   *multipart.FileHeader `form:"photo" validate:"required,maxsize=2MiB"`
	Caption string                `form:"caption"`
}

type petPhotos struct {
	mvc.Controller

	_ mvc.Post `path:"/parameter" handler:"Take" view:"photo" maxBody:"6MiB"`
	_ mvc.Post `path:"/bind" handler:"Bind" view:"photo" maxBody:"6MiB"`

	dir    string
	stored []fs.DirEntry
}

func (c *petPhotos) Take(petPhoto, *mvc.BindingResult) { c.stored, _ = os.ReadDir(c.dir) }

func (c *petPhotos) Bind(x *mvc.Exchange) error {
	_, err := x.Bind(&petPhoto{})
	c.stored, _ = os.ReadDir(c.dir)
	return err
}

func TestFormComesBackAfterALargeFile(t *testing.T) {
	photos := &petPhotos{dir: t.TempDir()}
	page := apptest.Files("photo.html", `{{(field "caption").Value}} {{(field "photo").Errors}}`)
	c := apptest.Client(t, mvc.Config{UploadDir: photos.dir}, photos, render.Templates(page))
	form := func(size int) mvctest.Option {
		body := apptest.Part(`name="photo"; filename="a"`, strings.Repeat("a", size)) + apptest.Part(`name="caption"`, "Rex")
		return mvctest.Body(apptest.PartsType, body+apptest.LastPart)
	}
	for _, path := range []string{"/parameter", "/bind"} {
		c.Post(path, form(2<<20)).WantBody("Rex []")
		kept := len(photos.stored)
		c.Post(path, form(5<<20)).WantBody("Rex [must be at most 2MiB]")
		if kept == 0 || len(photos.stored) >= kept {
			t.Errorf("%s stored %d files for a photo that fits, and %d for a larger one", path, kept, len(photos.stored))
		}
		c.Post(path, form(7<<20), apptest.Chunked).WantStatus(http.StatusRequestEntityTooLarge)
		c.Post(path, mvctest.Multipart(url.Values{"caption": {"Rex"}})).WantBody("Rex [is required]")
	}
}

func TestFileRulesGiveWayToTheUsers(t *testing.T) {
	type own struct {
		Name string                `form:"name" validate:"filetype=pdf"`
		File *multipart.FileHeader `form:"file" validate:"omitempty,maxsize=1"`
	}
	e := apptest.Taking[own](t,
		mvc.Rule("filetype", func(name, ending string) bool { return name == "" || strings.HasSuffix(name, ending) }),
		mvc.Rule("maxsize", func(f multipart.FileHeader, _ string) bool {
			content, err := f.Open()
			return err == nil && content.Close() == nil
		}))
	e.Responds(apptest.Form("name=a.pdf"), "204")
	e.Responds(apptest.Form("name=a.png"), "422 name:filetype")
	e.Responds(filesOf("file", "more than one byte"), "204")
}

func TestFileRuleMistakes(t *testing.T) {
	type wrong struct {
		A string                `form:"a" validate:"maxsize=1KiB"`
		B *multipart.FileHeader `form:"b" validate:"maxsize=big"`
		C *multipart.FileHeader `form:"c" validate:"filetype=image/jpg"`
		D *multipart.FileHeader `form:"d" validate:"filetype=png"`
	}
	_, err := mvc.New(mvc.Config{}, &apptest.Takes[wrong]{})
	wantEach(t, err, "maxsize applies to a *multipart.FileHeader or a slice of them, not to string", "a size such as 4096, 512KiB or 5MiB",
		"there is no type image/jpg; write image/jpeg", `filetype cannot tell "png" by a file's content`)

	app, err := mvc.New(mvc.Config{MaxUploadBytes: 2 << 20}, &apptest.Takes[petPhoto]{})
	if err != nil {
		t.Fatal(err)
	}
	wantEach(t, app.Check(), "maxsize allows 2097152 bytes, but a body of more than 2097152 is 413, which loses the form")
}
