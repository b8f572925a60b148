package properties_test

import (
	"errors"
	"io/fs"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/properties"
)

// files makes a file for each name, which has that name under the key "file".
func files(names string) fstest.MapFS {
	fsys := fstest.MapFS{}
	for name := range strings.FieldsSeq(names) {
		fsys[name] = &fstest.MapFile{Data: []byte("file=" + name)}
	}
	return fsys
}

func TestBundle(t *testing.T) {
	fsys := files("t/m.properties t/m_de.properties t/m_de_CH.properties t/more.properties t/m_fr.txt t/._m.properties m_ko.properties")
	want := map[language.Tag]values{
		language.Und:                {"file": "t/m.properties"},
		language.German:             {"file": "t/m_de.properties"},
		language.MustParse("de-CH"): {"file": "t/m_de_CH.properties"},
	}
	if got, err := properties.Bundle(fsys, "t/m"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestBundleErrors(t *testing.T) {
	const rename = ": its name has no language; name it like m_de.properties or m_de_CH.properties"
	for names, want := range map[string]string{
		"m_german.properties":                   "m_german.properties" + rename,
		"m-de.properties m.fr.properties":       "m-de.properties" + rename + "\nm.fr.properties" + rename,
		"m.properties M_de.properties":          "M_de.properties" + rename,
		"m_de-CH.properties m_de_CH.properties": "m_de_CH.properties: it is for de-CH, as m_de-CH.properties is; keep one",
		"other.properties":                      "its file system has no m.properties; add it, or pass the folder that has it, with fs.Sub",
		"a/b/m_de.properties":                   `a/b/m_de.properties is not at the root of its file system; pass fs.Sub(fsys, "a/b")`,
	} {
		_, err := properties.Bundle(files(names), "m")
		if err == nil || err.Error() != want || errors.Is(err, fs.ErrNotExist) != strings.Contains(want, "fs.Sub") {
			t.Errorf("%s: got %v\nwant %s", names, err, want)
		}
	}
}

func TestLoadMissingFile(t *testing.T) {
	if _, err := properties.Load(files(""), "a.properties"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v, want fs.ErrNotExist", err)
	}
}
