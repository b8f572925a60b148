package conformance_test

import (
	"strings"
	"testing"

	"github.com/mvc/mvc"
)

type quotedID struct {
	ID mvc.Optional[int64] `json:"id,omitzero,string"` //nolint:staticcheck // the mistake under test
}

type quotedIDs struct {
	mvc.RestController

	_ mvc.Post `handler:"Echo"`
}

func (*quotedIDs) Echo(in mvc.Body[quotedID]) quotedID { return in.Value }

func TestTheStringOptionOnAnOptionalStopsStartUp(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, &quotedIDs{})
	const want = "the string option does not apply to an mvc.Optional; remove it, or use *int64"
	if err == nil || strings.Count(err.Error(), want) != 2 {
		t.Errorf("got %v, want it for reading and for writing: %s", err, want)
	}
}
