package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mvc/mvc/examples/internal/test/programtest"
	"github.com/mvc/mvc/mvctest"
)

// TestProgram runs the real binary, over TCP.
func TestProgram(t *testing.T) {
	p := programtest.Build(t)

	t.Run("it starts in an empty folder and keeps its records", func(t *testing.T) {
		dir := t.TempDir()
		signIn := func(s *programtest.Server) *mvctest.Client {
			c := mvctest.New(t, s)
			c.Post("/signin", form("username", "reception", "password", samplePassword)).WantStatus(303)
			return c
		}
		first := p.Start(t, dir)
		signIn(first).Post("/owners/new", owner()).WantStatus(303)
		if output := first.Output(); !strings.Contains(output, "user reception  password "+samplePassword) {
			t.Errorf("it printed %q, want the sample sign-ins", output)
		}
		signIn(p.Start(t, dir)).Get("/owners").WantStatus(200).WantBodyContains("19 owners")
	})

	t.Run("-redis lets two instances share sessions", func(t *testing.T) { testTwoInstances(t, p) })

	t.Run("-redis needs a port", func(t *testing.T) {
		if output, err := p.Command(t, t.TempDir(), "-redis", "127.0.0.1").CombinedOutput(); err == nil || !strings.Contains(string(output), "missing port") {
			t.Errorf("it printed %q and ended with %v", output, err)
		}
	})

	t.Run("-dev reads templates from disk", func(t *testing.T) {
		dir := t.TempDir()
		if output, err := p.Command(t, dir, "-dev").CombinedOutput(); err == nil || !strings.Contains(string(output), "cannot find the templates") {
			t.Errorf("without templates it printed %q and ended with %v", output, err)
		}
		if err := os.CopyFS(filepath.Join(dir, "clinic"), embedded); err != nil {
			t.Fatal(err)
		}
		c := mvctest.New(t, p.Start(t, dir, "-dev"))
		c.Get("/vets").WantStatus(200).WantBodyContains("Dr. Ida Invented")
		if err := os.WriteFile(filepath.Join(dir, "clinic", "templates", "vets.html"), []byte("Edited"), 0o600); err != nil {
			t.Fatal(err)
		}
		c.Get("/vets").WantStatus(200).WantBodyContains("Edited")
	})
}
