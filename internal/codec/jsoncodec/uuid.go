package jsoncodec

import (
	"encoding"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/codec/jsonscalar"
)

// uuidPackages have a type UUID whose MarshalText gives the form of RFC 9562, whatever
// the package's settings. Writing that form here saves the method's allocation.
var uuidPackages = []string{"uuid", "github.com/google/uuid", "github.com/gofrs/uuid", "github.com/gofrs/uuid/v5", "github.com/satori/go.uuid"}

// isPlainUUID reports whether t is such a type. It tries the method on one value, as a
// module may have been replaced.
func isPlainUUID(t reflect.Type) bool {
	sample := [16]byte{0x01, 0x23, 0x45, 0x67, 0x89, 0xAB, 0x4C, 0xDE, 0x8F, 0xF0, 0xE1, 0xD2, 0xC3, 0xB4, 0xA5, 0x96}
	if t.Name() != "UUID" || !slices.Contains(uuidPackages, t.PkgPath()) || !reflect.TypeOf(sample).ConvertibleTo(t) {
		return false
	}
	m, ok := reflect.TypeAssert[encoding.TextMarshaler](reflect.ValueOf(sample).Convert(t))
	if !ok {
		return false
	}
	text, err := m.MarshalText()
	return err == nil && `"`+string(text)+`"` == string(jsonscalar.AppendUUID(nil, &sample))
}
