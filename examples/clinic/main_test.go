package main

import (
	"os"
	"path/filepath"
	"regexp"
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

	t.Run("-remind writes mail and ends", func(t *testing.T) {
		dir := t.TempDir()
		output, err := p.Command(t, dir, "-remind", "outbox", "-lang", "de", "-url", "https://clinic.example").CombinedOutput()
		if err != nil || !strings.Contains(string(output), "Reminders written to outbox: 6") {
			t.Fatalf("it printed %q and ended with %v", output, err)
		}
		readMail(t, filepath.Join(dir, "outbox", "owner-5.eml")).wantText("text/plain", "Guten Tag Erika Mustermann,", "https://clinic.example/vets")

		if output, err := p.Command(t, dir, "-remind", "outbox", "-lang", "fr").CombinedOutput(); err == nil || !strings.Contains(string(output), "no texts") {
			t.Errorf("in French it printed %q and ended with %v", output, err)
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
		texts, err := embedded.ReadFile("messages/messages.properties")
		if err != nil {
			t.Fatal(err)
		}
		for file, text := range map[string]string{
			"templates/vets.html":          `<p>{{msg "edited"}}</p>`,
			"messages/messages.properties": string(texts) + "edited=Edited",
			"static/light.css":             "/* edited */",
		} {
			if err := os.WriteFile(filepath.Join(dir, "clinic", file), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		page := c.Get("/vets").WantStatus(200).WantText("main p", "Edited")
		c.Get(regexp.MustCompile(`/assets/light[^"]+`).FindString(page.Body)).WantBody("/* edited */")
	})
}
