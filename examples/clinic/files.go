package main

import (
	"embed"
	"errors"
	"io/fs"
	"os"
)

//go:embed templates messages themes static
var embedded embed.FS

// filesOnDisk finds the folder that embedded was made from.
func filesOnDisk() (fs.FS, error) {
	for _, dir := range []string{".", "clinic", "examples/clinic"} {
		files := os.DirFS(dir)
		if _, err := fs.Stat(files, "templates/layout.html"); err == nil {
			return files, nil
		}
	}
	return nil, errors.New("-dev cannot find the templates; run it in the repository's root, in examples or in examples/clinic")
}

// folder is fs.Sub for a constant name, which cannot be invalid.
func folder(files fs.FS, name string) fs.FS {
	sub, err := fs.Sub(files, name)
	if err != nil {
		panic(err)
	}
	return sub
}
