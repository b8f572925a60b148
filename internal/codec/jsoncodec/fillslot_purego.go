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
