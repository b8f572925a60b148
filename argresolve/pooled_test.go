package argresolve_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// selfAware points to the receiver that it was read by.
type selfAware struct {
	Text string
	self *selfAware
}

func (s *selfAware) UnmarshalJSON(data []byte) error {
	s.self = s
	return json.Unmarshal(data, &s.Text)
}

// watchedList hands its receiver to its first element.
type watchedList []struct {
	Text  string
	owner *watchedList
}

func (l *watchedList) Validate() error {
	(*l)[0].owner = l
	return nil
}

// The memory of arguments is cleared after the call, so a pointer into it would lead to a zero.
func TestMethodsGetNoPooledReceiver(t *testing.T) {
	type nested struct{ In [1]mvc.Optional[selfAware] }
	reads := apptest.Taking[mvc.Body[nested]](t)
	reads.Send(apptest.JSON(`{"In":["a"]}`))
	if got, _ := reads.Got.Value.In[0].Get(); got.self == nil || got.self.Text != "a" {
		t.Errorf("UnmarshalJSON's receiver became %+v", got.self)
	}

	validates := apptest.Taking[mvc.Body[watchedList]](t)
	validates.Send(apptest.JSON(`[{"Text":"a"}]`))
	if got := validates.Got.Value; len(got) != 1 || !slices.Equal(*got[0].owner, got) {
		t.Errorf("Validate's receiver was cleared: %+v", got)
	}
}
