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
//
// # What it reports
//
//   - A handler that does not exist. With -fix, the closest method takes its place.
//   - A bad pattern, in a route or a scope, and args, scalar parameters or path fields
//     that do not fit it.
//   - A malformed tag, a bad value such as status:"20", and a key that nothing claims.
//   - A route in a named field, and a duplicate route in one controller.
//   - An impossible result list, a variadic method, a second mvc.Body or mvc.MergePatch,
//     and a struct parameter that nothing fills.
//   - An exception handler without exactly one error parameter.
//   - An unknown source tag, such as qeury or uri, which -fix corrects. Two sources on a
//     field, and a source with a bad name or option, on an unexported field, or nested
//     in another.
//   - Another library's tag that would change the result, but not uri or param beside
//     a source.
//   - A timeLayout or a localized that does not fit its field.
//   - A wrong mvc.Enum, mvc.OneOf, mvc.Case or mvc.WireType, and a default that an enum
//     of string or integer constants does not list.
//   - A field beside a mvc.Reply without a header tag, or with a header that cannot be sent.
//   - A handler, an interceptor's method, ResolveException or Order that two embedded
//     types have.
//   - A guard's tag on a field that declares nothing, and an exclude that covers one of paths.
//   - &T{} or new(T) as the error of mvc.StatusFor or exceptions.ViewFor.
//
// If the mistake is in another package, the report points to where yours embeds or takes
// the type.
//
// # What it leaves alone
//
// Conflicts between controllers, a missing mvc.Versions, validate rules, the types in
// bodies and in the cases of unions, views and injection are left to mvc.New. A constant
// that mvc.Enum leaves out is no mistake, since that is how a value is kept from clients.
// Nor does it report:
//
//   - A controller by itself, if a struct embeds it. It checks the outer struct.
//   - A variable of a prefix that the controller is mounted under, or any variable if
//     that prefix is not a constant.
//   - Parameters of a type that has a mvc.Arg, mvc.Convert or mvc.WireType.
//   - The fields of a result that has a mvc.Returns, or of any result if there is a
//     ReturnValueHandler.
//   - The tag binding and other libraries' tags for rules, if the program has a
//     *validator.Validate or imports its package.
//   - A struct parameter with any tag, if the program has a *schema.Decoder or imports
//     its package.
//   - Any parameter, if there is an ArgumentResolver whose SupportsParameter is more than
//     return p.Type == reflect.TypeFor[T]().
//   - A key that is claimed, or any key in a module that never calls mvc.New.
//   - What depends on the argument of a type parameter.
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
