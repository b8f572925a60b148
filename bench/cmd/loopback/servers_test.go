package main

import (
	"bytes"
	"encoding/json"
	"net"
	"reflect"
	"testing"
)

func TestServersAgree(t *testing.T) {
	for _, name := range usual {
		suite, s, err := find(name)
		if err != nil {
			t.Fatal(err)
		}
		var want any
		for _, server := range servers {
			t.Run(name+"/"+server.name, func(t *testing.T) {
				c := connect(t, server.prepare(suite, s))
				for _, request := range wire(s) {
					got := exchange(t, c, request, s.Status)
					if want == nil {
						want = got
					}
					if !reflect.DeepEqual(got, want) {
						t.Fatalf("got %v, want %v", got, want)
					}
				}
			})
		}
	}
}

func connect(t *testing.T, serve func(net.Listener) error) conn {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = l.Close() })
	go func() { _ = serve(l) }()
	c, err := dial(l.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func exchange(t *testing.T, c conn, request []byte, status int) (v any) {
	if _, err := c.Write(request); err != nil {
		t.Fatal(err)
	}
	var body bytes.Buffer
	if err := c.receive(&body, status); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(body.Bytes(), &v); err != nil {
		t.Fatal(err)
	}
	return v
}
