//go:build !lean

package shop

import (
	"io"
	"net/http"

	"github.com/bytedance/sonic"
	goccy "github.com/goccy/go-json"

	"github.com/mvc/mvc/bench/drive"
)

//go:generate go run github.com/valyala/quicktemplate/qtc -skipLineComments -file catalog.qtpl

// withSonic has sonic's default settings, which are its fastest safe ones: unlike
// encoding/json and mvc, it neither sorts the keys of maps nor escapes HTML.
var withSonic = &std{
	encode: func(w io.Writer, v any) error { return sonic.ConfigDefault.NewEncoder(w).Encode(v) },
	decode: func(r io.Reader, v any) error { return sonic.ConfigDefault.NewDecoder(r).Decode(v) },
}

var withGoccy = &std{
	encode: func(w io.Writer, v any) error { return goccy.NewEncoder(w).Encode(v) },
	decode: func(r io.Reader, v any) error { return goccy.NewDecoder(r).Decode(v) },
}

var withQuicktemplate = &std{
	page: func(l *locale, w io.Writer, c Catalog) error {
		writequickLayout(w, l, c)
		return nil
	},
}

func others() []drive.Peer {
	usesJSON := func(scenario string) bool { return scenario != "page" && scenario != "xml" && scenario != "delete" }
	isPage := func(scenario string) bool { return scenario == "page" }
	return []drive.Peer{
		peer("gin", ginBuild),
		peer("echo", echoBuild),
		only(usesJSON, peer("sonic", withSonic.build)),
		only(usesJSON, peer("goccy", withGoccy.build)),
		only(isPage, peer("quicktemplate", withQuicktemplate.build)),
	}
}

// only keeps p out of the scenarios in which it would run the same code as stdlib.
func only(differs func(scenario string) bool, p drive.Peer) drive.Peer {
	return drive.Peer{Name: p.Name, App: func(s drive.Scenario) http.Handler {
		if !differs(s.Name) {
			return nil
		}
		return p.App(s)
	}}
}
