//go:build !race

package install

import (
	"bytes"
	"io/fs"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/mod/module"
	modzip "golang.org/x/mod/zip"
)

const (
	checkout = "../../../.."
	library  = "github.com/mvc/mvc"
	examples = library + "/examples"

	// version is made up, and only ever enters a temporary module cache. It is
	// constant because the build cache's keys include it.
	version = "v0.999.0"
)

// snapshot copies what a commit of everything would hold to a new folder. It does
// not ask git, as the checkout may have no repository; so it knows only the forms
// that our .gitignore uses: a glob for a name, and a path from the root.
func snapshot(t *testing.T) string {
	t.Helper()
	tree := t.TempDir()
	ignored := append(strings.Fields(read(t, checkout, ".gitignore")), ".git")
	must(t, fs.WalkDir(os.DirFS(checkout), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		skip := slices.ContainsFunc(ignored, func(pattern string) bool {
			matches, _ := path.Match(pattern, entry.Name())
			return matches || "/"+name == strings.TrimSuffix(pattern, "/")
		})
		switch {
		case skip && entry.IsDir():
			return fs.SkipDir
		case !skip && entry.Type().IsRegular():
			write(t, filepath.Join(tree, path.Dir(name)), entry.Name(), read(t, checkout, name))
		}
		return nil
	}))
	return tree
}

// moduleZip packs the module in dir as a module proxy would.
func moduleZip(t *testing.T, name, dir string) []byte {
	t.Helper()
	var zipped bytes.Buffer
	must(t, modzip.CreateFromDir(&zipped, module.Version{Path: name, Version: version}, dir))
	return zipped.Bytes()
}

// publishZip puts the library and the examples of tree in a proxy made of files, and points u at it.
func publishZip(t *testing.T, tree string, u *user) {
	t.Helper()
	proxy := t.TempDir()
	for name, dir := range map[string]string{library: tree, examples: filepath.Join(tree, "examples")} {
		versions := filepath.Join(proxy, name, "@v")
		write(t, versions, "list", version+"\n")
		write(t, versions, version+".info", `{"Version":"`+version+`"}`)
		write(t, versions, version+".mod", read(t, dir, "go.mod"))
		write(t, versions, version+".zip", string(moduleZip(t, name, dir)))
	}
	u.setenv("GOPROXY=" + fileURL(proxy) + "," + u.dependencies)
}

// publishGit commits tree to a new repository, which stands for the library's URL in u's git.
func publishGit(t *testing.T, tree string, u *user) {
	t.Helper()
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	dir := t.TempDir()
	repository := filepath.Join(dir, "mvc.git")
	write(t, dir, "config", "[user]\nname = test\nemail = test@example.com\n"+
		"[url \""+fileURL(repository)+"\"]\ninsteadOf = https://"+library+"\n")
	u.setenv("GIT_CONFIG_GLOBAL="+filepath.Join(dir, "config"), "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file",
		"GONOPROXY="+library)

	u.run("git", "init", "--quiet", "--bare", repository)
	for _, args := range [][]string{
		{"add", "--all", "--force"},
		{"commit", "--quiet", "--message", "Release"},
		{"tag", version},
		{"tag", "examples/" + version},
	} {
		u.run("git", append([]string{"-C", tree, "--git-dir", repository, "--work-tree", tree}, args...)...)
	}
}

func fileURL(dir string) string {
	return (&url.URL{Scheme: "file", Path: path.Join("/", filepath.ToSlash(dir))}).String()
}
