//go:build purego

package jsoncodec

import "reflect"

// fillSlot takes only a string, and leaves any other value unread.
func (r *reader) fillSlot(m *member, v reflect.Value) bool {
	if m.plan.kind != stringKind || r.peek() != '"' {
		return false
	}
	m.open(v).SetString(r.readString())
	return true
}

// boxes puts strings and numbers into interfaces, with an allocation for each.
type boxes struct{}

func (*boxes) string(s string) any { return s }
func (*boxes) float(f float64) any { return f }
