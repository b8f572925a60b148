package argresolve_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// Rows are counted several times while a form is read, which sorts and merges what has come so far.
func TestRepeatedKeysKeepTheirOrderAndCountAsOneRow(t *testing.T) {
	type lists struct {
		Rows [][]int `form:"r"`
	}
	e := apptest.Mount[lists](t, mvc.Config{MaxFormRows: 3}, "/x", &apptest.Takes[lists]{})
	want := lists{make([][]int, 3)}
	var form strings.Builder
	for i := range 100 {
		row := 2 - i%3
		want.Rows[row] = append(want.Rows[row], i)
		form.WriteString("r[" + strconv.Itoa(row*7) + "]=" + strconv.Itoa(i) + "&")
	}
	e.Binds(apptest.Form(form.String()), want)
	e.Fails(apptest.Form(form.String()+"r[1]=1"), 400, "3 rows (Config.MaxFormRows)")
	e.Fails(apptest.Form("r[1]=1&"+form.String()), 400, "3 rows (Config.MaxFormRows)")
}
