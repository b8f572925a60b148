package web

import (
	"io"
	"reflect"
)

// MessageConverter reads and writes bodies of some media types. A route uses
// it for the types that its consumes and produces tags list. Users'
// converters are asked before the built-in ones for JSON, XML, text and bytes.
//
// Reader and Writer are asked once for each type, at start-up where the type
// is known then. An error means "not this converter": the next is asked, and
// if none is left the error's text is the reason given.
//
// A converter writes streams too if it has the method
//
//	StreamWriter(item reflect.Type) (func(w io.Writer, items iter.Seq[any]) error, error)
//
// which is asked as Writer is. The function ranges over items once, and writes each
// to w before it takes the next. w is buffered and is flushed for it. If the source
// fails or the client leaves, the items end and w takes nothing more.
// What it writes before the first item is held until that has come, so an early error is still
// an error response. Such a stream has no heartbeat. Server-sent events are always written by
// the built-in format.
//
// A reader gets a body that is within the size limit and not empty, with a declared
// charset decoded. It must enforce the other limits of [ReadOptions] itself. What it
// reads is validated, under the fields' JSON names. It may return field errors by
// mvc.Invalid, or an error that carries a status; any other error is a 400 whose text is
// not sent.
type MessageConverter interface {
	// MediaTypes lists the media types that the converter supports. Wildcards
	// such as text/* and application/*+json are allowed.
	MediaTypes() []string
	// Reader returns the function that reads a body into a *t.
	Reader(t reflect.Type, options ReadOptions) (BodyReader, error)
	// Writer returns the function that writes a value of type t.
	Writer(t reflect.Type) (BodyWriter, error)
}

// BodyReader fills dst, a pointer, from a body that is not empty. Text in a
// declared charset has been decoded to UTF-8.
//
// It returns a [*BindError] for values that do not convert, having filled the
// rest; those are reported together with the other field errors. An error that
// carries a status gets that status. Any other error is a 400, and its text is
// not sent to the client.
type BodyReader func(body []byte, dst any) error

// BodyWriter writes body to w. What it wrote is dropped if it fails.
type BodyWriter func(w io.Writer, body any) error

// ReadOptions are the settings and limits of the route that reads a body.
type ReadOptions struct {
	// Strict makes a field that the type lacks an error, with the code "unknown".
	Strict bool
	// MaxDepth is how deep a body may nest.
	MaxDepth int
	// MaxValues is how many values a body may hold.
	MaxValues int
	// MaxFieldErrors is how many field errors are worth collecting.
	MaxFieldErrors int
	// A body of n bytes may fill MaxBindFactor*n + MaxBindBytes bytes of memory.
	MaxBindFactor, MaxBindBytes int64
}

// JSONCodec replaces the built-in JSON library, for bodies in both directions.
// A body has passed the syntax check and the limits before DecodeJSON sees it.
//
// A codec does not tell its names, so it is tried on small sample values, once for each
// struct. It may also be asked about a key that a body has and start-up has not seen. A
// value that holds a declared type, such as a union, is taken apart, and the codec gets
// its other members one by one.
//
// Some codecs cannot be followed, such as one that wraps each body in an envelope.
// Start-up then warns of each default, strict and timeLayout that this affects, and
// stops if a body holds a mvc.OneOf or a mvc.WireType.
//
// A jsoniter.API among the components is used as a codec, and nothing is registered with
// it. A body may hold a type that only it can read, such as an interface with a registered
// decoder. What is registered for a whole struct comes before the declarations within it.
type JSONCodec interface {
	// EncodeJSON writes v as one JSON value.
	EncodeJSON(w io.Writer, v any) error
	// DecodeJSON fills dst, a pointer, from one JSON value.
	DecodeJSON(data []byte, dst any) error
}
