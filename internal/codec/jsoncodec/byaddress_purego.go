//go:build purego

package jsoncodec

import "reflect"

// appendByAddress leaves every value to reflect.
func (*writer) appendByAddress(buf []byte, _ *encodePlan, _ reflect.Value) (_ []byte, done bool, _ error) {
	return buf, false, nil
}
