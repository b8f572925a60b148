package server

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// playDeadlines moves deadlines at random while it reads and writes a connection
// whose other end does nothing, and returns when each operation ended.
func playDeadlines(seed uint64, wrap func(net.Conn) net.Conn) (ends [2][]string) {
	inner, other := net.Pipe()
	defer func() { _ = other.Close() }()
	c, began := wrap(inner), time.Now()
	random := rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // the same moves for both connections
	operations := [2]func([]byte) (int, error){c.Read, c.Write}
	setters := []func(time.Time) error{c.SetReadDeadline, c.SetWriteDeadline, c.SetDeadline}
	var running [2]atomic.Bool
	for range 200 {
		switch side := random.IntN(2); random.IntN(4) {
		case 0:
			time.Sleep(time.Duration(random.IntN(8)) * time.Second)
		case 1:
			if !running[side].Swap(true) {
				go func() {
					_, err := operations[side](make([]byte, 1))
					ends[side] = append(ends[side], fmt.Sprint(time.Since(began), errors.Is(err, os.ErrDeadlineExceeded)))
					running[side].Store(false)
				}()
			}
		default:
			near := time.Now().Add(time.Duration(random.IntN(20)-2) * time.Second)
			choices := []time.Time{{}, time.Unix(1, 0), near, near, near}
			_ = setters[random.IntN(len(setters))](choices[random.IntN(len(choices))])
		}
		synctest.Wait()
	}
	_ = c.Close()
	synctest.Wait()
	return ends
}

func TestDeadlinesPassWhenThoseOfTheConnectionItselfWould(t *testing.T) {
	for seed := range uint64(100) {
		synctest.Test(t, func(t *testing.T) {
			want := playDeadlines(seed, func(c net.Conn) net.Conn { return c })
			got := playDeadlines(seed, func(c net.Conn) net.Conn { return newConn(c) })
			for side := range want {
				if len(want[side]) == 0 || !slices.Equal(got[side], want[side]) {
					t.Errorf("seed %d, side %d:\n got %v\nwant %v", seed, side, got[side], want[side])
				}
			}
		})
	}
}

func TestMovingADeadlineAllocatesNothing(t *testing.T) {
	inner, other := net.Pipe()
	defer func() { _ = other.Close() }()
	c := newConn(inner)
	defer func() { _ = c.Close() }()
	allocations := testing.AllocsPerRun(100, func() {
		_ = c.SetReadDeadline(time.Now().Add(time.Hour))
		c.reads.begin()
		c.reads.end()
		_ = c.SetReadDeadline(time.Unix(1, 0))
		_, _ = c.Read(nil)
	})
	if allocations != 0 {
		t.Errorf("%v allocations, want none", allocations)
	}
}

func TestADeadlineThatTheListenerHasSetIsReplaced(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		inner, other := net.Pipe()
		defer func() { _ = other.Close() }()
		_ = inner.SetDeadline(time.Now().Add(time.Second))
		c, began := newConn(inner), time.Now()
		defer func() { _ = c.Close() }()
		_ = c.SetReadDeadline(began.Add(time.Minute))
		_, err := c.Read(make([]byte, 1))
		if took := time.Since(began); took != time.Minute || !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("the read ended after %v with %v", took, err)
		}
	})
}
