package upload

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime/multipart"
	"os"

	"github.com/mvc/mvc/web"
)

// store keeps the files of one body, in memory while there is room.
type store struct {
	dir   string
	room  int64
	paths []string // each is listed as soon as it exists
}

// keep reads r to its end, and returns a header that has its size and opens it.
func (s *store) keep(r io.Reader, buffer *spool) (*multipart.FileHeader, error) {
	fits, err := buffer.fill(r, s.room)
	if err != nil {
		return nil, err
	}
	if fits {
		s.room -= buffer.size
		buffer.kept += buffer.size
		return inMemory(buffer.bytes())
	}
	header, err := s.spill(r, buffer)
	if _, refused := errors.AsType[*web.Problem](err); err != nil && !refused {
		err = fmt.Errorf("mvc: storing an upload (see Config.UploadDir): %w", err)
	}
	return header, err
}

// spill writes an upload to a temporary file of its own, so that Open returns an
// *os.File. It closes the file at once, so that a thousand parts need only one
// descriptor.
func (s *store) spill(r io.Reader, buffer *spool) (*multipart.FileHeader, error) {
	RemoveStale(s.dir)
	file, err := os.CreateTemp(s.dir, ownPrefix())
	if err != nil {
		return nil, err
	}
	s.paths = append(s.paths, file.Name())
	defer func() { _ = file.Close() }() // for an error or a panic
	size, err := buffer.drainTo(file, r)
	if err != nil {
		return nil, err
	}
	if err := file.Close(); err != nil {
		return nil, err
	}
	return s.onDisk(file.Name(), size)
}

// storeMark is the state of a store before a file.
type storeMark struct {
	room  int64
	paths int
}

func (s *store) mark() storeMark { return storeMark{s.room, len(s.paths)} }

// undo gives up the memory and the temporary files that were taken since before.
func (s *store) undo(before storeMark, buffer *spool) error {
	buffer.kept -= before.room - s.room
	s.room = before.room
	return s.removeFrom(before.paths)
}

// remove deletes the temporary files. One that a handler has moved away is no error.
func (s *store) remove() error { return s.removeFrom(0) }

func (s *store) removeFrom(first int) error {
	var failures []error
	for _, path := range s.paths[first:] {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			failures = append(failures, err)
		}
	}
	s.paths = s.paths[:first]
	return errors.Join(failures...)
}
