package guards_test

import (
	"encoding/json"
	"iter"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

var lineEnd = regexp.MustCompile(`\r\n|\r|\n`)

type received struct{ id, name, data string }

// eventsIn reads a stream as the HTML standard has a browser do, but keeps no id for the next event.
func eventsIn(stream string) (events []received) {
	var e received
	for _, line := range lineEnd.Split(stream, -1) {
		field, value, _ := strings.Cut(line, ":")
		switch value = strings.TrimPrefix(value, " "); {
		case line == "" && e.data != "":
			events, e = append(events, received{e.id, e.name, strings.TrimSuffix(e.data, "\n")}), received{}
		case field == "id":
			e.id = value
		case field == "event":
			e.name = value
		case field == "data":
			e.data += value + "\n"
		}
	}
	return events
}

type feeds struct {
	mvc.RestController
	events []mvc.Event
	texts  []string

	_ mvc.Get `path:"/events" handler:"Events"`
	_ mvc.Get `path:"/lines" handler:"Lines" produces:"application/x-ndjson"`
}

func (c *feeds) Events() iter.Seq[mvc.Event] { return slices.Values(c.events) }
func (c *feeds) Lines() iter.Seq[string]     { return slices.Values(c.texts) }

func decodeJSON(t *testing.T, text string, dst any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), dst); err != nil {
		t.Fatalf("%q: %v", text, err)
	}
}

func TestTextInTheDataOfEvents(t *testing.T) {
	eachText(t, func(t *testing.T, text string) {
		c := apptest.Serve(t, &feeds{events: []mvc.Event{{Data: text}, {Data: []byte(text)}, {Data: remark{Text: text}}}})
		got, want := eventsIn(c.Get("/events").Body), received{data: lineEnd.ReplaceAllString(text, "\n")}
		if len(got) != 3 || got[0] != want || got[1] != want {
			t.Fatalf("got %q", got)
		}
		var value remark
		if decodeJSON(t, got[2].data, &value); value.Text != text {
			t.Errorf("got %q", value.Text)
		}
	})
}

func TestTextInTheNamesOfEvents(t *testing.T) {
	eachText(t, func(t *testing.T, text string) {
		for _, e := range []mvc.Event{{ID: text, Data: "a"}, {Name: text, Data: "a"}} {
			res := apptest.Serve(t, &feeds{events: []mvc.Event{e}}).Get("/events")
			got := eventsIn(res.Body)
			// The format cannot hold these, so the event is an error.
			if strings.ContainsAny(text, "\r\n") || strings.Contains(e.ID, "\x00") {
				if res.Status != 500 || got != nil {
					t.Errorf("got %d, %q", res.Status, got)
				}
			} else if !slices.Equal(got, []received{{e.ID, e.Name, "a"}}) {
				t.Errorf("got %q", got)
			}
		}
	})
}

func TestTextInNDJSON(t *testing.T) {
	eachText(t, func(t *testing.T, text string) {
		var got []string
		for line := range strings.Lines(apptest.Serve(t, &feeds{texts: []string{text, text}}).Get("/lines").Body) {
			if line != "\n" { // a heartbeat
				got = append(got, "")
				decodeJSON(t, line, &got[len(got)-1])
			}
		}
		if !slices.Equal(got, []string{text, text}) {
			t.Errorf("got %q", got)
		}
	})
}
