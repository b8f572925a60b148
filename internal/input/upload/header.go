//go:build !purego

package upload

import (
	"mime/multipart"
	"reflect"
	"unsafe"
)

// A FileHeader's Open reads its unexported field content if that is not nil,
// and otherwise opens the path in tmpfile. Only ReadForm sets them.
//
// Invariant: each write below goes to a header that was just allocated, at the
// offset that reflect reports for a field of that name and of exactly the type
// written. If a Go release lacks either field, nothing is written and the
// portable way is taken.
var (
	contentOffset, hasContent = offsetOf[[]byte]("content")
	tmpfileOffset, hasTmpfile = offsetOf[string]("tmpfile")
)

func offsetOf[T any](name string) (uintptr, bool) {
	f, ok := reflect.TypeFor[multipart.FileHeader]().FieldByName(name)
	return f.Offset, ok && len(f.Index) == 1 && f.Type == reflect.TypeFor[T]()
}

// inMemory returns a header that opens content, which must not be nil.
func inMemory(content []byte) (*multipart.FileHeader, error) {
	if !hasContent || !hasTmpfile {
		return copiedHeader(content)
	}
	h := &multipart.FileHeader{Size: int64(len(content))}
	*(*[]byte)(unsafe.Add(unsafe.Pointer(h), contentOffset)) = content //nolint:gosec // see the invariant
	return h, nil
}

// onDisk returns a header that opens the file at path.
func (s *store) onDisk(path string, size int64) (*multipart.FileHeader, error) {
	if !hasContent || !hasTmpfile {
		return s.linkedHeader(path, size)
	}
	h := &multipart.FileHeader{Size: size}
	*(*string)(unsafe.Add(unsafe.Pointer(h), tmpfileOffset)) = path //nolint:gosec // see the invariant
	return h, nil
}
