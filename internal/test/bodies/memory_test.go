package bodies_test

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"runtime"
	"runtime/debug"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// weigher is a controller that notes the live heap while it holds its argument.
type weigher[T any] struct {
	mvc.RestController
	weighing[T]

	_ mvc.Post `path:"/x" handler:"Take" consumes:"application/json application/xml"`
}

type scale struct {
	on   bool
	live int
}

func (s *scale) scaleOf() *scale { return s }

type weighing[T any] struct{ scale }

func (w *weighing[T]) Take(in T) {
	if w.on {
		w.live, _ = heap()
	}
	runtime.KeepAlive(in)
}

// heap returns the bytes that are live, and all that were ever allocated. Both are the
// whole process's, so no test here runs in parallel.
//
//nolint:gosec // both fit an int
func heap() (live, total int) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first leaves what is pooled
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc), int(stats.TotalAlloc)
}

type (
	// wide is the largest value that a map keeps in its own slots.
	wide struct {
		A       int       `json:"a" xml:"a" form:"a"`
		Ballast [15]int64 `json:"-" xml:"-"`
	}
	// odd is just past one of the allocator's sizes.
	odd struct {
		A       int        `json:"a" xml:"a" form:"a"`
		Ballast [512]int64 `json:"-" xml:"-"`
	}
	tagged struct {
		Tags []string `json:"tags" xml:"tag" default:"a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p" split:","`
	}
	shelf struct {
		Rows []wide `xml:"w>r"`
	}
	attributed struct {
		XMLName xml.Name
		Attrs   []xml.Attr `xml:",any,attr"`
	}
	formOf[T any] struct {
		V T `form:"v"`
	}
)

type standardJSON struct{}

func (standardJSON) EncodeJSON(w io.Writer, v any) error   { return json.NewEncoder(w).Encode(v) }
func (standardJSON) DecodeJSON(data []byte, dst any) error { return json.Unmarshal(data, dst) }

func numbered(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

func jsonList(item string) func(int) apptest.Request {
	return func(n int) apptest.Request { return apptest.JSON("[" + strings.Repeat(item+",", n) + item + "]") }
}

func jsonObject(value string) func(int) apptest.Request {
	return func(n int) apptest.Request {
		return apptest.JSON("{" + numbered(`"%d":`+value+",", n) + `"":` + value + "}")
	}
}

func xmlList(before, item, after string) func(int) apptest.Request {
	return func(n int) apptest.Request {
		return apptest.XML("<l>" + before + strings.Repeat(item, n) + after + "</l>")
	}
}

func formKeys(format string) func(int) apptest.Request {
	return func(n int) apptest.Request { return apptest.Form(numbered(format, n)) }
}

type shape struct {
	name       string
	controller interface{ scaleOf() *scale }
	with       func(n int) apptest.Request
	others     []any
}

func bodyShape[T any](name string, with func(int) apptest.Request, others ...any) shape {
	return shape{name, &weigher[mvc.Body[T]]{}, with, others}
}

// jsonShape is for a type that XML cannot fill.
func jsonShape[T any](name string, with func(int) apptest.Request) shape {
	return shape{name, &plainWeigher[mvc.Body[T]]{}, with, nil}
}

type plainWeigher[T any] struct {
	mvc.RestController
	weighing[T]

	_ mvc.Post `path:"/x" handler:"Take"`
}

func formShape[T any](name, format string) shape {
	return shape{name, &plainWeigher[formOf[T]]{}, formKeys(format), nil}
}

var shapes = []shape{
	bodyShape[[]wide]("json/structs", jsonList("{}")),
	bodyShape[[]*odd]("json/pointers", jsonList("{}")),
	bodyShape[[]tagged]("json/defaults", jsonList("{}")),
	bodyShape[[]*big.Rat]("json/exponents", jsonList(`"1e999"`)),
	bodyShape[[]wide]("json/another library", jsonList("{}"), standardJSON{}),
	jsonShape[[][]int]("json/short lists", jsonList("[1]")),
	jsonShape[[][]wide]("json/lists past a doubling", jsonList("[{},{},{},{},{}]")),
	jsonShape[[]string]("json/strings", jsonList(`""`)),
	jsonShape[[]map[string]wide]("json/small maps", jsonList(`{"":{}}`)),
	jsonShape[[]map[int]wide]("json/maps past a doubling", jsonList("{"+numbered(`"%d":{},`, 14)+`"14":{}}`)),
	jsonShape[map[string]wide]("json/one map", jsonObject("{}")),
	jsonShape[map[string]odd]("json/one map of large values", jsonObject("{}")),
	jsonShape[any]("json/any of objects", jsonList(`{"":{"":{"":{}}}}`)),
	jsonShape[any]("json/any of lists", jsonList(`[[[1,"a",2]]]`)),
	jsonShape[any]("json/any of one object", jsonObject("1")),
	bodyShape[[]wide]("xml/rows", xmlList("", "<r/>", "")),
	bodyShape[shelf]("xml/wrapped rows", xmlList("<w>", "<r/>", "</w>")),
	bodyShape[[]shelf]("xml/lists past a doubling", xmlList("", "<s><w><r/><r/><r/><r/><r/></w></s>", "")),
	bodyShape[[]*odd]("xml/pointers", xmlList("", "<r/>", "")),
	bodyShape[[]tagged]("xml/defaults", xmlList("", "<r/>", "")),
	bodyShape[[]attributed]("xml/attributes", xmlList("", `<r a="" b="" c="" d="" e=""/>`, "")),
	bodyShape[[]*big.Rat]("xml/exponents", xmlList("", "<r>1e999</r>", "")),
	formShape[[]odd]("form/rows", "v.%d.a=1&"),
	formShape[[]*odd]("form/pointers", "v.%d.a=1&"),
	formShape[[]map[string]wide]("form/small maps", "v.%d.k.a=1&"),
	formShape[map[string]wide]("form/one map", "v.%d.a=1&"),
	formShape[[][][][]string]("form/deep rows", "v.%d.0.0.0=1&"), // not int, which the race detector pads to twice its size
}

// Each shape is sent at the largest size that its budget lets through.
func TestTheLiveHeapStaysWithinTheBudget(t *testing.T) {
	const (
		usual = 100 << 10
		// request is what a request of any size takes.
		request = 12 << 10
		// textCopies is how often the body's text is held beside the budget.
		textCopies = 2
	)
	budgets := []int{usual, 10 * usual}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		budgets = budgets[:1]
	}
	for _, s := range shapes {
		n := 3
		for _, base := range budgets {
			cfg := mvc.Config{MaxBindFactor: 1, MaxBindBytes: int64(base), MaxFormRows: 1e6, MaxFormKeys: 1e6}
			c := apptest.Client(t, cfg, append(s.others, s.controller)...)
			n = largestTaken(t, c, s, base, 4*n)
			sent, scale := s.with(n), s.controller.scaleOf()
			budget := base + len(sent.Label)

			scale.on = true
			before, totalBefore := heap()
			send(c, sent).WantStatus(http.StatusNoContent)
			_, total := heap()
			scale.on = false

			live, allocated := scale.live-before, total-totalBefore
			t.Logf("%s: %d items, %d KiB live and %d allocated under a budget of %d", s.name, n, live>>10, allocated>>10, budget>>10)
			if live > budget+request+textCopies*len(sent.Label) {
				t.Errorf("%s: %d bytes are live under a budget of %d", s.name, live, budget)
			}
			// A list is live twice while it grows, which shows in the sum. So does a budget that refuses too soon.
			makesGarbage := s.others != nil || strings.HasSuffix(s.name, "exponents")
			if allocated < base/2 || (!makesGarbage && allocated > 2*budget+request+120*len(sent.Label)) {
				t.Errorf("%s: %d bytes were allocated under a budget of %d", s.name, allocated, budget)
			}
		}
	}
}

func send(c *mvctest.Client, r apptest.Request) *mvctest.Response {
	return c.Do(r.Method, r.Target, r.Options...)
}

// largestTaken returns, to within a sixteenth, the most items that get no 413. n items get none.
func largestTaken(t *testing.T, c *mvctest.Client, s shape, base, n int) int {
	t.Helper()
	refused := func(n int) bool { return send(c, s.with(n)).Status == http.StatusRequestEntityTooLarge }
	for !refused(2 * n) {
		n *= 2
		if n > base/4 {
			t.Fatalf("%s: %d items are taken under a budget of %d", s.name, n, base)
		}
	}
	step := max(n/16, 1)
	return n + step*sort.Search(16, func(i int) bool { return refused(n + step*(i+1)) })
}
