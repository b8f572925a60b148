package files

import (
	"io"
	"io/fs"
)

// seekable returns file if it can seek, and otherwise a rewinder that owns it.
func seekable(fsys fs.FS, name string, file fs.File) io.ReadSeekCloser {
	if seeker, ok := file.(io.ReadSeekCloser); ok {
		// A wrapper may have the method for files that lack the ability.
		if _, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			return seeker
		}
	}
	return &rewinder{fsys: fsys, name: name, file: file}
}

// rewinder seeks in a file that can only be read, such as a zip archive's:
// forward by skipping, and back by opening it again. It moves only when it is read.
type rewinder struct {
	fsys       fs.FS
	name       string
	file       fs.File
	at, wanted int64
}

func (r *rewinder) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += r.wanted
	case io.SeekEnd:
		info, err := r.file.Stat()
		if err != nil {
			return 0, err
		}
		offset += info.Size()
	}
	if offset < 0 {
		return 0, &fs.PathError{Op: "seek", Path: r.name, Err: fs.ErrInvalid}
	}
	r.wanted = offset
	return offset, nil
}

func (r *rewinder) Read(p []byte) (int, error) {
	if r.wanted < r.at {
		again, err := r.fsys.Open(r.name)
		if err != nil {
			return 0, err
		}
		_ = r.file.Close() // it was only read
		r.file, r.at = again, 0
	}
	if r.wanted > r.at {
		skipped, err := io.CopyN(io.Discard, r.file, r.wanted-r.at)
		r.at += skipped
		if err != nil {
			return 0, err
		}
	}
	n, err := r.file.Read(p)
	r.at += int64(n)
	r.wanted = r.at
	return n, err
}

func (r *rewinder) Close() error { return r.file.Close() }
