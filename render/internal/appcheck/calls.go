package appcheck

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"text/template/parse"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/render/internal/templates"
	"github.com/mvc/mvc/render/internal/viewcheck"
)

// call judges a call of one of the library's functions whose first argument is a name or a time.
func (c *checker) call(at *viewcheck.Place, function *parse.IdentifierNode, args []viewcheck.Value) {
	if len(args) == 0 || !c.Folder.Functions().IsBuiltin(function.Ident) {
		return
	}
	if function.Ident == "date" {
		at.Judge(function, checkDate(args[0].Type))
		return
	}
	name, isLiteral := args[0].Text()
	// The mistake is where the name is written, which may be in the caller of a partial.
	written := subject{node: function}
	if c.syntax.literals[function] != args[0].Literal {
		written.node = args[0].Literal
		isLiteral = isLiteral && c.syntax.reaches(at)
	}
	if !isLiteral {
		return
	}
	switch function.Ident {
	case "url", "absurl", "msg":
		c.judgeName(at, function, written, name, args[1:])
	case "attr":
		c.verdicts.judge(written, c.viewIfOff(at), c.checkAttribute(name))
	case "field":
		c.markup.addField(written, name)
	}
}

// checkDate judges the type of what date is to format, which is nil if it is not known.
func checkDate(t reflect.Type) error {
	if t == nil || templates.IsTime(t) {
		return nil
	}
	return fmt.Errorf("date cannot format a value of type %s; pass a time.Time, and then the layout", reflectx.TypeName(t))
}

// viewIfOff returns the view for a verdict that does not depend on it: "", unless its findings are to be dropped.
func (c *checker) viewIfOff(at *viewcheck.Place) string {
	if c.isOff(at.Page.View) {
		return at.Page.View
	}
	return ""
}

// judgeName judges the name of a route or a message and, if there is such a one, the values after it.
func (c *checker) judgeName(at *viewcheck.Place, function *parse.IdentifierNode, written subject, name string, values []viewcheck.Value) {
	if err := c.checkName(function.Ident, name); err != nil {
		c.verdicts.judge(written, c.viewIfOff(at), err)
		return
	}
	var err error
	if function.Ident == "msg" {
		err = c.checkMessageArguments(name, len(values))
	} else {
		c.link = link{function, name}
		err = c.routes.checkValues(name, values)
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", function.Ident, err)
	}
	at.Judge(written.node, err)
}

// judgeLiteralCalls judges the names that are written in calls, including those that no walk has reached.
func (c *checker) judgeLiteralCalls() {
	for function, name := range c.syntax.literals {
		written := subject{node: function}
		if !c.Folder.Functions().IsBuiltin(function.Ident) {
			continue
		}
		if err := c.checkName(function.Ident, name.Text); err != nil && !c.isInViewThatIsOff(written) {
			c.verdicts[written] = &verdict{err: err}
		}
	}
}

// checkName judges the first argument of url, absurl or msg.
func (c *checker) checkName(function, name string) error {
	switch l := c.Settings.Languages; {
	case (function == "url" || function == "absurl") && c.routes.named[name] == nil:
		return fmt.Errorf("%s: no route is named %q%s", function, name,
			cmp.Or(diag.Hint(name, c.routes.names), "; give one that name tag, or name another"))
	case function == "msg" && l.Messages != nil:
		if _, ok := l.Messages.Message(l.Offer.Default(), name, 1); ok {
			return nil
		}
		var codes []string
		if own, ok := l.Messages.(plan.CheckedMessages); ok {
			codes = own.DefaultCodes()
		}
		if meant, ok := diag.Closest(name, codes); ok {
			return fmt.Errorf("msg: there is no message %q; add it to the default language, or name another, such as %q", name, meant)
		}
		return fmt.Errorf("msg: there is no message %q; add it to the default language, or name another", name)
	default:
		return nil
	}
}

// checkMessageArguments reports a placeholder that is left in a message after n
// arguments. A source of the user's may write its placeholders in any way.
func (c *checker) checkMessageArguments(code string, n int) error {
	l := c.Settings.Languages
	if _, isOurs := component.OriginOf(l.Messages); !isOurs {
		return nil
	}
	args := make([]any, n)
	for i := range args {
		args[i] = 2 // a count, for the plural form, which is the likeliest to use it
	}
	text, _ := l.Messages.Message(l.Offer.Default(), code, args...)
	const mostArguments = 10
	for i := mostArguments - 1; i >= n; i-- {
		if placeholder := "{" + strconv.Itoa(i) + "}"; strings.Contains(text, placeholder) {
			return fmt.Errorf("the message %q has %s, which gets no value; pass %d after the code, not %d", code, placeholder, i+1, n)
		}
	}
	return nil
}

func (c *checker) checkAttribute(key string) error {
	if c.maySet(c.use, key) {
		return nil
	}
	return fmt.Errorf("attr: nothing puts %q in the model%s", key,
		cmp.Or(diag.Hint(key, c.attributes), "; give a mvc.ModelAttribute that name, or set it in a handler's mvc.Model"))
}
