package bodies_test

import (
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// listener is a converter that keeps the limits which it is told.
type listener struct{ told mvc.ReadOptions }

func (*listener) MediaTypes() []string { return []string{apptest.JSONType} }

func (l *listener) Reader(_ reflect.Type, options mvc.ReadOptions) (mvc.BodyReader, error) {
	l.told = options
	return func([]byte, any) error { return nil }, nil
}

func (*listener) Writer(reflect.Type) (mvc.BodyWriter, error) { return nil, errors.ErrUnsupported }

type roomy struct {
	mvc.RestController
	apptest.Keeper[mvc.Body[int]]

	_ mvc.Post `handler:"Take" maxBody:"30MiB"`
}

func TestAConverterIsToldTheLimitsOfItsRoute(t *testing.T) {
	want := mvc.ReadOptions{MaxDepth: 200, MaxValues: 1e6, MaxFieldErrors: 100, MaxBindFactor: 32, MaxBindBytes: 16 << 20}
	check := func(cfg mvc.Config, controller any, values int) {
		t.Helper()
		var l listener
		apptest.New(t, cfg, controller, &l)
		want.MaxValues = values
		if l.told != want {
			t.Errorf("got %+v, want %+v", l.told, want)
		}
	}
	check(mvc.Config{}, &apptest.Takes[mvc.Body[int]]{}, 1e6)
	check(mvc.Config{MaxBodyBytes: 20 << 20}, &apptest.Takes[mvc.Body[int]]{}, 2e6)
	check(mvc.Config{}, &roomy{}, 3e6)
}

type bindsTwice struct {
	mvc.RestController

	_ mvc.Post `path:"/x" handler:"Take"`
}

func (*bindsTwice) Take(x *mvc.Exchange, _ formOf[[]odd]) error {
	_, err := x.Bind(&formOf[[]odd]{})
	return err
}

func TestBindDrawsOnTheBudgetOfTheParameters(t *testing.T) {
	c := apptest.Client(t, mvc.Config{MaxBindBytes: 100 << 10}, &bindsTwice{})
	send(c, formKeys("v.%d.a=1&")(8)).WantStatus(204)
	send(c, formKeys("v.%d.a=1&")(16)).WantStatus(413).WantBodyContains("Config.MaxBindBytes")
}

// counted is a chunked body that knows how much of it has been read.
type counted struct {
	io.Reader
	read int
}

func (c *counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.read += n
	return n, err
}

func (c *counted) replace(r *http.Request) {
	apptest.Chunked(r)
	c.Reader = r.Body
	r.Body = io.NopCloser(c)
}

type preHandler struct{ do func(*mvc.Exchange) error }

func (p *preHandler) PreHandle(x *mvc.Exchange) (bool, error) { return true, p.do(x) }

func TestNoBodyIsReadBeforePreHandle(t *testing.T) {
	refuses := &preHandler{func(*mvc.Exchange) error { return &mvc.Problem{Status: http.StatusForbidden} }}
	c := apptest.Serve(t, refuses, mvc.Mount("/body", &takesBoth[wide]{}), mvc.Mount("/form", &apptest.Takes[formOf[string]]{}))
	for _, r := range []apptest.Request{
		apptest.JSON("{}").To("/body"), apptest.XML("<r/>").To("/body"), apptest.Form("v=a").To("/form"),
		apptest.Post(apptest.PartsType, apptest.Part("name=v", "a")+apptest.LastPart).To("/form"),
	} {
		var body counted
		c.Post(r.Target, append(r.Options, body.replace)...).WantStatus(403)
		if body.read > 0 {
			t.Errorf("%s: %d bytes were read", r.Label, body.read)
		}
	}
}

func TestOneByteShowsThatAnOptionalBodyIsNotEmpty(t *testing.T) {
	var body counted
	takingBoth[*wide](t).Client.Post("/x", mvctest.Body("text/csv", "a,b,c"), body.replace).WantStatus(415)
	if body.read != 1 {
		t.Errorf("%d bytes were read", body.read)
	}
}

func TestAnInterceptorReadsNoMoreThanTheRouteTakes(t *testing.T) {
	reads := &preHandler{func(x *mvc.Exchange) error {
		data, err := io.ReadAll(x.Request().Body)
		if _, ok := errors.AsType[*http.MaxBytesError](err); !ok || len(data) > 4 {
			t.Errorf("read %q, %v", data, err)
		}
		return err
	}}
	c := apptest.Client(t, mvc.Config{MaxBodyBytes: 4}, reads, &takesBoth[int]{})
	c.Post("/", mvctest.JSON("12345"), apptest.Chunked).WantStatus(413).WantBodyContains("Config.MaxBodyBytes")
}

type uploads struct {
	mvc.RestController

	_ mvc.Post `path:"/x" handler:"OnDisk"`
	_ mvc.Post `path:"/small" handler:"OnDisk" maxBody:"200"`
}

func (*uploads) OnDisk(in formOf[*multipart.FileHeader]) (bool, error) {
	file, err := in.V.Open()
	if err != nil {
		return false, err
	}
	_, onDisk := file.(*os.File)
	return onDisk, file.Close()
}

func TestTheBoundsOfAMultipartBody(t *testing.T) {
	c := apptest.Client(t, mvc.Config{UploadDir: t.TempDir()}, &uploads{})
	upload := func(boundary, header string, size int) apptest.Request {
		text := apptest.Part("name=v; filename=a"+header, strings.Repeat("a", size)) + apptest.LastPart
		return apptest.Post("multipart/form-data; boundary="+boundary, strings.ReplaceAll(text, "--B", "--"+boundary))
	}
	send(c, upload("B", "", 1<<20)).WantBody("false")
	send(c, upload("B", "", 1<<20+1)).WantBody("true")
	send(c, upload("B", "", 50).To("/small")).WantStatus(200)
	send(c, upload("B", "", 200).To("/small")).WantStatus(413).WantBodyContains("200 bytes")
	send(c, upload(strings.Repeat("b", 256), "", 1)).WantStatus(200)
	send(c, upload(strings.Repeat("b", 257), "", 1)).WantStatus(400)
	send(c, upload("B", strings.Repeat("\r\nA: b", 31), 1)).WantStatus(200)
	send(c, upload("B", strings.Repeat("\r\nA: b", 32), 1)).WantStatus(400).WantBodyContains("32 lines")
	send(c, upload("B", "\r\nA: "+strings.Repeat("b", 16<<10-100), 1)).WantStatus(200)
	send(c, upload("B", "\r\nA: "+strings.Repeat("b", 16<<10), 1)).WantStatus(400).WantBodyContains("16384 bytes")
}
