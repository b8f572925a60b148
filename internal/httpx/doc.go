// Package httpx has the parts of HTTP's grammar and rules that net/http does not
// export: header values, conditional requests, origins and the _method field.
package httpx
