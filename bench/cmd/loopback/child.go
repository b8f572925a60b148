package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
)

// child is a server in a process of its own, and so with its own heap and CPU time.
type child struct {
	name, addr string
	cmd        *exec.Cmd
	in         io.WriteCloser
	out        *bufio.Reader
}

func start(name, scenario, profile string) (*child, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	c := &child{name: name}
	c.cmd = exec.Command(self, "-child", name, "-scenarios", scenario, "-profile", profile) //nolint:gosec // this program
	c.cmd.Stderr = os.Stderr
	if c.in, err = c.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	out, err := c.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := c.cmd.Start(); err != nil {
		return nil, err
	}
	c.out = bufio.NewReader(out)
	port, err := c.number()
	c.addr = fmt.Sprintf("127.0.0.1:%d", port)
	return c, err
}

func (c *child) number() (n int64, err error) {
	_, err = fmt.Fscanln(c.out, &n)
	return n, err
}

// cpu returns the nanoseconds that the process has used, in the kernel too.
func (c *child) cpu() (int64, error) {
	if _, err := fmt.Fprintln(c.in); err != nil {
		return 0, err
	}
	return c.number()
}

func (c *child) stop() error { return errors.Join(c.in.Close(), c.cmd.Wait()) }
