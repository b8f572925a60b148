package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/mvc/mvc/examples/internal/test/programtest"
	"github.com/mvc/mvc/mvctest"
)

const writers = 32

type program struct{ programtest.Program }

// TestProgram runs the real binary, over TCP.
func TestProgram(t *testing.T) {
	p := program{programtest.Build(t)}
	t.Run("a journey survives a crash", p.testJourney)
	t.Run("concurrent writers all succeed", p.testWriters)
	t.Run("acknowledged writes survive a crash among them", p.testCrashUnderLoad)
	t.Run("a signal stops it cleanly", p.testSignals)
	t.Run("a failed start says why", p.testFailedStart)
}

func (p program) testJourney(t *testing.T) {
	dir := t.TempDir()
	first := p.Start(t, dir)
	c := conforming(t, first)

	ada := register(c, "ada")
	register(c, "bob")
	asBob := withToken(tokenOf(signIn(c, "bob@example.com", secret).WantStatus(200)))
	bob := c.With(asBob)
	article := publish(ada, "お茶の話", "tea")
	comment(bob, article, "More, please")
	bob.Post(article + "/favorite").WantStatus(200)
	bob.Post("/api/profiles/ada/follow").WantStatus(200)
	bob.Get("/api/articles/feed").WantStatus(200).WantJSONAt("articlesCount", 1).
		WantJSONAt("articles[0].title", "お茶の話").WantJSONAt("articles[0].favorited", true)

	before := map[string]string{}
	for _, path := range []string{"/api/user", "/api/articles/feed", article, article + "/comments", "/api/tags"} {
		before[path] = bob.Get(path).WantStatus(200).Body
	}
	_ = first.Stop(os.Kill)

	c = conforming(t, p.Start(t, dir))
	for path, want := range before {
		c.Get(path, asBob).WantStatus(200).WantJSON(want)
	}
	signIn(c, "ada@example.com", secret).WantStatus(200)
}

func (p program) testWriters(t *testing.T) {
	s := p.Start(t, t.TempDir())
	c := conforming(t, s)
	shared := publish(register(c, "ada"), "Shared")

	var wg sync.WaitGroup
	for i := range writers {
		wg.Go(func() {
			t.Run(fmt.Sprint("writer", i), func(t *testing.T) {
				me := register(conforming(t, s), fmt.Sprint("writer", i))
				own := publish(me, "Same title", "tea")
				me.Put(own, wrapped("article", object{"body": "Edited"})).WantStatus(200)
				me.Post("/api/profiles/ada/follow").WantStatus(200)
				me.Post(shared + "/favorite").WantStatus(200)
				comment(me, shared, "Kept")
				me.Delete(comment(me, shared, "Withdrawn")).WantStatus(204)
				me.Get("/api/articles/feed").WantStatus(200).WantJSONAt("articlesCount", 1)
			})
		})
	}
	wg.Wait()

	c.Get(shared).WantJSONAt("article.favoritesCount", writers)
	c.Get("/api/articles?tag=tea").WantJSONAt("articlesCount", writers)
	var got struct{ Comments []object }
	if c.Get(shared + "/comments").Decode(&got); len(got.Comments) != writers {
		t.Errorf("there are %d comments, want %d", len(got.Comments), writers)
	}
}

func (p program) testCrashUnderLoad(t *testing.T) {
	dir := t.TempDir()
	first := p.Start(t, dir)
	ada := register(mvctest.New(t, first), "ada")

	responses := make(chan *mvctest.Response)
	var wg sync.WaitGroup
	for range writers {
		wg.Go(func() {
			for status := 201; status == 201; {
				res := ada.Post("/api/articles", wrapped("article", draft("In haste", "a", "b")))
				responses <- res
				status = res.Status
			}
		})
	}
	go func() {
		wg.Wait()
		close(responses)
	}()

	const killAfter = 2 * writers
	var acknowledged []object
	for res := range responses {
		switch {
		case res.Status == 201:
			if acknowledged = append(acknowledged, inside(res, "article")); len(acknowledged) == killAfter {
				_ = first.Stop(os.Kill)
			}
		case res.Status != 502 || len(acknowledged) < killAfter:
			t.Errorf("a writer got %d %s", res.Status, res.Body)
		}
	}

	c := conforming(t, p.Start(t, dir))
	for _, article := range acknowledged {
		c.Get(pathOf(article)).WantStatus(200).WantJSON(object{"article": article})
	}
	// What was not acknowledged is there whole or not at all.
	c.Get("/api/articles?limit=1000&tag=b").WantJSON(c.Get("/api/articles?limit=1000").Body)
}

func (p program) testSignals(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("one process cannot interrupt another")
	}
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		dir := t.TempDir()
		s := p.Start(t, dir, "-db", "blog.db")
		register(conforming(t, s), "ada")
		if err := s.Stop(signal); err != nil {
			t.Errorf("after %v: %v", signal, err)
		}
		if files, _ := os.ReadDir(dir); len(files) != 1 || files[0].Name() != "blog.db" {
			t.Errorf("after %v the files are %v, want the closed database alone", signal, files)
		}
	}
}

func (p program) testFailedStart(t *testing.T) {
	taken := p.Start(t, t.TempDir()).Addr
	absent := filepath.Join("absent", "blog.db")
	for want, args := range map[string][]string{
		"conduit: listen tcp " + taken:         {"-addr", taken},
		"conduit: open " + absent:              {"-addr", "127.0.0.1:0", "-db", absent},
		`conduit: unexpected argument ":8080"`: {"-addr", taken, ":8080"},
	} {
		output, err := p.Command(t, t.TempDir(), args...).CombinedOutput()
		if err == nil || !strings.Contains("\n"+string(output), "\n"+want) {
			t.Errorf("%v: printed %q and ended with %v, want a failure with a line that begins %q", args, output, err, want)
		}
	}
}
