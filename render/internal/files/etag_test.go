package files

import (
	"strconv"
	"testing"
)

func TestETagsAreBounded(t *testing.T) {
	var e etags
	for i := range maxETags + 10 {
		e.remember(strconv.Itoa(i), tagged{})
	}
	if _, newest := e.known[strconv.Itoa(maxETags+9)]; len(e.known) != maxETags || !newest {
		t.Errorf("%d tags are kept, the newest among them: %v", len(e.known), newest)
	}
}
