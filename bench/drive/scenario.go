package drive

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
)

// Suite is one application: what is asked of it, and the peers that implement it.
type Suite struct {
	Name      string
	Scenarios []Scenario
	Peers     []Peer
}

// Peer is the application written in one way.
type Peer struct {
	Name string
	// App returns the handler that serves s, or nil if the peer takes no part.
	App func(s Scenario) http.Handler
}

// Call describes one request.
type Call struct{ Method, Target, ContentType, Body string }

// Scenario is a set of calls, made in rotation, and the status they all get.
type Scenario struct {
	Name   string
	Status int
	Calls  []Call
	// Header is sent beside the client's own headers.
	Header http.Header
	// Clients take turns. The default is Curl, Axios and Chrome.
	Clients []Client
	// SignIn, if set, is made once, and the cookies that it gets go with every call.
	SignIn *Call
	// Aside says that a second mean leaves the scenario out.
	Aside bool
}

// Turn is one call by one client.
type Turn struct {
	Request *http.Request
	Body    string
}

// Turns returns each call by each client, ready for h. No client has two turns in a row.
func (s Scenario) Turns(h http.Handler) []Turn {
	clients := s.Clients
	if clients == nil {
		clients = []Client{Curl, Axios, Chrome}
	}
	var cookies []*http.Cookie
	if s.SignIn != nil {
		rec := httptest.NewRecorder()
		h.ServeHTTP(rec, s.SignIn.Request(Chrome))
		cookies = rec.Result().Cookies()
	}
	var turns []Turn
	for pass := range clients {
		for i, c := range s.Calls {
			r := c.Request(clients[(pass+i)%len(clients)])
			maps.Copy(r.Header, s.Header.Clone())
			for _, cookie := range cookies {
				r.AddCookie(cookie)
			}
			turns = append(turns, Turn{r, c.Body})
		}
	}
	return turns
}

// Request builds the call as a server would hand it to a handler.
func (c Call) Request(client Client) *http.Request {
	r := httptest.NewRequest(c.Method, c.Target, strings.NewReader(c.Body))
	r.Header = client(c.Method)
	if c.Body == "" {
		r.Body = http.NoBody
	} else {
		r.Header.Set("Content-Type", c.ContentType)
		r.Header.Set("Content-Length", strconv.Itoa(len(c.Body)))
	}
	return r
}

// Scenario returns the scenario of that name, and panics if there is none.
func (s Suite) Scenario(name string) Scenario {
	for _, scenario := range s.Scenarios {
		if scenario.Name == name {
			return scenario
		}
	}
	panic("drive: " + s.Name + " has no scenario " + name)
}
