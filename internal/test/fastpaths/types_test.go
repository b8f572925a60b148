package fastpaths_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math/big"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// gives returns one value in each way that has a fast path of its own.
type gives[T any] struct {
	mvc.RestController

	_ mvc.Route            `path:"/bare" handler:"Bare"`
	_ mvc.Route            `path:"/pair" handler:"Pair" status:"201"`
	_ mvc.Route            `path:"/own" handler:"Own"`
	_ mvc.Route            `path:"/id/{id}" handler:"ByID"`
	_ mvc.Route            `path:"/entity" handler:"Entity"`
	_ mvc.Route            `path:"/caught" handler:"Fail"`
	_ mvc.ExceptionHandler `handler:"Caught"`

	value T
}

func (g *gives[T]) Bare() T                               { return g.value }
func (g *gives[T]) Pair(context.Context) (T, error)       { return g.value, nil }
func (g *gives[T]) Own(context.Context) (T, *teapotError) { return g.value, nil }
func (g *gives[T]) ByID(context.Context, int8) (T, error) { return g.value, nil }
func (g *gives[T]) Entity() mvc.Entity[T]                 { return mvc.Entity[T]{Body: g.value} }
func (g *gives[T]) Caught(*notedError) T                  { return g.value }
func (*gives[T]) Fail() error                             { return &notedError{} }

func giving[T any](value T) any { return &gives[T]{value: value} }

type (
	label    string
	blob     []byte
	onlyText struct{ text string }
	// byPointer is written by its method only where it has an address.
	byPointer struct{ N int }
)

func (o onlyText) MarshalText() ([]byte, error) { return []byte(o.text), nil }
func (*byPointer) MarshalJSON() ([]byte, error) { return []byte(`"by pointer"`), nil }

func TestEveryTypeOfResultAgreesWithTheGeneralPath(t *testing.T) {
	for _, controller := range []any{
		giving(""), giving(label("<a>")), giving(new("a")), giving((*string)(nil)), giving(new((*int)(nil))),
		giving(true), giving(int8(-1)), giving(uint16(7)), giving(float32(0.1)), giving(1e21), giving(time.Second),
		giving([]byte("a")), giving([]byte(nil)), giving(blob("a")), giving(json.RawMessage(`[ 1 ]`)), giving(json.RawMessage(nil)), giving(json.Number("1")),
		giving([]int(nil)), giving(make([]int, 2000)), giving([2]int{1, 2}), giving([0]int{}), giving(struct{}{}),
		giving(map[string]int(nil)), giving(map[string]any{"a": nil}), giving(mvc.Model{"a": 1}), giving(struct{ P *int }{new(1)}),
		giving(time.Unix(1, 0).UTC()), giving(new(time.Unix(1, 0).UTC())), giving(big.NewInt(7)), giving(onlyText{"a"}),
		giving(byPointer{1}), giving(&byPointer{1}), giving([]byPointer{{1}}), giving(struct{ In byPointer }{}), giving(mvc.Some(byPointer{1})),
		giving(mvc.Some(1)), giving(mvc.Null[int]()), giving(mvc.Optional[string]{}),
		giving(any("a")), giving(any(nil)), giving(any([]int{1})), giving(fmt.Stringer(time.Second)),
		giving(struct {
			A bool
			B float32
			C int16
			D string
		}{true, 1.5, -2, "d"}),
		giving(struct{ A, B, C, D string }{"a", "b", "c", "d"}), giving(struct{ A, B, C, D, E string }{E: "e"}),
		giving(mvc.Problem{Status: http.StatusGone}), giving(mvc.FieldError{Code: "a"}), giving(struct{ Err error }{errors.New("a")}),
	} {
		t.Run(fmt.Sprintf("%T", controller), func(t *testing.T) {
			at := func(level slog.Level) *mvc.App {
				return apptest.New(t, mvc.Config{Logger: slog.New(&failures{Handler: slog.DiscardHandler, level: level})}, controller)
			}
			fast, general := at(slog.LevelInfo), at(slog.LevelDebug)
			for path := range strings.FieldsSeq("/bare /pair /own /id/1 /entity /caught") {
				for _, method := range []string{http.MethodGet, http.MethodHead} {
					for _, accept := range accepts {
						for _, preset := range []string{"", "Vary: Origin", "Content-Type: text/csv", "Content-Length: 1"} {
							if got, want := responseOf(fast, method, path, accept, preset), responseOf(general, method, path, accept, preset); got != want {
								t.Fatalf("%s %s, Accept %q, after %q:\n got %.300s\nwant %.300s", method, path, accept, preset, got, want)
							}
						}
					}
				}
			}
		})
	}
}

// responseOf formats the response to a request. preset is a header that a filter might have set.
func responseOf(app *mvc.App, method, path, accept, preset string) string {
	w, r := httptest.NewRecorder(), httptest.NewRequest(method, path, nil)
	r.Header.Set("Accept", accept)
	if name, value, ok := strings.Cut(preset, ": "); ok {
		w.Header().Set(name, value)
	}
	app.ServeHTTP(w, r)
	return fmt.Sprint(w.Code, w.Header(), w.Body)
}
