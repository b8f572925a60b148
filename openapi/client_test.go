package openapi_test

import (
	"bufio"
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/openapi"
)

var documentFile = flag.String("document", "", "write the document for testdata/swagger-client/record.mjs to this file")

// The JSON of each of these structs has the client's names, and only what was sent.
type (
	part struct {
		SKU string `form:"sku" json:"sku,omitzero"`
		Qty int    `form:"qty" json:"qty,omitzero"`
	}
	parcel struct {
		Label string `form:"label" json:"label,omitzero"`
		Top   *part  `form:"top" json:"top,omitzero"`
		Parts []part `form:"parts" json:"parts,omitzero"`
	}
	sieve struct {
		Tags  []string `form:"tags" json:"tags,omitzero"`
		Sizes []int    `form:"sizes" split:"," json:"sizes,omitzero"`
	}
	// keyedShapes is a query on GET, and else a form.
	keyedShapes struct {
		Text     string               `form:"text" json:"text,omitzero"`
		Number   *int                 `form:"number" json:"number,omitzero"`
		Ratio    float64              `form:"ratio" json:"ratio,omitzero"`
		Flag     *bool                `form:"flag" json:"flag,omitzero"`
		Maybe    mvc.Optional[string] `form:"maybe" json:"maybe,omitzero"`
		Time     time.Time            `form:"time" json:"time,omitzero"`
		Address  netip.Addr           `form:"address" json:"address,omitzero"`
		Dotted   string               `form:"a.b[c]" json:"a.b[c],omitzero"`
		Texts    []string             `form:"texts" json:"texts,omitzero"`
		Numbers  *[]int               `form:"numbers" json:"numbers,omitzero"`
		Flags    []bool               `form:"flags" json:"flags,omitzero"`
		Times    []time.Time          `form:"times" json:"times,omitzero"`
		Commas   []string             `form:"commas" split:"," json:"commas,omitzero"`
		Spaces   []string             `form:"spaces" split:" " json:"spaces,omitzero"`
		Pipes    []int                `form:"pipes" split:"|" json:"pipes,omitzero"`
		Colons   []string             `form:"colons" split:":" json:"colons,omitzero"`
		Part     *part                `form:"part" json:"part,omitzero"`
		Notes    map[string]string    `form:"notes" json:"notes,omitzero"`
		Counts   map[int]int          `form:"counts" json:"counts,omitzero"`
		Parts    []part               `form:"parts" json:"parts,omitzero"`
		Parcel   parcel               `form:"parcel" json:"parcel,omitzero"`
		Parcels  []*parcel            `form:"parcels" json:"parcels,omitzero"`
		ByName   map[string]part      `form:"byName" json:"byName,omitzero"`
		Sieve    sieve                `form:"sieve" json:"sieve,omitzero"`
		Sieves   []sieve              `form:"sieves" json:"sieves,omitzero"`
		Groups   map[string][]string  `form:"groups" json:"groups,omitzero"`
		Grid     [][]int              `form:"grid" json:"grid,omitzero"`
		Settings []map[string]string  `form:"settings" json:"settings,omitzero"`
	}
	headerShapes struct {
		Text    string    `header:"X-Text" json:"X-Text,omitzero"`
		Number  int       `header:"X-Number" json:"X-Number,omitzero"`
		Time    time.Time `header:"X-Time" json:"X-Time,omitzero"`
		Numbers []int     `header:"X-Numbers" json:"X-Numbers,omitzero"`
		Commas  []string  `header:"X-Commas" split:"," json:"X-Commas,omitzero"`
		Cookie  string    `cookie:"text" json:"text,omitzero"`
		Count   int       `cookie:"number" json:"number,omitzero"`
		Crumbs  []int     `cookie:"numbers" split:"," json:"numbers,omitzero"`
	}
	pathShapes struct {
		Text    string    `path:"text" json:"text"`
		Number  int       `path:"number" json:"number"`
		Time    time.Time `path:"time" json:"time"`
		Numbers []int     `path:"numbers" split:"," json:"numbers"`
		Colour  string    `matrix:"colour,of=text" json:"colour"`
		Sizes   []int     `matrix:"sizes,of=number" json:"sizes"`
		Commas  []string  `matrix:"commas" split:"," json:"commas"`
	}
	scan struct {
		Title string                `form:"title"`
		File  *multipart.FileHeader `form:"file"`
	}
	uploadShapes struct {
		File  *multipart.FileHeader   `form:"file"`
		Files []*multipart.FileHeader `form:"files"`
		Texts []string                `form:"texts"`
		Scan  scan                    `form:"scan"`
	}
	shapes struct {
		mvc.RestController `strict:"true"`

		_ mvc.Get  `path:"/keyed" handler:"Keyed" name:"query"`
		_ mvc.Post `path:"/keyed" handler:"Keyed" name:"form"`
		_ mvc.Get  `path:"/header" handler:"Header" name:"header"`
		_ mvc.Get  `path:"/path/{text}/{number}/{time}/{numbers}" handler:"Path" name:"path"`
		_ mvc.Post `path:"/upload" handler:"Upload" name:"upload"`
	}
)

func (*shapes) Keyed(in keyedShapes) keyedShapes    { return in }
func (*shapes) Header(in headerShapes) headerShapes { return in }
func (*shapes) Path(in pathShapes) pathShapes       { return in }

func (*shapes) Upload(in uploadShapes) map[string]any {
	name := func(file *multipart.FileHeader) string { return "@" + file.Filename }
	var names []string
	for _, file := range in.Files {
		names = append(names, name(file))
	}
	return map[string]any{"file": name(in.File), "files": names, "texts": in.Texts, "scan.title": in.Scan.Title, "scan.file": name(in.Scan.File)}
}

// recording is what record.mjs writes.
type recording struct {
	Document string // the SHA-256 of the document that the client read
	Requests []struct {
		Meant any
		Sent  string
	}
}

func TestWhatARealClientSendsBindsAsItWasMeant(t *testing.T) {
	app := apptest.New(t, quiet, &shapes{})
	requestsOnly := info
	requestsOnly.Amend = func(op *openapi.Operation) { op.Object["responses"] = openapi.Object{} }
	document, err := openapi.Document(app, requestsOnly)
	if err != nil {
		t.Fatal(err)
	}
	if *documentFile != "" {
		if err := os.WriteFile(*documentFile, document, 0o600); err != nil {
			t.Fatal(err)
		}
		return
	}
	text, err := os.ReadFile("testdata/swagger-client/requests.json")
	if err != nil {
		t.Fatal(err)
	}
	var recorded recording
	if err := json.Unmarshal(text, &recorded); err != nil {
		t.Fatal(err)
	}
	if fmt.Sprintf("%x", sha256.Sum256(document)) != recorded.Document {
		t.Fatal("the document has changed since the requests were recorded; run testdata/swagger-client/record.mjs")
	}
	for _, each := range recorded.Requests {
		r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(each.Sent)))
		if err != nil {
			t.Fatal(err)
		}
		response := httptest.NewRecorder()
		app.ServeHTTP(response, r)
		var bound any
		if err := json.Unmarshal(response.Body.Bytes(), &bound); err != nil || !reflect.DeepEqual(bound, each.Meant) {
			t.Errorf("%q\n got %s\nwant %v", each.Sent, response.Body, each.Meant)
		}
	}
}
