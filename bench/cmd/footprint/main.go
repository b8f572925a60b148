// Command footprint builds the programs in hello/, and prints a Markdown table of
// their sizes and of the time from exec to the first response. Run it in bench/.
package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// program is hello in one framework.
type program struct {
	name            string
	path            string // of the stripped binary
	plain, stripped int64
	starts          []time.Duration
}

func main() {
	rounds := flag.Int("rounds", 201, "starts of each program")
	flag.Parse()
	if *rounds < 1 {
		log.Fatal("-rounds must be at least 1")
	}
	if err := run(*rounds); err != nil {
		log.Fatal(err)
	}
}

func run(rounds int) error {
	dir, err := os.MkdirTemp("", "footprint")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	programs := []*program{{name: "stdlib"}, {name: "mvc"}, {name: "gin"}}
	for _, p := range programs {
		p.path = filepath.Join(dir, p.name+".exe")
		p.plain, err = p.build("")
		if err != nil {
			return err
		}
		p.stripped, err = p.build("-s -w")
		if err != nil {
			return err
		}
	}
	for range rounds {
		for _, i := range rand.Perm(len(programs)) { //nolint:gosec // an order of turns
			p := programs[i]
			elapsed, err := p.start()
			if err != nil {
				return fmt.Errorf("%s: %w", p.name, err)
			}
			p.starts = append(p.starts, elapsed)
		}
	}

	fmt.Printf("%s %s/%s, CGO_ENABLED=0, -trimpath, %d rounds\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, rounds)
	fmt.Println("| hello in | Binary, MB | Stripped, MB | First response, median ms | Fastest, ms |\n|---|--:|--:|--:|--:|")
	for _, p := range programs {
		slices.Sort(p.starts)
		fmt.Printf("| %s | %.1f | %.1f | %.1f | %.1f |\n", p.name, float64(p.plain)/1e6, float64(p.stripped)/1e6,
			p.starts[rounds/2].Seconds()*1e3, p.starts[0].Seconds()*1e3)
	}
	return nil
}

// build compiles the program to its path, and returns its size.
func (p *program) build(ldflags string) (int64, error) {
	//nolint:gosec // the names are constants and the folder is our own
	cmd := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-ldflags="+ldflags, "-o", p.path, "./hello/"+p.name)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := cmd.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("building %s: %w\n%s", p.name, err, output)
	}
	info, err := os.Stat(p.path)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

// start runs the program until its first response, and returns how long that took.
// The program prints its URL once it listens, so there is no polling.
func (p *program) start() (elapsed time.Duration, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, p.path) //nolint:gosec // we have built it
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return 0, err
	}
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	defer func() {
		cancel()
		_ = cmd.Wait() // it reports the kill
		if err != nil {
			err = fmt.Errorf("%w\n%s", err, &stderr)
		}
	}()
	url, err := bufio.NewReader(stdout).ReadString('\n')
	if err != nil {
		return 0, fmt.Errorf("reading its URL: %w", err)
	}
	url = strings.TrimSpace(url) + "/hello/world?times="
	err = expect(ctx, url+"2", http.StatusOK, `{"text":"Hello, world!","times":2}`)
	elapsed = time.Since(start)
	// A program that left the validation out would be unfairly small.
	return elapsed, errors.Join(err, expect(ctx, url+"11", http.StatusUnprocessableEntity, ""))
}

func expect(ctx context.Context, url string, status int, prefix string) error {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	req.Close = true
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		return err
	}
	defer func() { _ = res.Body.Close() }()
	body, err := io.ReadAll(res.Body)
	if err != nil {
		return err
	}
	if res.StatusCode != status || !strings.HasPrefix(string(body), prefix) {
		return fmt.Errorf("GET %s returned %d %s, want %d %s", url, res.StatusCode, body, status, prefix)
	}
	return nil
}
