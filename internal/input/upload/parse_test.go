package upload_test

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web"
)

const formType = "multipart/form-data; boundary=B"

func body(parts ...string) string { return strings.Join(parts, "") + "--B--\r\n" }

// roomy returns limits that a test's body is well within. Its folder is also
// the system's temporary one, so that a stray file shows wherever it is made.
func roomy(t *testing.T) upload.Limits {
	dir := tempDir(t)
	return upload.Limits{TextBytes: 1 << 20, MemoryBytes: 1 << 20, Parts: 100, Dir: dir}
}

func tempDir(t *testing.T) string {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	return dir
}

func countFiles(t *testing.T, dir string) int {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	return len(entries)
}

func wantEmpty(t *testing.T, dir string) {
	t.Helper()
	if n := countFiles(t, dir); n != 0 {
		t.Errorf("%d temporary files are left", n)
	}
}

func contentOf(h *multipart.FileHeader) string {
	file, err := h.Open()
	if err != nil {
		return err.Error()
	}
	defer func() { _ = file.Close() }()
	content, err := io.ReadAll(file)
	if err != nil || int64(len(content)) != h.Size {
		return fmt.Sprintf("read %d of %d bytes: %v", len(content), h.Size, err)
	}
	return string(content)
}

// summary formats values as key=value and files as key<name>content.
func summary(form *upload.Form) string {
	var words []string
	for _, key := range slices.Sorted(maps.Keys(form.Value)) {
		for _, value := range form.Value[key] {
			words = append(words, key+"="+value)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(form.File)) {
		for _, h := range form.File[key] {
			words = append(words, key+"<"+h.Filename+">"+contentOf(h))
		}
	}
	return strings.Join(words, " ")
}

func wantProblem(t *testing.T, err error, status int, detail string) []web.FieldError {
	t.Helper()
	p, ok := errors.AsType[*web.Problem](err)
	if !ok || p.Status != status || !strings.Contains(p.Detail, detail) {
		t.Fatalf("got %v, want %d with %q", err, status, detail)
	}
	return p.Errors
}

func TestForms(t *testing.T) {
	const latin1 = "\r\nContent-Type: text/plain; charset=ISO-8859-1"
	for name, c := range map[string]struct{ body, want string }{
		"nothing":              {body(), ""},
		"values and files":     {body(apptest.Part("name=a", "1"), apptest.Part("name=f; filename=x", "X"), apptest.Part("name=a", ""), apptest.Part("name=f; filename=y", "Y")), "a=1 a= f<x>X f<y>Y"},
		"untouched input":      {body(apptest.Part(`name="f"; filename=""`, "")), ""},
		"empty file":           {body(apptest.Part(`name="f"; filename="x"`, "")), "f<x>"},
		"nameless file":        {body(apptest.Part(`name="f"; filename=""`, "X")), "f<unnamed>X"},
		"preamble, epilogue":   {"hello\r\n" + body(apptest.Part("name=a", "1")) + "bye", "a=1"},
		"no last line break":   {apptest.Part("name=a", "1") + "--B--", "a=1"},
		"bare line feeds":      {strings.ReplaceAll(body(apptest.Part("name=a", "1"), apptest.Part("name=b", "2")), "\r", ""), "a=1 b=2"},
		"padded boundary":      {"--B \t\r\ncontent-disposition: FORM-DATA; NAME=a\r\n\r\n1\r\n--B-- \r\n", "a=1"},
		"empty, one break":     {"--B\r\nContent-Disposition: form-data; name=a\r\n\r\n--B--", "a="},
		"near boundaries":      {body(apptest.Part("name=a", "--Bx\r\n--B-x\n--B\r\n--")), "a=--Bx\r\n--B-x\n--B\r\n--"},
		"folded header":        {body(apptest.Part("name=f;\r\n filename=x", "X")), "f<x>X"},
		"quote in a key":       {body(apptest.Part(`name="a%22b"`, "1")), `a"b=1`},
		"key ends in \\":       {body(apptest.Part(`name="a\"; filename="x"`, "X")), `a\<x>X`},
		"extended key":         {body(apptest.Part(`name*=utf-8''%C3%A9`, "1")), "é=1"},
		"a part's charset":     {body(apptest.Part("name=a"+latin1, "\xe9")), "a=é"},
		"_charset_ comes last": {body(apptest.Part("name=\xe9", "\xe8"), apptest.Part("name=_charset_", "windows-1252")), "_charset_=windows-1252 é=è"},
		"a part's beats it":    {body(apptest.Part("name=_charset_", "koi8-r"), apptest.Part("name=a"+latin1, "\xe9")), "_charset_=koi8-r a=é"},
		"a 0x5c in Shift_JIS":  {body(apptest.Part("name=_charset_", "sjis"), apptest.Part("name=f; filename=\"\x95\x5c.txt\"", "X")), "_charset_=sjis f<表.txt>X"},
		"files stay bytes":     {body(apptest.Part("name=f; filename=x"+latin1, "\xe9")), "f<x>\xe9"},
		"quoted-printable":     {body(apptest.Part("name=a\r\nContent-Transfer-Encoding: Quoted-Printable", "=C3=A9")), "a=é"},
		"base64":               {body(apptest.Part("name=f; filename=x\r\nContent-Transfer-Encoding: base64", "aG\r\nk=")), "f<x>hi"},
	} {
		t.Run(name, func(t *testing.T) {
			limits := roomy(t)
			for _, limits.MemoryBytes = range []int64{1 << 20, 0} {
				for _, in := range []io.Reader{strings.NewReader(c.body), iotest.OneByteReader(strings.NewReader(c.body)), iotest.DataErrReader(strings.NewReader(c.body))} {
					form, remove, err := upload.Parse(in, formType, limits)
					if err != nil {
						t.Fatal(err)
					}
					if got := summary(form); got != c.want {
						t.Errorf("got %q, want %q", got, c.want)
					}
					if err := errors.Join(remove(), remove()); err != nil {
						t.Error(err)
					}
					wantEmpty(t, limits.Dir)
				}
			}
		})
	}
}

func TestFileNames(t *testing.T) {
	limits := roomy(t)
	for params, want := range map[string]string{
		`filename="이력서 résumé 👩‍💻.pdf"`:             "이력서 résumé 👩‍💻.pdf",
		`filename=me@2x.png`:                        "me@2x.png",
		`filename="../../etc/passwd"`:               "passwd",
		`filename="C:\Users\ada\cv.doc"`:            "cv.doc",
		`filename="C:\\Users\\ada\\cv.doc"`:         "cv.doc",
		`filename="a%22b%22 100%25.txt"`:            `a"b" 100%25.txt`,
		`filename="a\";b.txt"`:                      `a";b.txt`,
		`filename="a"b.txt"`:                        `a"b.txt`,
		`filename="a;b=c.txt"`:                      "a;b=c.txt",
		"filename=\"a\x00\x1b\x7f%0D%0A\u202eb\"":   "ab",
		"filename=\".\x01.\"":                       "unnamed",
		`filename="folder/"`:                        "unnamed",
		"filename=\"caf\xe9.txt\"":                  "caf\uFFFD.txt",
		`filename="e"; filename*=UTF-8'fr'%C3%A9`:   "é",
		`filename*=iso-8859-1''%E9%2522`:            "é%22",
		`filename*=UTF-8''..%2F..%5Cx`:              "x",
		`filename="plain"; filename*=UTF-8''%zz`:    "plain",
		`filename*0*=UTF-8''%C3%A9; filename*1="%"`: "é%",
		`filename*0="long "; filename*1="name"`:     "long name",
	} {
		form, _, err := upload.Parse(strings.NewReader(body(apptest.Part("name=f; "+params, "X"))), formType, limits)
		if err != nil {
			t.Errorf("%q: %v", params, err)
		} else if got := summary(form); got != "f<"+want+">X" {
			t.Errorf("%q: got %q, want the name %q", params, got, want)
		}
	}
}

func TestMalformed(t *testing.T) {
	spilled := apptest.Part("name=f; filename=x", "content")
	for name, c := range map[string]struct{ contentType, body, detail string }{
		"no boundary":       {"multipart/form-data", body(), "no boundary"},
		"two boundaries":    {formType + "; boundary=C", body(), "malformed"},
		"long boundary":     {formType + strings.Repeat("B", 300), body(), "limit of 256"},
		"another boundary":  {formType + "2", body(spilled), "does not begin"},
		"empty":             {formType, "", "does not begin"},
		"bad boundary line": {formType, spilled + "--B junk\r\n", "boundary line"},
		"no disposition":    {formType, body(spilled, "--B\r\n\r\nX\r\n"), "one Content-Disposition"},
		"no name":           {formType, body(spilled, apptest.Part("filename=x", "X")), "have a name"},
		"not form-data":     {formType, strings.Replace(body(spilled), "form-data", "inline", 1), "must be form-data"},
		"two names":         {formType, body(spilled, apptest.Part("name=a; name=b", "")), "malformed"},
		"open quote":        {formType, body(spilled, apptest.Part(`name="a`, "")), "malformed"},
		"broken filename*":  {formType, body(spilled, apptest.Part(`name=a; filename*=x`, "")), "malformed"},
		"no colon":          {formType, body(spilled, apptest.Part("name=a\r\njunk", "")), "header is malformed"},
		"long header":       {formType, body(spilled, apptest.Part("name="+strings.Repeat("a", 40<<10), "")), "16384 bytes"},
		"many headers":      {formType, body(spilled, apptest.Part("name=a"+strings.Repeat("\r\nA: b", 32), "")), "32 lines"},
		"key not UTF-8":     {formType, body(spilled, apptest.Part("name=\xe9", "")), "utf-8"},
		"unknown _charset_": {formType, body(spilled, apptest.Part("name=_charset_", "x")), "charset"},
		"bad base64":        {formType, body(spilled, apptest.Part("name=a\r\nContent-Transfer-Encoding: base64", "!")), "Transfer-Encoding"},
	} {
		t.Run(name, func(t *testing.T) {
			limits := roomy(t)
			limits.MemoryBytes = 0
			_, _, err := upload.Parse(strings.NewReader(c.body), c.contentType, limits)
			wantProblem(t, err, 400, c.detail)
			wantEmpty(t, limits.Dir)
		})
	}
}

type panicking struct{}

func (panicking) Read([]byte) (int, error) { panic("broken reader") }

func TestEndingAtEveryByte(t *testing.T) {
	limits := roomy(t)
	limits.MemoryBytes = 2
	whole := body(apptest.Part("name=f; filename=x", "content"), apptest.Part("name=a", "1"), apptest.Part("name=g; filename=y", strings.Repeat("y", 20)))
	for n := range len(whole) {
		then := func(r io.Reader) error {
			_, _, err := upload.Parse(io.MultiReader(strings.NewReader(whole[:n]), r), formType, limits)
			return err
		}
		if n < len(whole)-len("\r\n") {
			wantProblem(t, then(http.NoBody), 400, "")
		}
		wantProblem(t, then(iotest.ErrReader(io.ErrUnexpectedEOF)), 400, "cut short")
		wantProblem(t, then(iotest.ErrReader(os.ErrDeadlineExceeded)), 408, "in time")
		wantProblem(t, then(iotest.ErrReader(&http.MaxBytesError{Limit: 7})), 413, "7 bytes (Config.MaxUploadBytes")
		func() {
			defer func() { _ = recover() }()
			t.Errorf("the panic became %v", then(panicking{}))
		}()
		wantEmpty(t, limits.Dir)
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add("\r\n--B-\r\n--", uint16(0), uint16(0))
	f.Add("\r\n--Bx\r", uint16(32<<10-90), uint16(20000))
	f.Fuzz(func(t *testing.T, content string, padding, memory uint16) {
		content = strings.Repeat("x", int(padding)) + content
		sent := body(apptest.Part("name=f; filename=x", content), apptest.Part("name=f; filename=y", content))
		standard, err := multipart.NewReader(strings.NewReader(sent), "B").ReadForm(1 << 30)
		if err != nil || summary(upload.FormOf(standard)) != "f<x>"+content+" f<y>"+content {
			t.Skip("the content has the boundary in it")
		}
		form, remove, err := upload.Parse(strings.NewReader(sent), formType, upload.Limits{MemoryBytes: int64(memory), Parts: 2, Dir: t.TempDir()})
		if err != nil {
			t.Fatal(err)
		}
		if got := summary(form); got != summary(upload.FormOf(standard)) {
			t.Errorf("got %q", got)
		}
		if err := remove(); err != nil {
			t.Error(err)
		}
	})
}
