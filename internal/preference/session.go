package preference

import "github.com/mvc/mvc/web"

// Session is a Store in the HTTP session, under this key.
type Session string

// Load makes no session. A store that is down gives the default, so that the
// page which says so can still be rendered.
func (key Session) Load(x *web.Exchange) string {
	var text string
	if session, err := x.Session(); err == nil {
		_, _ = session.Get(string(key), &text) // a value of another type is no choice
	}
	return text
}

// Save sets the value, which begins a session if there is none.
func (key Session) Save(x *web.Exchange, text string) error {
	session, err := x.Session()
	if err != nil {
		return err
	}
	return session.Set(string(key), text)
}
