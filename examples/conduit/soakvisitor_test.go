package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"strings"
	"time"
)

// visitor is a user with an article. It speaks HTTP/1.1 itself, since
// http.Client would hide a lost request by sending it again.
type visitor struct {
	crowd  *crowd
	random *rand.Rand
	conn   net.Conn // nil until it is needed
	in     *bufio.Reader

	name, token, slug string
	// bio and text are what it last wrote, each a mark.
	bio, text string
	marks     int
}

func newVisitor(c *crowd, number uint64) *visitor {
	//nolint:gosec // the mix is to be the same each time
	return &visitor{crowd: c, random: rand.New(rand.NewPCG(1, number)), name: fmt.Sprintf("visitor%03d", number)}
}

func (v *visitor) email() string   { return v.name + "@example.com" }
func (v *visitor) article() string { return "/api/articles/" + v.slug }
func (v *visitor) signed() string  { return "Authorization: Token " + v.token + "\r\n" }

// mark returns a text that no other request has.
func (v *visitor) mark() string {
	v.marks++
	return fmt.Sprint(v.name, "-", v.marks)
}

// settleIn makes the account and the article.
func (v *visitor) settleIn() error {
	response, err := v.ask("POST /api/users", "", v.registration(), 201, member("username", v.name))
	if err != nil {
		return err
	}
	v.token, v.text = valueOf(response, "token"), v.mark()
	draft := `{"article":{"title":"Notes","description":"Mine","tagList":["notes"],` + member("body", v.text) + `}}`
	if response, err = v.ask("POST /api/articles", v.signed(), draft, 201, member("body", v.text)); err != nil {
		return err
	}
	v.slug = valueOf(response, "slug")
	return v.changeBio()
}

func (v *visitor) registration() string {
	return `{"user":{` + member("username", v.name) + "," + member("email", v.email()) + "," + member("password", secret) + `}}`
}

// browseUntil acts until the crowd has sent so many requests, and ends with its connection open.
func (v *visitor) browseUntil(total int64) error {
	for v.crowd.sent.Load() < total && !v.crowd.failed.Load() {
		if err := v.choose(allActs)(v); err != nil {
			return err
		}
	}
	return v.showAccount()
}

func (v *visitor) choose(acts []act) act { return acts[v.random.IntN(len(acts))] }

func (v *visitor) hangUp() {
	if v.conn != nil {
		_ = v.conn.Close()
		v.conn = nil
	}
}

// write sends text, which counts as a request.
func (v *visitor) write(text string) (err error) {
	if v.conn == nil {
		if v.conn, err = net.Dial("tcp", v.crowd.addr); err != nil {
			return err
		}
		v.in = bufio.NewReader(v.conn)
	}
	v.crowd.sent.Add(1)
	if err = v.conn.SetDeadline(time.Now().Add(soakPatience)); err == nil {
		_, err = io.WriteString(v.conn, text)
	}
	return err
}

// head is all of a request but its body, which is JSON unless header says otherwise.
func head(request, header string, length int) string {
	if length > 0 && !strings.Contains(header, "Content-Type") {
		header += "Content-Type: application/json\r\n"
	}
	return fmt.Sprintf("%s HTTP/1.1\r\nHost: conduit\r\n%sContent-Length: %d\r\n\r\n", request, header, length)
}

// ask sends a request, and returns the body of its response, which must have the
// status and each of the parts, and name no other visitor.
func (v *visitor) ask(request, header, body string, status int, parts ...string) (string, error) {
	response, err := v.exchange(head(request, header, len(body))+body, status, parts...)
	if err != nil {
		return "", fmt.Errorf("%s: %w", request, err)
	}
	return response, nil
}

func (v *visitor) want(request, header, body string, status int, parts ...string) error {
	_, err := v.ask(request, header, body, status, parts...)
	return err
}

func (v *visitor) exchange(text string, status int, parts ...string) (string, error) {
	if err := v.write(text); err != nil {
		return "", err
	}
	res, err := http.ReadResponse(v.in, nil)
	if err != nil {
		return "", err
	}
	data, err := io.ReadAll(res.Body)
	if res.Close {
		v.hangUp()
	}
	response := string(data)
	right := err == nil && res.StatusCode == status && strings.Count(response, "visitor") == strings.Count(response, v.name)
	for _, part := range parts {
		right = right && strings.Contains(response, part)
	}
	if !right {
		return "", fmt.Errorf("got %d %s (%v), want %d with %q", res.StatusCode, response, err, status, parts)
	}
	return response, nil
}

// member is a key and a plain string, as JSON.
func member(key, value string) string { return `"` + key + `":"` + value + `"` }

// valueOf returns the first plain string or number under key.
func valueOf(response, key string) string {
	_, rest, _ := strings.Cut(response, `"`+key+`":`)
	value, _, _ := strings.Cut(rest, ",")
	return strings.Trim(value, `"}`)
}
