package argresolve_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/mvc/mvc"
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
	reads := taking[mvc.Body[nested]](t)
	reads.send(jsonBody(`{"In":["a"]}`))
	if got, _ := reads.got.Value.In[0].Get(); got.self == nil || got.self.Text != "a" {
		t.Errorf("UnmarshalJSON's receiver became %+v", got.self)
	}

	validates := taking[mvc.Body[watchedList]](t)
	validates.send(jsonBody(`[{"Text":"a"}]`))
	if got := validates.got.Value; len(got) != 1 || !slices.Equal(*got[0].owner, got) {
		t.Errorf("Validate's receiver was cleared: %+v", got)
	}
}
