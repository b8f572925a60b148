package appcheck

import (
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/plan"
)

// formElement is a <form> of a page.
type formElement struct {
	start, end int
	// targets are the routes that it is posted to. They are nil if start-up cannot be sure of them.
	targets []*plan.Route
	// postsToItself says that it has no action, so that it goes to the URL of the page.
	postsToItself bool
	controls      []attribute // the names of those that are judged
}

// formElements returns the forms of the walk that has just ended.
func (c *checker) formElements() []*formElement {
	if c.markup.page.IsText || !c.markup.hasForm() {
		return nil
	}
	var forms []*formElement
	var open *formElement
	var around containers
	for t := range c.markup.tags() {
		around.follow(t)
		switch {
		case t.name == "form" && open == nil:
			open = &formElement{start: t.start, end: len(c.markup.text)}
			open.targets = c.targetsOf(t, open)
			forms = append(forms, open)
		case open == nil:
		case t.name == "form": // in another branch
			if more := c.targetsOf(t, open); more == nil || open.targets == nil {
				open.targets = nil
			} else {
				open.targets = append(open.targets, more...)
			}
		case t.name == "/form":
			open.end = t.start
			open = nil
		case slices.ContainsFunc(t.attributes, sendsElsewhere):
			open.targets = nil
		case isJudgedControl(t) && !around.holdBack():
			open.controls = append(open.controls, t.all("name")...)
		}
	}
	return forms
}

// containers has, for each open <fieldset> and <template>, whether it may keep its controls
// from being sent as they are written. A script renames those of a template as it copies them.
type containers []bool

func (c *containers) follow(t *tag) {
	switch t.name {
	case "fieldset":
		*c = append(*c, t.isOpen || t.all("disabled") != nil)
	case "template":
		*c = append(*c, true)
	case "/fieldset", "/template":
		*c = (*c)[:max(len(*c)-1, 0)]
	}
}

func (c *containers) holdBack() bool { return slices.Contains(*c, true) }

// sendsElsewhere reports whether an attribute has a form's values sent to another URL, by a button or by htmx.
func sendsElsewhere(a attribute) bool {
	switch strings.TrimPrefix(a.name, "data-") {
	case "formaction", "formmethod", "hx-get", "hx-post", "hx-put", "hx-patch", "hx-delete":
		return true
	default:
		return false
	}
}

// isJudgedControl reports whether a tag is sure to send what a user has entered with its form.
func isJudgedControl(t *tag) bool {
	if t.name != "input" && t.name != "select" && t.name != "textarea" {
		return false
	}
	isNotEntered := func(kind attribute) bool {
		return strings.ContainsAny(kind.value, marks) ||
			slices.Contains([]string{"hidden", "submit", "button", "reset", "image"}, strings.ToLower(kind.value))
	}
	return !t.isOpen && t.all("disabled") == nil && t.all("form") == nil && !slices.ContainsFunc(t.all("type"), isNotEntered)
}

// targetsOf returns the routes that the start tag of a form posts to, or nil if they are not known.
func (c *checker) targetsOf(t *tag, form *formElement) []*plan.Route {
	methods, actions := t.all("method"), t.all("action")
	isPost := len(methods) == 1 && strings.EqualFold(methods[0].value, "post")
	for _, a := range t.attributes {
		if !sendsElsewhere(a) {
			continue
		}
		if strings.HasSuffix(a.name, "hx-get") || a.value == "" {
			return nil
		}
		actions, isPost = append(actions, a), true
	}
	switch {
	case !isPost || t.isOpen || (len(actions) == 1 && actions[0].isConditional):
		return nil
	case len(actions) == 0 || (len(actions) == 1 && actions[0].value == ""):
		form.postsToItself = true
		return c.ownTargets()
	}
	var targets []*plan.Route
	for _, action := range actions {
		more := c.targetsAt(action)
		if more == nil {
			return nil
		}
		targets = append(targets, more...)
	}
	return targets
}

// ownTargets returns the routes that take what is posted to the page's own URL.
// A block may end up in any page.
func (c *checker) ownTargets() []*plan.Route {
	if c.use.isBlock {
		return nil
	}
	var routes []*plan.Route
	for _, shown := range c.use.showings {
		routes = append(routes, shown.route)
	}
	return c.routes.postedAt(routes)
}

// targetsAt returns the routes of an action that is a literal path, a call of url, or a choice among such calls.
func (c *checker) targetsAt(action attribute) []*plan.Route {
	path := action.value
	if end := strings.IndexAny(path, "?#"); end >= 0 {
		path = path[:end]
	}
	if !strings.ContainsAny(path, marks) {
		return c.routes.postedTo(path)
	}
	isChoice := strings.Count(path, linkMark) > 1 && strings.Trim(path, linkMark+branchMark) == ""
	if path != linkMark && !isChoice {
		return nil
	}
	var routes []*plan.Route
	for i := range len(path) {
		if path[i:i+1] == linkMark {
			routes = append(routes, c.routes.named[c.markup.pieceAt(action.start+i).route]...)
		}
	}
	return c.routes.postedAt(routes)
}

// controlName returns the key that a control sends, with 0 for the number of a row.
func controlName(a attribute) (string, bool) {
	name := strings.ReplaceAll(a.value, "["+numberMark+"]", "[0]")
	name = strings.ReplaceAll(name, "."+numberMark+".", ".0.")
	return name, name != "" && !strings.ContainsAny(name, marks+"&")
}
