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
	"sync"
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

// client has a connection to each server, and sends each request to all of them before it reads
// their responses. So all servers get the same requests, at the same rate and in the same noise.
type client struct {
	conns    []conn
	requests [][]byte
	status   int
	sent     int
}

func (c *client) step() error {
	request := c.requests[c.sent%len(c.requests)]
	c.sent++
	rand.Shuffle(len(c.conns), func(i, j int) { c.conns[i], c.conns[j] = c.conns[j], c.conns[i] })
	for _, conn := range c.conns {
		if _, err := conn.Write(request); err != nil {
			return err
		}
	}
	for _, conn := range c.conns {
		if err := conn.receive(io.Discard, c.status); err != nil {
			return err
		}
	}
	return nil
}

// load runs the clients for d, and returns how many requests each server has answered.
func load(clients []*client, d time.Duration) (requests int, err error) {
	end := time.Now().Add(d)
	errs := make([]error, len(clients))
	var wg sync.WaitGroup
	for i, c := range clients {
		requests -= c.sent
		wg.Go(func() {
			for more := true; more; more = errs[i] == nil && time.Now().Before(end) {
				errs[i] = c.step()
			}
		})
	}
	wg.Wait()
	for _, c := range clients {
		requests += c.sent
	}
	return requests, errors.Join(errs...)
}
