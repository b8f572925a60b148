package mvctest

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/andybalholm/cascadia"
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// form is a form of a page. Its method entries is the HTML standard's "constructing the entry list".
type form struct {
	page, element *html.Node
	submitter     *html.Node   // the button that is pressed, or nil
	controls      []*html.Node // those that the form owns, in the page's order
}

// findForm returns the form that the selector's first match is, or submits. page has the marks of markOwners.
func findForm(page *html.Node, selector string) (*form, error) {
	owners := takeOwners(page)
	group, err := cascadia.ParseGroup(selector)
	if err != nil {
		return nil, fmt.Errorf("it is not a CSS selector: %w", err)
	}
	f := &form{page: page, element: cascadia.Query(page, group)}
	switch match := f.element; {
	case match == nil && first(page, "form") == nil:
		return nil, errors.New("nothing matches, and the page has no form")
	case match == nil:
		return nil, fmt.Errorf("nothing matches; the page has %s", describeElements(all(page, "form")))
	case match.DataAtom == atom.Form:
	case !isSubmitButton(match):
		return nil, fmt.Errorf("want a form or a submit button, got %s", describeElements([]*html.Node{match}))
	case isDisabled(match):
		return nil, errors.New("the button is disabled")
	default:
		f.submitter, f.element = match, owners[match]
	}
	if f.element == nil {
		return nil, errors.New("the button belongs to no form")
	}
	f.controls = slices.DeleteFunc(all(page, controlSelector), func(control *html.Node) bool {
		return owners[control] != f.element
	})
	return f, nil
}

func all(n *html.Node, selector string) []*html.Node {
	return cascadia.QueryAll(n, cascadia.MustCompile(selector))
}

func first(n *html.Node, selector string) *html.Node {
	return cascadia.Query(n, cascadia.MustCompile(selector))
}

// pressNamedButton takes a submit button whose name and value are among values for the one that is pressed.
func (f *form) pressNamedButton(values url.Values) {
	for _, control := range f.controls {
		isNamed := slices.Contains(values[attributeValue(control, "name")], attributeValue(control, "value"))
		if f.submitter == nil && isNamed && kindOf(control) == "submit" && !isDisabled(control) {
			f.submitter = control
		}
	}
}

// entries returns what the form sends, with values and files in place of its own of those names.
func (f *form) entries(values url.Values, files []File) ([]entry, error) {
	given := map[string][]entry{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if err := f.checkName(name, false); err != nil {
			return nil, err
		}
		given[name] = textEntries(name, values[name]...)
	}
	for _, file := range files {
		if err := f.checkName(file.Field, true); err != nil {
			return nil, err
		}
		given[file.Field] = append(given[file.Field], fileEntry(file))
		if !f.takesFiles(file.Field, len(given[file.Field])) {
			return nil, fmt.Errorf("the file input %q takes one file; give it the attribute multiple", file.Field)
		}
	}
	var entries []entry
	for _, control := range f.controls {
		name := attributeValue(control, "name")
		replacement, replaced := given[name]
		switch {
		case isDisabled(control):
		case replaced && !f.backsCheckbox(control):
			entries = append(entries, replacement...)
			given[name] = nil // the other controls of that name send nothing
		default:
			entries = append(entries, f.ownEntries(control)...)
		}
	}
	for i, e := range entries {
		entries[i].name, entries[i].value = withCRLF.Replace(e.name), withCRLF.Replace(e.value)
	}
	return entries, nil
}

var withCRLF = strings.NewReplacer("\r\n", "\r\n", "\r", "\r\n", "\n", "\r\n")

func (f *form) named(name string) []*html.Node {
	return slices.DeleteFunc(slices.Clone(f.controls), func(control *html.Node) bool {
		return name == "" || attributeValue(control, "name") != name
	})
}

// checkName returns an error unless a control can send text, or a file, under name.
func (f *form) checkName(name string, isFile bool) error {
	controls := f.named(name)
	if len(controls) == 0 {
		return fmt.Errorf("no control is named %q; the form has %s", name, f.describeNames())
	}
	controls = slices.DeleteFunc(controls, isDisabled)
	switch {
	case len(controls) == 0:
		return fmt.Errorf("the control %q is disabled", name)
	case slices.ContainsFunc(controls, func(control *html.Node) bool { return (kindOf(control) == "file") == isFile }):
		return nil
	case isFile:
		return fmt.Errorf("the control %q is not a file input", name)
	default:
		return fmt.Errorf("the control %q is a file input; pass a mvctest.File", name)
	}
}

// takesFiles reports whether a user could choose n files under name.
func (f *form) takesFiles(name string, n int) bool {
	inputs := slices.DeleteFunc(f.named(name), isDisabled)
	return n <= len(inputs) || slices.ContainsFunc(inputs, func(input *html.Node) bool { return hasAttribute(input, "multiple") })
}

func (f *form) describeNames() string {
	var names []string
	for _, control := range f.controls {
		if name := attributeValue(control, "name"); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if names == nil {
		return "no named control"
	}
	return clip(strings.Join(names, ", "), bodyLimit)
}

// backsCheckbox reports whether control is a hidden input with the name of a checkbox. It is sent whatever a user ticks.
func (f *form) backsCheckbox(control *html.Node) bool {
	return kindOf(control) == "hidden" && slices.ContainsFunc(f.named(attributeValue(control, "name")), func(other *html.Node) bool {
		return kindOf(other) == "checkbox" && !isDisabled(other)
	})
}

// ownEntries returns what a control sends if nobody touches it.
func (f *form) ownEntries(control *html.Node) []entry {
	name, kind := attributeValue(control, "name"), kindOf(control)
	if kind == "image" && control == f.submitter {
		if name != "" {
			name += "."
		}
		return []entry{{name: name + "x", value: "0"}, {name: name + "y", value: "0"}}
	}
	if name == "" {
		return nil
	}
	var entries []entry
	switch kind {
	case "submit", "image", "reset", "button":
		if control == f.submitter {
			entries = textEntries(name, attributeValue(control, "value"))
		}
	case "checkbox", "radio":
		if f.isChecked(control) {
			entries = textEntries(name, valueOr(control, "on"))
		}
	case "file":
		entries = []entry{fileEntry(File{Field: name})}
	case "select":
		entries = textEntries(name, selectedValues(control)...)
	default:
		entries = textEntries(name, typedValue(control))
		if dirname := attributeValue(control, "dirname"); dirname != "" {
			entries = append(entries, entry{name: dirname, value: directionOf(control)})
		}
	}
	return entries
}

// isChecked holds, of the radio buttons with one name, only for the last that says so.
func (f *form) isChecked(control *html.Node) bool {
	if kindOf(control) == "checkbox" {
		return hasAttribute(control, "checked")
	}
	for _, other := range slices.Backward(f.named(attributeValue(control, "name"))) {
		if kindOf(other) == "radio" && hasAttribute(other, "checked") {
			return other == control
		}
	}
	return false
}
