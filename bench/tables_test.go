//go:build !lean

package bench

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc/bench/drive"
)

func TestTables(t *testing.T) {
	table := TableOf(200)
	s := table.Scenario(200)
	distinct := map[drive.Call]bool{}
	for _, c := range s.Calls {
		distinct[c] = true
	}
	if len(distinct) != 200 {
		t.Errorf("200 calls reach %d routes", len(distinct))
	}
	for _, h := range []http.Handler{table.MVC(), table.Gin(), table.Huma()} {
		drive.NewDriver(h, s).Run(200) // it panics at a wrong status
	}
}

func BenchmarkNew(b *testing.B) {
	b.Run("application", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			MVC()
		}
	})
	b.Run("table", func(b *testing.B) {
		table := TableOf(1000)
		b.ReportAllocs()
		for b.Loop() {
			table.MVC()
		}
	})
}
