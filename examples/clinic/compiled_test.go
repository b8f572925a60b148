package main

import (
	"bytes"
	"log/slog"
	"strings"
	"testing"
)

func TestEveryPageIsCompiled(t *testing.T) {
	var log bytes.Buffer
	s := newSite(t, func(o *options) {
		o.logger = slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	})
	manager := s.as("manager")
	for _, page := range pages {
		manager.Get(page).WantStatus(200)
	}
	manager.Get("/owners/results").WantStatus(200)
	manager.Get("/missing").WantStatus(404)
	s.as("reception").Get("/visits/1/edit").WantStatus(403)
	if !strings.Contains(log.String(), "view=owners/list") {
		t.Fatalf("the log has no pages:\n%s", &log)
	}
	for line := range strings.Lines(log.String()) {
		if strings.Contains(line, "a page is not compiled") || strings.Contains(line, "level=WARN") {
			t.Error(line)
		}
	}
}
