package mvctest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/andybalholm/cascadia"
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// WantText checks that the text of a CSS selector's first match contains
// text. In both, each run of white space counts as one space. The code of a script
// or a style within the element is not its text.
func (r *Response) WantText(selector, text string) *Response {
	r.t.Helper()
	page := r.parse(r.Body)
	matches, ok := r.find(page, selector)
	if !ok {
		return r
	}
	want := foldSpace(text)
	if len(matches) == 0 {
		r.errorf("want %s with the text %q, got no such element%s", selector, want, nearestMatch(page, selector))
		return r
	}
	has := func(n *html.Node) bool { return strings.Contains(foldSpace(textOf(n)), want) }
	if has(matches[0]) {
		return r
	}
	note := ""
	if i := slices.IndexFunc(matches, has); i >= 0 {
		note = fmt.Sprintf("; only the first match counts, and match %d of %d has the text", i+1, len(matches))
	}
	r.errorf("want %s with the text %q, got %q%s", selector, want, clip(foldSpace(textOf(matches[0])), valueLimit), note)
	return r
}

// WantCount checks that exactly n elements match a CSS selector.
func (r *Response) WantCount(selector string, n int) *Response {
	r.t.Helper()
	page := r.parse(r.Body)
	matches, ok := r.find(page, selector)
	switch {
	case !ok || len(matches) == n:
	case len(matches) == 0:
		r.errorf("want %d of %s, got 0%s", n, selector, nearestMatch(page, selector))
	default:
		r.errorf("want %d of %s, got %d: %s", n, selector, len(matches), describeElements(matches))
	}
	return r
}

// find returns the elements that match selector. It reports one that is malformed.
func (r *Response) find(page *html.Node, selector string) (matches []*html.Node, ok bool) {
	r.t.Helper()
	group, err := cascadia.ParseGroup(selector)
	if err != nil {
		r.errorf("%q is not a CSS selector: %v", selector, err)
		return nil, false
	}
	return cascadia.QueryAll(page, group), true
}

// parse reads a body as a browser does. A fragment that begins with a part of a table,
// whose tags a browser would drop from a page, is read as if it stood in a table.
func (r *Response) parse(body string) *html.Node {
	r.t.Helper()
	body = strings.TrimPrefix(body, "\uFEFF")
	switch firstTag(body) {
	case atom.Tr, atom.Td, atom.Th, atom.Tbody, atom.Thead, atom.Tfoot, atom.Caption, atom.Colgroup, atom.Col:
		body = "<table>" + body
	}
	page, err := html.Parse(strings.NewReader(body))
	if err != nil {
		r.fatalf("cannot read the body as HTML: %v", err)
	}
	// The content of a template element is no part of the page.
	for _, template := range cascadia.QueryAll(page, cascadia.MustCompile("template")) {
		template.FirstChild, template.LastChild = nil, nil
	}
	return page
}

func firstTag(body string) atom.Atom {
	tokens := html.NewTokenizer(strings.NewReader(body))
	for {
		if kind := tokens.Next(); kind == html.StartTagToken || kind == html.ErrorToken {
			return tokens.Token().DataAtom
		}
	}
}

func textOf(element *html.Node) string {
	var text strings.Builder
	for n := range element.Descendants() {
		isCode := n.Parent != element && (n.Parent.DataAtom == atom.Script || n.Parent.DataAtom == atom.Style)
		switch {
		case n.Type == html.TextNode && !isCode:
			text.WriteString(n.Data)
		case n.DataAtom == atom.Br:
			text.WriteByte('\n')
		}
	}
	return text.String()
}

// foldSpace also folds no-break spaces, which formatted amounts and times have.
func foldSpace(text string) string { return strings.Join(strings.Fields(text), " ") }

func attribute(n *html.Node, name string) (value string, ok bool) {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val, true
		}
	}
	return "", false
}

func attributeValue(n *html.Node, name string) string {
	value, _ := attribute(n, name)
	return value
}

func hasAttribute(n *html.Node, name string) bool {
	_, ok := attribute(n, name)
	return ok
}

var selectorStep = regexp.MustCompile(`[ >+~.#:\[]`)

// nearestMatch says what matches the longest beginning of a selector that has no match, or returns "".
func nearestMatch(page *html.Node, selector string) string {
	for _, step := range slices.Backward(selectorStep.FindAllStringIndex(selector, -1)) {
		beginning := strings.TrimSpace(selector[:step[0]])
		group, err := cascadia.ParseGroup(beginning)
		if err != nil {
			continue
		}
		if matches := cascadia.QueryAll(page, group); len(matches) > 0 {
			return fmt.Sprintf("; %s matches %s", beginning, describeElements(matches))
		}
	}
	return ""
}

// describeElements shows the start tag and the first words of the first few elements.
func describeElements(elements []*html.Node) string {
	const shown, textLimit = 5, 60
	var list []string
	for _, n := range elements[:min(shown, len(elements))] {
		tag := html.Token{Type: html.StartTagToken, Data: n.Data, Attr: n.Attr}
		list = append(list, clip(tag.String(), valueLimit)+clip(foldSpace(textOf(n)), textLimit))
	}
	if len(elements) > shown {
		list = append(list, fmt.Sprintf("and %d more", len(elements)-shown))
	}
	return strings.Join(list, ", ")
}
