package jsoncodec_test

import (
	"errors"
	"io"
	"testing"

	"github.com/mvc/mvc/internal/jsoncodec"
)

// fixedCodec writes its text, reads every body as a Row with N = 1, and fails
// with its error.
type fixedCodec struct {
	text string
	err  error
}

func (c fixedCodec) EncodeJSON(w io.Writer, _ any) error {
	_, err := io.WriteString(w, c.text)
	return errors.Join(err, c.err)
}

func (c fixedCodec) DecodeJSON(_ []byte, dst any) error {
	dst.(*Row).N = 1
	return c.err
}

func TestCustomCodecDecidesWhatConverts(t *testing.T) {
	lenient := jsoncodec.New(parseDefault, fixedCodec{})
	checkReadings(t, lenient, []reading{{`{"n":"1"}`, Row{N: 1}}, {`{"its_own_name":1}`, Row{N: 1}}})

	refusing := jsoncodec.New(parseDefault, fixedCodec{err: errSecret})
	if _, err := read[Row](t, refusing, limits, `{}`); !errors.Is(err, errSecret) {
		t.Errorf("got the error %v", err)
	}
}

func TestCustomCodecWrites(t *testing.T) {
	for codec, want := range map[fixedCodec]string{
		{text: "\"mine\"\n"}:        `"mine"`,
		{text: "\n"}:                "",
		{text: "[", err: errSecret}: "",
	} {
		if got, err := write(t, jsoncodec.New(nil, codec), Row{}); got != want || (err != nil) != (want == "") {
			t.Errorf("%+v: got %q, error %v", codec, got, err)
		}
	}
}
