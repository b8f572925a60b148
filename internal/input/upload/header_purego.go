//go:build purego

package upload

import "mime/multipart"

func inMemory(content []byte) (*multipart.FileHeader, error) { return copiedHeader(content) }

func (s *store) onDisk(path string, size int64) (*multipart.FileHeader, error) {
	return s.linkedHeader(path, size)
}
