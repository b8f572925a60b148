package mvctest

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// A browser gives a control to the form whose tags stand around it in the page's text. The tree
// does not always show that: a form that begins between the rows of a table is left empty. So
// the text is marked before it is parsed.

const (
	controlSelector = "button, input, select, textarea"
	// ownerMark is an attribute that has the number of a form, on the form and on its controls.
	ownerMark = "mvctest-form"
)

var markedTags = []atom.Atom{atom.Form, atom.Button, atom.Input, atom.Select, atom.Textarea}

// markOwners returns body with the marks.
func markOwners(body string) string {
	var marked strings.Builder
	forms, isOpen := 0, false
	templates := 0 // how many are open; a form in one is no part of the page
	tokens := html.NewTokenizer(strings.NewReader(body))
	for tokens.Next() != html.ErrorToken {
		raw := string(tokens.Raw())
		token := tokens.Token()
		isStart := token.Type == html.StartTagToken || token.Type == html.SelfClosingTagToken
		switch {
		case token.DataAtom == atom.Template && isStart:
			templates++
		case token.DataAtom == atom.Template:
			templates = max(0, templates-1)
		case token.DataAtom == atom.Form && templates == 0:
			if isStart && !isOpen {
				forms++
			}
			isOpen = isStart
		}
		if isStart && isOpen && slices.Contains(markedTags, token.DataAtom) {
			afterName := len("<") + len(token.Data)
			raw = fmt.Sprintf(`%s %s="%d"%s`, raw[:afterName], ownerMark, forms, raw[afterName:])
		}
		marked.WriteString(raw)
	}
	return marked.String()
}

// takeOwners removes the marks from page, and returns the form of each control that has one.
func takeOwners(page *html.Node) map[*html.Node]*html.Node {
	owners := map[*html.Node]*html.Node{}
	for _, control := range all(page, controlSelector) {
		owners[control] = ownerOf(page, control)
	}
	for n := range page.Descendants() {
		n.Attr = slices.DeleteFunc(n.Attr, func(a html.Attribute) bool { return a.Key == ownerMark })
	}
	return owners
}

// ownerOf returns the form that a control's form attribute names, else the one of its mark, else the one around it, or nil.
func ownerOf(page, control *html.Node) *html.Node {
	if id, named := attribute(control, "form"); named {
		return formByID(page, id)
	}
	if number, marked := attribute(control, ownerMark); marked {
		return first(page, fmt.Sprintf("form[%s=%q]", ownerMark, number))
	}
	for n := range control.Ancestors() {
		if n.DataAtom == atom.Form {
			return n
		}
	}
	return nil
}

// formByID returns the first element with the id, if that is a form, or nil.
func formByID(page *html.Node, id string) *html.Node {
	elements := all(page, "[id]")
	i := slices.IndexFunc(elements, func(n *html.Node) bool { return attributeValue(n, "id") == id })
	if id == "" || i < 0 || elements[i].DataAtom != atom.Form {
		return nil
	}
	return elements[i]
}
