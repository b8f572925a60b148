package guards_test

import (
	"fmt"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type editor struct {
	mvc.RestController `role:"editor"`

	_ mvc.Post `path:"/edit" handler:"Save" params:"save"`
	_ mvc.Post `path:"/edit" handler:"Discard" params:"discard"`
	_ mvc.Post `path:"/value" handler:"Save" params:"title=Grüße save"`
	_ mvc.Post `path:"/file" handler:"Save" params:"photo"`
	_ mvc.Post `path:"/request" handler:"Request" params:"save"`
}

type edit struct {
	Title string                `form:"title"`
	Photo *multipart.FileHeader `form:"photo"`
}

func (*editor) Save(e edit) string { return fmt.Sprint(e.Title, " ", e.Photo.Size) }
func (*editor) Discard() string    { return "discarded" }

func (*editor) Request(r *http.Request) string {
	return fmt.Sprint(r.PostForm.Get("title"), " ", r.MultipartForm.File["photo"][0].Size)
}

const photoBytes = 3 << 20

// sendForm posts a multipart form with the named fields. It returns the response, and how many bytes were read.
func sendForm(app http.Handler, path string, fields ...string) (*httptest.ResponseRecorder, int) {
	var text strings.Builder
	for _, name := range fields {
		params, content := "", "Grüße"
		switch name {
		case "photo":
			params, content = "; filename=a.png", strings.Repeat("x", photoBytes)
		case "icon":
			params = "; filename=b.png"
		}
		fmt.Fprintf(&text, "--B\r\nContent-Disposition: form-data; name=%s%s\r\n\r\n%s\r\n", name, params, content)
	}
	body := strings.NewReader(text.String() + "--B--\r\n")
	r := httptest.NewRequest(http.MethodPost, path, body)
	r.Header.Set("Content-Type", "multipart/form-data; boundary=B")
	w := httptest.NewRecorder()
	app.ServeHTTP(w, r)
	return w, int(body.Size()) - body.Len()
}

func TestAParamsConditionReadsNoFurtherThanItsKey(t *testing.T) {
	seen, dir := new(watch), t.TempDir()
	app := apptest.New(t, mvc.Config{UploadDir: dir}, roleGuard{watch: seen}, &editor{})
	for _, each := range []struct {
		path, fields string
		early        bool
	}{
		{"/edit", "save title photo", true},
		{"/edit", "title icon save photo", true},
		{"/value", "save title photo", true},
		{"/file", "title photo", true},
		{"/request", "save title photo", true},
		{"/edit", "title photo save", false},
	} {
		seen.refuse = true
		w, read := sendForm(app, each.path, strings.Fields(each.fields)...)
		if w.Code != http.StatusForbidden || (read <= 64<<10) != each.early {
			t.Errorf("%v: %d after %d bytes", each, w.Code, read)
		}
		seen.refuse = false
		if w, _ := sendForm(app, each.path, strings.Fields(each.fields)...); w.Body.String() != fmt.Sprint("Grüße ", photoBytes) {
			t.Errorf("%v: %d %s", each, w.Code, w.Body)
		}
	}
	if w, _ := sendForm(app, "/edit", "discard", "photo"); w.Body.String() != "discarded" {
		t.Errorf("the other button: %d %s", w.Code, w.Body)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("files are left: %v", left)
	}
}

func TestAFormKeepsItsLimitsAfterAParamsCondition(t *testing.T) {
	app := apptest.New(t, mvc.Config{MaxFileBytes: 1 << 20}, roleGuard{watch: new(watch)}, &editor{})
	if w, _ := sendForm(app, "/request", "save", "photo"); w.Code != http.StatusRequestEntityTooLarge {
		t.Errorf("got %d %s", w.Code, w.Body)
	}
}

// titleGuard lets a request pass if its form has a title.
type titleGuard struct {
	mvc.Interceptor `tag:"role"`
}

func (titleGuard) PreHandle(x *mvc.Exchange) (bool, error) {
	return x.Request().FormValue("title") != "", nil
}

func TestAGuardCanReadTheFormAfterAParamsCondition(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, titleGuard{}, &editor{})
	if w, _ := sendForm(app, "/edit", "save", "photo", "title"); w.Body.String() != fmt.Sprint("Grüße ", photoBytes) {
		t.Errorf("got %d %s", w.Code, w.Body)
	}
}
