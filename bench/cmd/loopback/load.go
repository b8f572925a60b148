package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"time"

	"github.com/mvc/mvc/bench/drive"
)

// wire returns the scenario's requests as they are sent.
func wire(s drive.Scenario) [][]byte {
	var requests [][]byte
	for _, turn := range s.Turns(nil) {
		r := turn.Request
		var text bytes.Buffer
		fmt.Fprintf(&text, "%s %s HTTP/1.1\r\nHost: %s\r\n", r.Method, r.RequestURI, r.Host)
		_ = r.Header.Write(&text) // a Buffer does not fail
		text.WriteString("\r\n" + turn.Body)
		requests = append(requests, text.Bytes())
	}
	return requests
}

// conn is a connection that is kept alive.
type conn struct {
	net.Conn
	in *bufio.Reader
}

func dial(addr string) (conn, error) {
	c, err := net.Dial("tcp", addr)
	return conn{c, bufio.NewReaderSize(c, 32<<10)}, err
}

// receive copies the next response's body to w.
func (c conn) receive(w io.Writer, status int) error {
	response, err := http.ReadResponse(c.in, nil)
	if err != nil {
		return err
	}
	if response.StatusCode != status {
		return fmt.Errorf("%s: status %d, want %d", c.RemoteAddr(), response.StatusCode, status)
	}
	_, err = io.Copy(w, response.Body)
	return errors.Join(err, response.Body.Close())
}

// loader sends a request on every connection of every server, and then reads the responses. So all
// servers get the same requests, at the same rate and in the same noise, and each has a queue of
// them, as a busy server does.
type loader struct {
	servers  [][]conn
	requests [][]byte
	status   int
	sent     int // to each server
}

func (l *loader) burst() error {
	rand.Shuffle(len(l.servers), func(i, j int) { l.servers[i], l.servers[j] = l.servers[j], l.servers[i] }) //nolint:gosec // an order of turns
	for _, conns := range l.servers {
		for i, c := range conns {
			if _, err := c.Write(l.requests[(l.sent+i)%len(l.requests)]); err != nil {
				return err
			}
		}
	}
	l.sent += len(l.servers[0])
	for _, conns := range l.servers {
		for _, c := range conns {
			if err := c.receive(io.Discard, l.status); err != nil {
				return err
			}
		}
	}
	return nil
}

// run sends bursts for d, and returns how many requests each server has answered.
func (l *loader) run(d time.Duration) (requests int, err error) {
	before := l.sent
	for end := time.Now().Add(d); err == nil && time.Now().Before(end); {
		err = l.burst()
	}
	return l.sent - before, err
}
