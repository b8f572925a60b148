//go:build !purego && amd64 && gc && !go1.28

package typedcall

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

type churner struct{}

type key struct{}

// Churn yields and grows its stack while only registers and the call's memory
// hold its arguments, and returns values that nothing else holds.
func (*churner) Churn(ctx context.Context, text string, list []int) (churned, error) {
	runtime.Gosched()
	depth := grow(len(list) * 20)
	return churned{[]string{strings.Clone(text)}, fmt.Sprint(ctx.Value(key{})), slices.Clone(list)}, errors.New(strconv.Itoa(depth))
}

// Quiet has all its results in registers.
func (c *churner) Quiet(ctx context.Context, text string, list []int) (*churned, string) {
	out, err := c.Churn(ctx, text, list)
	return &out, err.Error()
}

// Wide is Churn with its arguments and its first result on the stack.
func (c *churner) Wide(ctx [2]context.Context, text [2]string, list [2][]int) ([20]churned, error) {
	out, err := c.Churn(ctx[1], text[1], list[1])
	return [20]churned{19: out}, err
}

// Text is for Frameless.
func (c *churner) Text(ctx context.Context) (string, error) {
	out, err := c.Churn(ctx, "", make([]int, 3))
	return out.Value, err
}

type churned struct {
	Texts []string
	Value string
	List  []int
}

//go:noinline
func grow(n int) int {
	var ballast [64]int
	if ballast[n%64] = 1; n == 0 {
		return 0
	}
	return grow(n-1) + ballast[n%64]
}

// TestCollectorSeesEveryPointer runs in a process of its own, in which freed
// memory is overwritten.
func TestCollectorSeesEveryPointer(t *testing.T) {
	if os.Getenv("GODEBUG") != "clobberfree=1" {
		cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$") //nolint:gosec // this test's own binary
		cmd.Env = append(os.Environ(), "GODEBUG=clobberfree=1")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	defer debug.SetGCPercent(debug.SetGCPercent(1))
	spilling, quiet := compiled(&churner{}, "Churn"), compiled(&churner{}, "Quiet")
	wide := compiled(&churner{}, "Wide")
	onStack := func(args ...reflect.Value) []reflect.Value {
		for i, arg := range args {
			args[i] = reflect.New(reflect.TypeOf((*churner).Wide).In(1 + i)).Elem()
			args[i].Index(1).Set(arg)
		}
		out := wide(args...)
		return []reflect.Value{out[0].Index(19), out[1]}
	}
	text, _ := reflect.TypeFor[*churner]().MethodByName("Text")
	simple := Frameless(text.Func, reflect.ValueOf(&churner{}))
	for round := range 100 {
		var wg sync.WaitGroup
		for worker := range 16 { // new goroutines, whose stacks are small again
			call := [...]func(...reflect.Value) []reflect.Value{spilling, quiet, onStack}[worker%3]
			wg.Go(func() {
				for i := range 20 {
					n, size := round*1000+worker*20+i, (worker+i)%8
					ctx := context.WithValue(context.Background(), key{}, n)
					out := call(reflect.ValueOf(ctx), reflect.ValueOf("text"+strconv.Itoa(n)), reflect.ValueOf(make([]int, size)))
					value, err := simple(context.WithValue(context.Background(), key{}, n))
					runtime.Gosched()
					if value != strconv.Itoa(n) || err.Error() != "60" {
						t.Errorf("got %q and %v for %d", value, err, n)
					}
					got := fmt.Sprint(reflect.Indirect(out[0]), out[1])
					if want := fmt.Sprintf("{[text%d] %d %v} %d", n, n, make([]int, size), size*20); got != want {
						t.Errorf("got %q, want %q", got, want)
						return
					}
				}
			})
		}
		wg.Wait()
	}
}
