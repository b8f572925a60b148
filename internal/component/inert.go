package component

import (
	"fmt"
	"slices"

	"github.com/mvc/mvc/internal/tags"
)

// InertField is a blank or embedded field that is neither a marker nor a
// declaration, so that nothing reads its tag.
type InertField struct{ Name, Tag string }

// guardKeys are the framework's own keys that say where a guard applies.
var guardKeys = []string{"path", "paths", "exclude", "security"}

// StrayTags returns a finding for each of the field's keys that was meant for a
// route or a marker. Any other may be another library's.
func (f InertField) StrayTags(isClaimed func(key string) bool) []error {
	where := "the embedded " + f.Name
	if f.Name == "_" {
		where = "a blank field"
	}
	var stray []error
	set, _ := tags.ParseFilled(f.Tag)
	for _, pair := range set {
		if isClaimed(pair.Key) || slices.Contains(guardKeys, pair.Key) {
			stray = append(stray, fmt.Errorf("the tag %s on %s does nothing, as that field is neither a route nor a marker; move it to one", pair.Key, where))
		}
	}
	return stray
}
