// Mvcvet reports, without running a program, wiring mistakes for which mvc.New
// would refuse it: a handler that does not exist, a bad pattern, args that do
// not fit it, a malformed or unknown tag, an impossible result list, and a
// duplicate route in one controller.
//
// Usage:
//
//	mvcvet [-fix] [-json] [packages]
//	go vet -vettool=$(which mvcvet) [packages]
//
// It reports only what nothing in the program could make right. An embedding
// struct, mvc.Mount, mvc.Arg, mvc.Convert, a resolver or a claim may stand in
// another package, so before it reports, it reads the rest of the module or
// workspace, tests included, and the dependencies that use mvc.
package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/tools/go/analysis/singlechecker"
)

func main() {
	if !slices.Equal(os.Args[1:], []string{"-V=full"}) {
		singlechecker.Main(analyzer)
	} else if err := printVersion(os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "mvcvet:", err)
		os.Exit(1)
	}
}

// printVersion handles go vet's -V=full. Go vet caches a package's reports under
// the tool's version and the package's own inputs. Our reports also depend on the
// rest of the program, so its facts are hashed into the version.
func printVersion(w io.Writer) error {
	path, err := os.Executable()
	if err != nil {
		return err
	}
	binary, err := os.ReadFile(path) //nolint:gosec // it is this program
	if err != nil {
		return err
	}
	hash := sha256.New()
	hash.Write(binary)
	if p, err := loadProgram("."); err == nil { // the analysis reports the error if it needs the program
		fmt.Fprint(hash, p) // in the order of its keys
	}
	_, err = fmt.Fprintf(w, "mvcvet version devel buildID=%x\n", hash.Sum(nil))
	return err
}
