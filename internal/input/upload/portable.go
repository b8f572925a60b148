package upload

import (
	"bytes"
	"crypto/rand"
	"errors"
	"io"
	"mime/multipart"
	"os"
	"path/filepath"
	"strings"
)

// copiedHeader has ReadForm make a header that keeps content in memory.
func copiedHeader(content []byte) (*multipart.FileHeader, error) {
	form, err := readOneFile(content, int64(len(content)))
	if err != nil {
		return nil, err
	}
	return form.File["f"][0], nil
}

// linkedHeader has ReadForm make a header for a file of one byte in
// [os.TempDir], and puts a link to path in that file's place. ReadForm leaves some
// 45 KiB of garbage each time.
func (s *store) linkedHeader(path string, size int64) (*multipart.FileHeader, error) {
	target, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	form, err := readOneFile([]byte{0}, 0)
	if err != nil {
		return nil, err
	}
	header := form.File["f"][0]
	link, err := pathOf(header)
	if err := errors.Join(err, form.RemoveAll()); err != nil {
		return nil, err
	}
	// A hard link can be moved like the file itself, but cannot cross file systems.
	if os.Link(target, link) != nil {
		if err := os.Symlink(target, link); err != nil {
			return nil, err
		}
	}
	s.paths = append(s.paths, link)
	header.Size = size
	return header, nil
}

func readOneFile(content []byte, memory int64) (*multipart.Form, error) {
	boundary := rand.Text()
	body := io.MultiReader(
		strings.NewReader("--"+boundary+"\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\n"),
		bytes.NewReader(content),
		strings.NewReader("\r\n--"+boundary+"--\r\n"),
	)
	return multipart.NewReader(body, boundary).ReadForm(memory)
}

func pathOf(header *multipart.FileHeader) (string, error) {
	opened, err := header.Open()
	if err != nil {
		return "", err
	}
	file, ok := opened.(*os.File)
	if !ok {
		return "", errors.Join(errors.New("mime/multipart did not store the file on disk"), opened.Close())
	}
	return file.Name(), file.Close()
}
