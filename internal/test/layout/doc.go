// Package layout holds the library to the limits that keep it easy to find one's way in:
// the files of the root package, the folders of internal/ and their map, the methods of a
// type, and the form of conditions. It has only tests, which read the source and build nothing.
package layout
