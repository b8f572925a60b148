package pagecompiler

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	texttemplate "text/template"
	"text/template/parse"
)

func TestEveryEscaperPassesItsCheck(t *testing.T) {
	if !tested {
		t.Skip("pages are not compiled with this version of Go")
	}
	if got, want := slices.Sorted(maps.Keys(verifiedEscapers())), slices.Sorted(maps.Keys(newEscapers())); !slices.Equal(got, want) {
		t.Errorf("verified %q, want %q", got, want)
	}
}

func TestAnEscaperThatDiffersIsDropped(t *testing.T) {
	const link = "urlfilter urlnormalizer attrescaper"
	for _, row := range []struct {
		chain string
		spoil func(e *escaper)
	}{
		{"htmlescaper", func(e *escaper) { e.changes['+'] = 0 }},
		{"htmlescaper", func(e *escaper) { e.replacement['"'] = "&quot;" }},
		{"attrescaper", func(e *escaper) { e.keepsHTML = true }},
		{link, func(e *escaper) { e.filters = false }},
		{link, func(e *escaper) { e.changes[0xff] = 0 }},
		{link, func(e *escaper) { e.forURL = e }},
		{"urlescaper attrescaper", func(e *escaper) { e.keepsEscapes = true }},
	} {
		e := newEscapers()[row.chain]
		row.spoil(e)
		if len(verified(map[string]*escaper{row.chain: e})) > 0 {
			t.Errorf("a spoilt %s was kept", row.chain)
		}
	}
	if len(verified(map[string]*escaper{"renamed": newEscapers()["htmlescaper"]})) > 0 {
		t.Error("an escaper that html/template lacks was kept")
	}
}

// The compiled escapers are marked here, to see where they are used.
func TestScriptsAndStylesAreLeftToTheOriginal(t *testing.T) {
	if !Available() {
		t.Skip("pages are not compiled with this version of Go")
	}
	marked := newEscapers()
	for _, e := range marked {
		e.changes['x'], e.replacement['x'] = 1, "COMPILED"
	}
	defer func(before func() map[string]*escaper) { verifiedEscapers = before }(verifiedEscapers)
	verifiedEscapers = func() map[string]*escaper { return marked }

	for context, want := range map[string]bool{
		`§`: true, `<title>§</title>`: true, `<p title="§">`: true, `<a href="§">`: true, `<a href="/§">`: true, `<a href='?§'>`: true,
		`<script src="§"></script>`: true, `{{range $.L}}<p style="a:b"><img src="§">{{end}}`: true,
		`<script>§</script>`: false, `<script>"§"</script>`: false, `<p onclick="§">`: false, `<style>§</style>`: false,
		`<style>p{a:url(§)}</style>`: false, `<p style="§">`: false, `<p style="a:url(§)">`: false, `<p style="a:url('/§')">`: false,
		`<p style="a:u&#114;l(?§)">`: false, `<p style="a:'?§'">`: false, `<a href=§>`: false,
	} {
		for _, action := range []string{`{{$.S}}`, `{{template "value" $.S}}`, `{{$.S | html}}`, `{{$.S | urlquery}}`} {
			text := `{{define "value"}}{{.}}{{end}}` + strings.Replace(context, "§", action, 1)
			if strings.Contains(action, "|") && want {
				continue // it stands for an escaper
			}
			parsed := texttemplate.Must(texttemplate.New("page").Parse(text))
			program, err := Compile(Source{Trees: map[string]*parse.Tree{"page": parsed.Tree, "value": parsed.Lookup("value").Tree}, Entry: "page"})
			if err != nil {
				if want {
					t.Errorf("%s: %v", text, err)
				}
				continue
			}
			page, err := NewMachine(nil).Run(program, nil, map[string]any{"S": "x", "L": 1})
			if err != nil || strings.Contains(string(page), "COMPILED") != want {
				t.Errorf("%s gives %s, %v", text, page, err)
			}
		}
	}
}

func TestWhatIsLearntOfTypesIsBounded(t *testing.T) {
	var known typeCache[int]
	for n := range 3 * maxTypes {
		if fact := known.add(reflect.ArrayOf(n, stringType), n); *fact != n {
			t.Fatalf("learnt %d, want %d", *fact, n)
		}
	}
	for n := range 3 * maxTypes {
		if fact := known.find(reflect.ArrayOf(n, stringType)); (fact != nil) != (n < maxTypes) || fact != nil && *fact != n {
			t.Errorf("type %d: found %v", n, fact)
		}
	}
}

func TestAMachineKeepsNoData(t *testing.T) {
	if !Available() {
		t.Skip("pages are not compiled with this version of Go")
	}
	for _, text := range []string{`{{$a := .}}{{eq $a (len $a | print)}}`, `{{$a := .}}{{eq $a (index $a 9)}}`} {
		program, err := Compile(Source{Trees: map[string]*parse.Tree{"a": texttemplate.Must(texttemplate.New("a").Parse(text)).Tree}, Entry: "a"})
		if err != nil {
			t.Fatal(err)
		}
		m := NewMachine(nil)
		_, _ = m.Run(program, nil, "secret")
		kept := slices.Concat(m.variables[:cap(m.variables)], m.arguments[:cap(m.arguments)])
		if m.out != nil || len(kept) == 0 || slices.ContainsFunc(kept, reflect.Value.IsValid) {
			t.Errorf("%s left %q and %v", text, m.out, kept)
		}
	}
}
