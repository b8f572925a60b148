package templates

import (
	"slices"
	"testing"
	"testing/fstest"
)

// Parsing cannot be seen from outside, so this test looks at which versions of the files are new.
func TestOnlyWhatChangedIsParsedAgain(t *testing.T) {
	fsys := fstest.MapFS{
		"layout.html":     {Data: []byte(`{{template "content" .}}`)},
		"partials/p.html": {Data: []byte(`{{define "p"}}{{end}}`)},
		"a.html":          {Data: []byte("a")},
		"b.html":          {Data: []byte("b")},
	}
	source, err := Read(fsys, Options{})
	if err != nil {
		t.Fatal(err)
	}
	reloader := source.Reloader(NewFunctions(nil, nil), false)
	parsed := slices.Clone(source.files)
	last := map[string]*Folder{}
	for _, step := range []struct {
		edit                    string
		wantParsed, wantRebuilt []string
	}{
		{"", nil, []string{"a", "b"}},
		{"", nil, nil},
		{"a.html", []string{"a.html"}, []string{"a"}},
		{"layout.html", []string{"layout.html"}, []string{"a", "b"}},
		{"partials/p.html", []string{"partials/p.html"}, []string{"a", "b"}},
	} {
		if edited := fsys[step.edit]; edited != nil {
			edited.Data = append(edited.Data, '\n')
		}
		var gotParsed, gotRebuilt []string
		for _, view := range []string{"a", "b", "missing"} {
			folder, err := reloader.Folder(view)
			if err != nil {
				t.Fatal(err)
			}
			if view != "missing" && folder != last[view] {
				gotRebuilt = append(gotRebuilt, view)
			}
			last[view] = folder
			for _, each := range folder.files {
				if !slices.Contains(parsed, each) {
					parsed = append(parsed, each)
					gotParsed = append(gotParsed, each.name)
				}
			}
		}
		if !slices.Equal(gotParsed, step.wantParsed) || !slices.Equal(gotRebuilt, step.wantRebuilt) {
			t.Errorf("after an edit to %q: parsed %q and rebuilt %q, want %q and %q", step.edit, gotParsed, gotRebuilt, step.wantParsed, step.wantRebuilt)
		}
	}
	if len(reloader.folders) != 2 {
		t.Errorf("%d folders are kept for two views", len(reloader.folders))
	}
}
