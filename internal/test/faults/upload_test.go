package faults_test

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
)

// uploads has a route for each way to read a body.
type uploads struct {
	mvc.RestController `path:"/upload"`

	_ mvc.Post `path:"/bound" handler:"Bound"`
	_ mvc.Post `path:"/parsed" handler:"Parsed"`
	_ mvc.Post `path:"/parts" handler:"Parts"`
	_ mvc.Post `path:"/form" handler:"Form"`
	_ mvc.Post `path:"/json" handler:"JSON"`
	_ mvc.Post `path:"/decoded" handler:"Decoded"`
}

type note struct {
	Text string `form:"text"`
}

func (*uploads) Bound(upload)          {}
func (*uploads) Form(note)             {}
func (*uploads) JSON(mvc.Body[string]) {}

func (*uploads) Parsed(r *http.Request) error  { return r.ParseMultipartForm(0) } //nolint:gosec // the framework limits the body
func (*uploads) Decoded(r *http.Request) error { return json.NewDecoder(r.Body).Decode(new(string)) }

func (*uploads) Parts(r *http.Request) error {
	parts, err := r.MultipartReader()
	if err != nil {
		return err
	}
	part, err := parts.NextPart()
	if err == nil {
		_, err = io.Copy(io.Discard, part)
	}
	return err
}

// unfinished is an upload of which only the start is sent.
type unfinished struct {
	name, path, media, head string
	spills                  bool
	with                    []any
}

var unfinishedUploads = []unfinished{
	{name: "bound files", path: "bound", media: uploadType, head: uploadHead, spills: true},
	{name: "MultipartResolver", path: "bound", media: uploadType, head: uploadHead, spills: true, with: []any{multipartResolver{}}},
	{name: "ParseMultipartForm", path: "parsed", media: uploadType, head: uploadHead, spills: true},
	{name: "MultipartReader", path: "parts", media: uploadType, head: uploadHead},
	{name: "bound form", path: "form", media: "application/x-www-form-urlencoded", head: "text="},
	{name: "bound JSON", path: "json", media: "application/json", head: `"`},
	{name: "own decoder", path: "decoded", media: "application/json", head: `"`},
}

// begin returns when the server is at work on the upload. The rest never comes.
func (u unfinished) begin(ctx context.Context, t *testing.T, s *server, sc *scene, length int64) (responded <-chan response, giveUp func()) {
	t.Helper()
	rest, silent := io.Pipe()
	r := s.request(ctx, "POST", "/upload/"+u.path, nil)
	r.Body = struct {
		io.Reader
		io.Closer
	}{io.MultiReader(strings.NewReader(u.head+strings.Repeat("a", 200<<10)), rest), rest}
	r.ContentLength = length
	r.Header.Set("Content-Type", u.media)
	responses := make(chan response, 1)
	go func() { responses <- s.send(r) }()
	if !eventually(func() bool { return sc.entered.Load() == 1 && (!u.spills || len(sc.files()) > 0) }) {
		t.Fatal("the upload has not begun")
	}
	return responses, func() { _ = silent.Close() }
}

// lengths are a declared one, and none.
var lengths = map[string]int64{"with a length": 1 << 20, "without": -1}

// departures are the ways in which a client leaves.
var departures = map[string]func(s *server, cancel func()){
	"cancels":  func(_ *server, cancel func()) { cancel() },
	"hangs up": func(s *server, _ func()) { s.hangUp() },
	"resets":   func(s *server, _ func()) { s.reset() },
}

func TestAClientLeavesMidUpload(t *testing.T) {
	for _, p := range everyProtocol {
		s := serve(t, p, newLoopback(t), http.HandlerFunc(onStage))
		for _, u := range unfinishedUploads {
			for how, leave := range departures {
				for with, length := range lengths {
					t.Run(strings.Join([]string{string(p), u.name, how, with}, "/"), func(t *testing.T) {
						s.client = s.newClient()
						sc := newScene(t, mvc.Config{}, u.with...)
						ended := sc.watch(t)
						ctx, cancel := context.WithCancel(t.Context())
						defer cancel()
						responded, giveUp := u.begin(ctx, t, s, sc, length)
						leave(s, cancel)
						eventually(func() bool { return sc.left.Load() > 0 })
						giveUp()
						<-responded
						ended(outcome{completions: sawError})
					})
				}
			}
		}
	}
}

// virtually runs test in a synctest bubble, against Serve.
func virtually(t *testing.T, p protocol, with []any, test func(*testing.T, *server, *scene)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		t.Cleanup(func() { time.Sleep(time.Minute) }) // the server lingers over a broken connection
		sc := newScene(t, mvc.Config{}, with...)
		test(t, serve(t, p, newMemory(), http.HandlerFunc(onStage)), sc)
	})
}

// wantEndAfter checks that the scene's one request runs for so long from now, and at
// most for the five seconds more in which TLS tries to say goodbye.
func (s *scene) wantEndAfter(t *testing.T, d time.Duration) {
	t.Helper()
	time.Sleep(d - time.Second)
	if s.left.Load() != 0 {
		t.Errorf("the request has ended before %v", d)
	}
	time.Sleep(7 * time.Second)
	if s.left.Load() != 1 {
		t.Fatalf("the request has not ended after %v", d)
	}
}

func TestAClientStallsMidUpload(t *testing.T) {
	for _, p := range underServe {
		for _, u := range unfinishedUploads {
			for with, length := range lengths {
				t.Run(strings.Join([]string{string(p), u.name, with}, "/"), func(t *testing.T) {
					virtually(t, p, u.with, func(t *testing.T, s *server, sc *scene) {
						want, ended := outcome{http.StatusRequestTimeout, nil, sawError}, sc.watch(t)
						responded, giveUp := u.begin(t.Context(), t, s, sc, length)
						defer giveUp()
						sc.wantEndAfter(t, 30*time.Second)
						want.checkResponse(t, <-responded)
						ended(want)
					})
				})
			}
		}
	}
}

func TestServeRemovesTheFilesOfAPlainHandler(t *testing.T) {
	for _, p := range underServe {
		for _, w := range ways {
			t.Run(string(p)+"/"+w.name, func(t *testing.T) {
				sc := newScene(t, mvc.Config{})
				s := serve(t, p, newLoopback(t), parsingFilter(http.NotFoundHandler()))
				sc.fault.Store(&fault{"filter that parsed an upload", w.happen})
				place{request: toValue}.send(t, s, "")
				if files := sc.files(); !sc.spilled.Load() || len(files) > 0 {
					t.Errorf("the upload was stored: %v; files that are left: %v", sc.spilled.Load(), files)
				}
			})
		}
	}
}

func TestTheUploadFolderCannotBeWritten(t *testing.T) {
	// Permissions would not stop root.
	for name, spoil := range map[string]func(dir string) error{
		"missing": func(string) error { return nil },
		"a file":  func(dir string) error { return os.WriteFile(dir, nil, 0o600) },
	} {
		for _, p := range everyProtocol {
			t.Run(name+"/"+string(p), func(t *testing.T) {
				dir := filepath.Join(t.TempDir(), "uploads")
				if err := os.Mkdir(dir, 0o700); err != nil {
					t.Fatal(err)
				}
				s, sc := serve(t, p, newLoopback(t), http.HandlerFunc(onStage)), newScene(t, mvc.Config{UploadDir: dir})
				try := func(want outcome) {
					t.Helper()
					ended := sc.watch(t)
					want.checkResponse(t, place{request: "POST /upload/bound"}.send(t, s, ""))
					ended(want)
				}
				try(outcome{204, nil, sawNone})
				if err := os.Remove(dir); err != nil { // which also shows that it is empty
					t.Fatal(err)
				}
				if err := spoil(dir); err != nil {
					t.Fatal(err)
				}
				try(outcome{500, []string{"see Config.UploadDir"}, sawError})
			})
		}
	}
}
