package mvc_test

import (
	"fmt"
	"log"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

type ScanForm struct {
	Patient string                  `form:"patient"`
	Scans   []*multipart.FileHeader `form:"scans" validate:"min=1"`
}

type ScanArchive struct {
	mvc.RestController `path:"/scans"`

	_ mvc.Post `handler:"Add" maxBody:"20MiB"`
	_ mvc.Get  `path:"/report" handler:"Report"`
}

func (*ScanArchive) Add(form ScanForm) string {
	return fmt.Sprintf("%s: %s, %d bytes", form.Patient, form.Scans[0].Filename, form.Scans[0].Size)
}

func (*ScanArchive) Report() mvc.File {
	return mvc.File{Name: "Röntgen.txt", Content: strings.NewReader("nothing broken"), Attachment: true}
}

// An upload is a form field of type *multipart.FileHeader, or a slice of them.
func Example_fileUpload() {
	app, err := mvc.New(mvc.Config{}, &ScanArchive{})
	if err != nil {
		log.Fatal(err)
	}
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/scans", nil)
	mvctest.Multipart(url.Values{"patient": {"Rex"}}, mvctest.File{Field: "scans", Name: `C:\scans\paw.png`, Content: "pixels"})(r)
	app.ServeHTTP(w, r)
	fmt.Println(w.Body)
	// Output: Rex: paw.png, 6 bytes
}

func ExampleFile() {
	app, err := mvc.New(mvc.Config{}, &ScanArchive{})
	if err != nil {
		log.Fatal(err)
	}
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/scans/report", nil)
	r.Header.Set("Range", "bytes=0-6")
	app.ServeHTTP(w, r)
	fmt.Println(w.Code, w.Header().Get("Content-Range"), w.Body)
	fmt.Println(w.Header().Get("Content-Disposition"))
	// Output:
	// 206 bytes 0-6/14 nothing
	// attachment; filename="R_ntgen.txt"; filename*=UTF-8''R%C3%B6ntgen.txt
}

func ExampleStatic() {
	assets := fstest.MapFS{"css/site.css": {Data: []byte("body { margin: 0 }")}}
	app, err := mvc.New(mvc.Config{}, mvc.Tagged(`cacheControl:"max-age=3600"`, mvc.Static("/assets/**", assets)))
	if err != nil {
		log.Fatal(err)
	}
	first, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/assets/css/site.css", nil)
	app.ServeHTTP(first, r)
	fmt.Println(first.Code, first.Header().Get("Cache-Control"), first.Body)

	again := httptest.NewRecorder()
	r.Header.Set("If-None-Match", first.Header().Get("ETag"))
	app.ServeHTTP(again, r)
	fmt.Println(again.Code)
	// Output:
	// 200 max-age=3600 body { margin: 0 }
	// 304
}
