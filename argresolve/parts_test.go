package argresolve_test

import (
	"fmt"
	"io"
	"mime/multipart"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

func parts(each ...string) apptest.Request {
	return apptest.Post(apptest.PartsType, strings.Join(each, "")+apptest.LastPart)
}

// inbox responds with the texts and the files that it gets.
type inbox struct {
	mvc.RestController

	_ mvc.Post `path:"/x" handler:"Take"`
}

func (*inbox) Take(in struct {
	Note  *string                 `form:"note"`
	Files []*multipart.FileHeader `form:"files"`
	Rows  []struct {
		Scan *multipart.FileHeader `form:"scan"`
	} `form:"rows"`
}) (string, error) {
	var got []string
	if in.Note != nil {
		got = append(got, "note="+*in.Note)
	}
	for _, row := range in.Rows {
		in.Files = append(in.Files, row.Scan)
	}
	for _, header := range in.Files {
		file, err := header.Open()
		if err != nil {
			return "", err
		}
		content, _ := io.ReadAll(file)
		_ = file.Close()
		got = append(got, fmt.Sprintf("%s(%s)=%s", header.Filename, header.Header.Get("Content-Type"), content))
	}
	return strings.Join(got, " "), nil
}

func TestFieldDecidesWhatAPartWithoutAFileNameIs(t *testing.T) {
	client := apptest.Client(t, mvc.Config{MaxBodyBytes: 100, MaxFileBytes: 400}, &inbox{})
	e := apptest.Watch(t, client, new(int))
	typed := func(name, mediaType, content string) string {
		return apptest.Part("name="+name+"\r\nContent-Type: "+mediaType, content)
	}
	const png = "\x89PNG\x00\xff"
	large, note := strings.Repeat("a,b\n", 50), apptest.Part("name=note", "hi")
	for body, want := range map[string]string{
		typed("files", "image/png", png):                                     "unnamed(image/png)=" + png,
		apptest.Part("name=files", png):                                      "unnamed()=" + png,
		apptest.Part("name=files", png+large):                                "unnamed()=" + png + large,
		typed("files", "text/csv", large) + note:                             "note=hi unnamed(text/csv)=" + large,
		typed("files", "text/csv", "a:b") + typed("files", "image/png", png): "unnamed(text/csv)=a:b unnamed(image/png)=" + png,
		typed("files", "text/plain; charset=latin1", "\xe9"):                 "unnamed(text/plain; charset=latin1)=\xe9",
		typed("rows[0].scan", "application/json", "{}"):                      "unnamed(application/json)={}",
		typed("files", "text/plain", "") + note:                              "note=hi",
		typed("other", "image/png", png+large[:94]) + note:                   "note=hi",
		apptest.Part("name=other", png) + note:                               "note=hi",
		typed("note", "application/json", `{"a":"%+&"}`):                     `note={"a":"%+&"}`,
		apptest.Part(`name=note; filename=""`, "Zoë"):                        "note=Zoë",
		apptest.Part(`name=note; filename=""`, ""):                           "note=",
		apptest.Part(`name=files; filename=""`, "x"):                         "unnamed()=x",
	} {
		if res := e.Send(parts(body)); res.Status != 200 || res.Body != want {
			t.Errorf("%q: %d %q, want %q", body, res.Status, res.Body, want)
		}
	}
	e.Fails(parts(apptest.Part("name=files", "undefined")), 400, `"must be a file, in a part that has a filename"`)
	e.Fails(parts(apptest.Part(`name=note; filename="a.txt"`, "hi")), 400, `"must be text, not a file"`)
	e.Fails(parts(apptest.Part("name=note", "Zo\xeb")), 400, `"The form is not valid utf-8 text."`)
	e.Refuses(parts(apptest.Part("name=note", "Zo\xeb")), "400 form note type")
	e.Fails(parts(typed("note", "text/plain; charset=klingon", "hi")), 400, "A part's charset is not supported; send UTF-8.")
	e.Fails(parts(typed("note", "text/csv", large)), 413, "The form's text fields are larger than the limit of 100 bytes")
	e.Fails(parts(apptest.Part(`name=note; filename=""`, large)), 413, "The form's text fields are larger than the limit of 100 bytes")
	e.Refuses(parts(typed("files", "text/csv", large+large+large)), "413 form files size")

	small := apptest.Watch(t, apptest.Client(t, mvc.Config{MaxFileBytes: 2}, &inbox{}), new(int))
	small.Refuses(parts(typed("files", "text/csv", "a,b")), "413 form files size")
}

func TestUTF8LabelledAsASCII(t *testing.T) {
	type named struct {
		Name string `form:"name" json:"name"`
	}
	form := apptest.Taking[named](t)
	form.Binds(parts(apptest.Part("name=name\r\nContent-Type: text/plain; charset=US-ASCII", "Zoë")), named{"Zoë"})
	form.Binds(parts(apptest.Part("name=name\r\nContent-Type: text/plain; charset=US-ASCII", "Zo\xeb")), named{"Zoë"})
	form.Binds(apptest.Post(apptest.FormType+"; charset=ascii", "name=Zo%C3%AB"), named{"Zoë"})
	apptest.Taking[mvc.Body[named]](t).Binds(apptest.Post(apptest.JSONType+"; charset=us-ascii", `{"name":"Zoë"}`), body(named{"Zoë"}))
}
