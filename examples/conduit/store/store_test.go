package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

func openAt(t *testing.T, path string) *Store {
	t.Helper()
	s, err := Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { same(t, s.Close(), nil) })
	return s
}

func newStore(t *testing.T) *Store {
	t.Helper()
	return openAt(t, filepath.Join(t.TempDir(), "conduit.db"))
}

// must is for calls that are not expected to fail.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func errOf[T any](_ T, err error) error { return err }

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func addUser(t *testing.T, s *Store, name string) int64 {
	return must(s.CreateUser(t.Context(), name, name+"@example.com", "hash")).ID
}

func addArticle(t *testing.T, s *Store, author int64, title string, tags ...string) string {
	return must(s.CreateArticle(t.Context(), author, Draft{Title: title, Description: "d", Body: "b", Tags: tags})).Slug
}

// value runs a query of one row and one column on the connection that writes.
func value(t *testing.T, s *Store, query string) string {
	return must(collect(t.Context(), s.writer, oneString, query))[0]
}

func TestSettings(t *testing.T) {
	s := newStore(t)
	same(t, value(t, s, "PRAGMA journal_mode"), "wal")
	same(t, value(t, s, "PRAGMA synchronous"), "2") // FULL
	same(t, value(t, s, "PRAGMA foreign_keys"), "1")
	if _, err := s.reader.ExecContext(t.Context(), "DELETE FROM users"); err == nil {
		t.Error("a reading connection may write")
	}
}

func TestReopening(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "50% #1 & more.db")
	s := openAt(t, path)
	ada, key := addUser(t, s, "ada"), must(s.SigningKey(t.Context()))
	must(s.User(t.Context(), ada))
	same(t, s.Close(), nil)

	files := must(os.ReadDir(dir))
	if len(files) != 1 || files[0].Name() != filepath.Base(path) {
		t.Fatalf("a closed database is the files %v, want one of the name given", files)
	}
	if runtime.GOOS != "windows" {
		same(t, must(files[0].Info()).Mode().Perm(), 0o600)
	}

	s = openAt(t, path)
	same(t, must(s.User(t.Context(), ada)).Username, "ada")
	same(t, must(s.SigningKey(t.Context())), key)
	if other := must(newStore(t).SigningKey(t.Context())); len(key) != 32 || slices.Equal(other, key) {
		t.Errorf("two databases have the keys %x and %x", key, other)
	}
}

func TestMigrations(t *testing.T) {
	path := filepath.Join(t.TempDir(), "conduit.db")
	s := openAt(t, path)
	addUser(t, s, "ada")
	current := len(migrations)
	next := append(slices.Clone(migrations), `ALTER TABLE users ADD COLUMN city TEXT DEFAULT 'London'`)

	err := s.migrate(t.Context(), append(slices.Clone(next), "NONSENSE"))
	wantErrorText(t, err, fmt.Sprint("migrate to schema version ", current+2))
	same(t, value(t, s, "PRAGMA user_version"), fmt.Sprint(current))

	same(t, s.migrate(t.Context(), next), nil)
	same(t, value(t, s, "SELECT city FROM users"), "London")

	wantErrorText(t, errOf(Open(t.Context(), path)),
		fmt.Sprintf("has schema version %d, but this program knows versions up to %d", current+1, current))
	same(t, value(t, s, "PRAGMA user_version"), fmt.Sprint(current+1))
}

func TestOpenNamesWhatItCannotUse(t *testing.T) {
	notes := filepath.Join(t.TempDir(), "notes.txt")
	text := []byte(strings.Repeat("not a database\n", 20))
	same(t, os.WriteFile(notes, text, 0o600), nil)

	for _, path := range []string{notes, filepath.Join(t.TempDir(), "absent", "conduit.db"), t.TempDir()} {
		wantErrorText(t, errOf(Open(t.Context(), path)), "open "+path+": ")
	}
	same(t, must(os.ReadFile(filepath.Clean(notes))), text)
}

func wantErrorText(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error = %v, want one that says %q", err, want)
	}
}

func TestOneOfManyRivalsGetsAName(t *testing.T) {
	s := newStore(t)
	errs := make([]error, 32)
	var wg sync.WaitGroup
	for i := range errs {
		wg.Go(func() { errs[i] = errOf(s.CreateUser(t.Context(), "ada", fmt.Sprint(i, "@example.com"), "hash")) })
	}
	wg.Wait()

	refused := slices.DeleteFunc(errs, func(err error) bool { return err == nil })
	same(t, len(refused), 31)
	for _, err := range refused {
		same[error](t, err, &TakenError{Fields: []string{"username"}})
	}
}

// Callers that give up at any point must not cost the others their one writer.
func TestCancelledWritesLeaveTheStoreUsable(t *testing.T) {
	s := newStore(t)
	ada := addUser(t, s, "ada")
	var wg sync.WaitGroup
	for range 16 {
		ctx, cancel := context.WithCancel(t.Context())
		wg.Go(func() { _, _ = s.CreateArticle(ctx, ada, Draft{Title: "Doubtful", Tags: []string{"a", "b"}}) })
		wg.Go(func() {
			defer cancel()
			same(t, errOf(s.CreateArticle(t.Context(), ada, Draft{Title: "Sure", Tags: []string{"a", "b"}})), nil)
		})
	}
	wg.Wait()
	same(t, value(t, s, "SELECT count(*) FROM articles WHERE title = 'Sure'"), "16")
	same(t, value(t, s, "SELECT count(*) FROM tags"), value(t, s, "SELECT 2 * count(*) FROM articles"))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.CreateArticle(ctx, ada, Draft{Title: "Too late"}); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v, want %v", err, context.Canceled)
	}
}
