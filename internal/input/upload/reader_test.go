package upload_test

import (
	"io"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/input/upload"
)

func TestContentThatResemblesTheBoundaryIsReadInLargePieces(t *testing.T) {
	content := strings.Repeat("\r\n--Bx\r\n--B-x", 50_000)
	body := "--B\r\nContent-Disposition: form-data; name=a\r\n\r\n" + content + "\r\n--B--\r\n"
	parts, err := upload.NewReader(strings.NewReader(body), "multipart/form-data; boundary=B")
	if err != nil {
		t.Fatal(err)
	}
	first, err := parts.Next()
	if err != nil {
		t.Fatal(err)
	}
	var got []byte
	reads := 0
	for piece := make([]byte, 32<<10); err == nil; reads++ {
		var n int
		n, err = first.Read(piece)
		got = append(got, piece[:n]...)
	}
	if err != io.EOF || string(got) != content || reads > 50 {
		t.Errorf("got %d of %d bytes in %d reads: %v", len(got), len(content), reads, err)
	}
}
