package mediatype_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/httpx/mediatype"
)

func TestNewHeadersEvictOldOnes(t *testing.T) {
	header := func(n int) string { return fmt.Sprintf("application/x%05d", n) }
	first := mediatype.ParseAccept(header(0))
	for n := range 1000 {
		accept := mediatype.ParseAccept(header(n))
		if own, _ := mediatype.Parse(header(n)); !accept.Rate(own).Named() {
			t.Fatalf("%s is taken for another header", header(n))
		}
		if mediatype.ParseAccept(header(n)) != accept {
			t.Fatalf("%s is not kept", header(n))
		}
	}
	if mediatype.ParseAccept(header(0)) == first {
		t.Error("the oldest header is still kept")
	}
}

func TestCacheHoldsLittleAndNothingOfRequests(t *testing.T) {
	heap := func() int64 {
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc) //nolint:gosec // it is far below the limit
	}
	before := heap()
	for n := range 2000 {
		request := fmt.Sprintf("a/b%d,", n) + strings.Repeat("c/d,", 1<<14)
		mediatype.ParseAccept(request[:10+n%600])
		mediatype.ParseAccept(request)
	}
	if held := heap() - before; held > 1<<20 {
		t.Errorf("the cache holds %d bytes", held)
	}
}
