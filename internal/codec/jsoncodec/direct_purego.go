//go:build purego

package jsoncodec

import "reflect"

// appendDirect leaves every value to reflect.
func (*writer) appendDirect(buf []byte, _ *layout, _ reflect.Value) (_ []byte, done bool, _ error) {
	return buf, false, nil
}
