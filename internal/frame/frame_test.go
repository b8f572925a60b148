package frame_test

import (
	"reflect"
	"testing"

	"github.com/mvc/mvc/internal/frame"
)

// A request whose user code takes the Exchange allocates a frame. With the allocator's
// header of 8 bytes, this is the most that fits its size class of 576.
const maxFrameBytes = 568

func TestFrameStaysInItsSizeClass(t *testing.T) {
	if size := reflect.TypeFor[frame.Frame]().Size(); size > maxFrameBytes {
		t.Errorf("a Frame has %d bytes, want at most %d; move what few requests need into Lazy", size, maxFrameBytes)
	}
}
