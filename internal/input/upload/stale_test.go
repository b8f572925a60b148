package upload_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

const victimDir = "MVC_TEST_VICTIM_DIR"

type spilled struct {
	File *multipart.FileHeader `form:"file"`
}

// uploadTo sends a file that goes to dir. After its first bytes it reads rest.
func uploadTo(t *testing.T, dir string) func(rest io.Reader) {
	t.Helper()
	app := apptest.New(t, mvc.Config{UploadDir: dir, UploadMemoryBytes: 1}, &apptest.Takes[spilled]{})
	return func(rest io.Reader) {
		head := "--b\r\nContent-Disposition: form-data; name=file; filename=a\r\n\r\n" + strings.Repeat("a", 100<<10)
		r := httptest.NewRequestWithContext(t.Context(), "POST", "/", io.MultiReader(strings.NewReader(head), rest, strings.NewReader("\r\n--b--\r\n")))
		r.Header.Set("Content-Type", "multipart/form-data; boundary=b")
		app.ServeHTTP(httptest.NewRecorder(), r)
	}
}

// pause is a reader of nothing that first calls the function.
type pause func()

func (p pause) Read([]byte) (int, error) {
	p()
	return 0, io.EOF
}

// startVictim returns when another process is in the middle of an upload to dir.
func startVictim(t *testing.T, dir string) (kill func()) {
	t.Helper()
	victim := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$") //nolint:gosec // this test's own program
	victim.Env = append(os.Environ(), victimDir+"="+dir)
	_, inErr := victim.StdinPipe()
	out, outErr := victim.StdoutPipe()
	if err := errors.Join(inErr, outErr, victim.Start()); err != nil {
		t.Fatal(err)
	}
	kill = func() {
		_ = victim.Process.Kill()
		_ = victim.Wait() // which says that it was killed
	}
	t.Cleanup(kill)
	if line, err := bufio.NewReader(out).ReadString('\n'); line != "uploading\n" {
		t.Fatalf("the other process said %q (%v)", line, err)
	}
	return kill
}

func namesIn(dir string) []string {
	entries, _ := os.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestStartUpRemovesTheFilesOfAKilledProcess(t *testing.T) {
	if dir := os.Getenv(victimDir); dir != "" {
		uploadTo(t, dir)(pause(func() {
			fmt.Println("uploading")
			_, _ = io.Copy(io.Discard, os.Stdin)
		}))
		return
	}
	dir := t.TempDir()
	startVictim(t, dir)
	inUse := namesIn(dir)
	startVictim(t, dir)()
	if names := namesIn(dir); len(names) != 2 {
		t.Fatalf("two uploads have the files %q", names)
	}
	uploadTo(t, dir)
	if names := namesIn(dir); !slices.Equal(names, inUse) {
		t.Errorf("the files are %q, want only the running process's %q", names, inUse)
	}
}

func TestFilesOfAnUnknownProcessGoAfterADay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		age := func() {
			for _, name := range namesIn(dir) {
				if err := os.Chtimes(filepath.Join(dir, name), time.Now(), time.Now()); err != nil {
					t.Fatal(err)
				}
			}
		}
		others := []string{"mvc-upload-notes", "photo-123"}
		for _, name := range append(others, "mvc-upload-123", "mvc-upload-0123456789abcdef-999999999-0123abcd-123") {
			if err := os.WriteFile(filepath.Join(dir, name), nil, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		send, nothing := uploadTo(t, dir), strings.NewReader("")
		send(pause(func() {
			age()
			time.Sleep(23 * time.Hour)
			if send(nothing); len(namesIn(dir)) != 5 {
				t.Errorf("within a day the files are %q", namesIn(dir))
			}
			time.Sleep(2 * time.Hour)
			if send(nothing); len(namesIn(dir)) != 3 {
				t.Errorf("after a day the files are %q, want the others' and the running upload's", namesIn(dir))
			}
		}))
		if names := namesIn(dir); !slices.Equal(names, others) {
			t.Errorf("the files are %q, want %q", names, others)
		}
	})
}
