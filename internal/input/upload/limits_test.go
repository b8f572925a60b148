package upload_test

import (
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web"
)

func TestLimitsAreExact(t *testing.T) {
	sent := body(apptest.Part("name=a", "12"), apptest.Part(`name="rows[0].f"; filename=x`, "12345"), apptest.Part("name=b", "3"))
	exact := upload.Limits{FileBytes: 5, TextBytes: 3, Parts: 3, Dir: tempDir(t)}
	for _, exact.MemoryBytes = range []int64{0, 4, 5, math.MaxInt64} {
		parse := func(change func(*upload.Limits)) error {
			limits := exact
			change(&limits)
			_, remove, err := upload.Parse(strings.NewReader(sent), formType, limits)
			if err != nil {
				return err
			}
			return remove()
		}
		if err := errors.Join(parse(func(*upload.Limits) {}), parse(func(l *upload.Limits) { l.FileBytes = math.MaxInt64 })); err != nil {
			t.Fatal(err)
		}
		wantProblem(t, parse(func(l *upload.Limits) { l.TextBytes-- }), 413, "2 bytes (Config.MaxBodyBytes)")
		wantProblem(t, parse(func(l *upload.Limits) { l.Parts-- }), 400, "2 parts (Config.MaxParts)")
		fields := wantProblem(t, parse(func(l *upload.Limits) { l.FileBytes-- }), 413, "4 bytes (Config.MaxFileBytes)")
		if len(fields) != 1 || fields[0].Field != "rows[0].f" || fields[0].Param != "4" {
			t.Errorf("Errors = %v", fields)
		}
		wantEmpty(t, exact.Dir)
	}
}

func TestHeadersCountAsMemoryInFlight(t *testing.T) {
	limit := inflight.NewLimit(1 << 20)
	if err := (&inflight.Share{Limit: limit}).Take(1); err != nil { // a request that is alone is never refused
		t.Fatal(err)
	}
	parse := func(parts int) error {
		share := &inflight.Share{Limit: limit}
		defer share.Close()
		sent := body(slices.Repeat([]string{apptest.Part("name=a; note="+strings.Repeat("x", 15_000), "")}, parts)...)
		_, _, err := upload.Parse(strings.NewReader(sent), formType, upload.Limits{Parts: parts, InFlight: share})
		return err
	}
	if err := parse(60); err != nil {
		t.Fatal(err)
	}
	wantProblem(t, parse(80), 503, "(Config.MaxInFlightBytes)")
}

func TestAFileInMemoryOutlastsLaterUploads(t *testing.T) {
	const size = 200 << 10
	parse := func(sent string) *upload.Form {
		form, _, err := upload.Parse(strings.NewReader(sent), formType, upload.Limits{MemoryBytes: size, Parts: 1})
		if err != nil {
			t.Fatal(err)
		}
		return form
	}
	first := parse(body(apptest.Part("name=f; filename=x", strings.Repeat("a", size))))
	parse(body(apptest.Part("name=f; filename=x", strings.Repeat("b", size))))
	if summary(first) != "f<x>"+strings.Repeat("a", size) {
		t.Error("the first file has changed")
	}
}

func TestFilesShareTheMemory(t *testing.T) {
	limits := upload.Limits{MemoryBytes: 5, Parts: 3, Dir: t.TempDir()}
	system := tempDir(t)
	sent := body(apptest.Part("name=f; filename=x", "123"), apptest.Part("name=f; filename=y", "456"), apptest.Part("name=f; filename=z", "78"))
	form, remove, err := upload.Parse(strings.NewReader(sent), formType, limits)
	if err != nil {
		t.Fatal(err)
	}
	if got, n := summary(form), countFiles(t, limits.Dir); got != "f<x>123 f<y>456 f<z>78" || n != 1 {
		t.Errorf("got %q with %d files on disk, want only y there", got, n)
	}

	// A handler may move a spilled file away instead of copying it.
	opened, err := form.File["f"][1].Open()
	if err != nil {
		t.Fatal(err)
	}
	kept := filepath.Join(t.TempDir(), "kept")
	if err := errors.Join(opened.Close(), os.Rename(opened.(*os.File).Name(), kept), remove()); err != nil {
		t.Fatal(err)
	}
	if content, err := os.ReadFile(kept); string(content) != "456" { //nolint:gosec // the test's own folder
		t.Errorf("the moved file has %q, %v", content, err)
	}
	wantEmpty(t, limits.Dir)
	wantEmpty(t, system)
}

func TestMissingFolderIsNotAClientError(t *testing.T) {
	limits := upload.Limits{Parts: 1, Dir: filepath.Join(t.TempDir(), "missing")}
	_, _, err := upload.Parse(strings.NewReader(body(apptest.Part("name=f; filename=x", "X"))), formType, limits)
	if _, refused := errors.AsType[*web.Problem](err); refused || !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "Config.UploadDir") {
		t.Errorf("got %v", err)
	}
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

// largeBody has files of size bytes each, and is never in memory as a whole.
func largeBody(files int, size int64) io.Reader {
	var pieces []io.Reader
	for range files {
		head := strings.TrimSuffix(apptest.Part("name=photos; filename=x", ""), "\r\n")
		pieces = append(pieces, strings.NewReader(head), io.LimitReader(zeros{}, size), strings.NewReader("\r\n"))
	}
	return io.MultiReader(append(pieces, strings.NewReader(body()))...)
}

// wantSmallHeap checks all that run allocates, which is more than it holds at any time.
func wantSmallHeap(t *testing.T, run func()) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	mib := float64(after.TotalAlloc-before.TotalAlloc) / (1 << 20)
	if t.Logf("allocated %.2f MiB", mib); mib >= 16 {
		t.Error("want under 16 MiB")
	}
}

func TestHeapOfLargeUploads(t *testing.T) {
	for _, files := range []int{1, 8, 120} {
		limits := upload.Limits{MemoryBytes: 1 << 20, Parts: files, Dir: t.TempDir()}
		size := int64(60 << 20 / files)
		wantSmallHeap(t, func() {
			form, remove, err := upload.Parse(largeBody(files, size), formType, limits)
			if err != nil {
				t.Fatal(err)
			}
			if got := form.File["photos"]; len(got) != files || got[files-1].Size != size {
				t.Errorf("got %d files, want %d of %d bytes", len(got), files, size)
			}
			if err := remove(); err != nil {
				t.Error(err)
			}
		})
	}
}
