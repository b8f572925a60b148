package upload

import (
	"cmp"
	"maps"
	"math"
	"mime/multipart"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/web"
)

// Limits bounds what one body may cost. The size of the whole is for the
// caller to bound, with an http.MaxBytesReader.
type Limits struct {
	// FileBytes is the size of one file. Zero is no limit.
	FileBytes int64
	// MaxSize returns the rule maxsize of the field with a name, or 0. It may be nil. A file
	// that breaks the rule is no error here, even past FileBytes: it is dropped, and
	// validation reports it. A dropped file has its name and its size, and cannot be opened.
	MaxSize func(name string) int64
	// KeepsUnchecked has a file dropped only past FileBytes. It is set while the route is
	// not yet chosen, so that the rule may never be checked.
	KeepsUnchecked bool
	// TextBytes is the size of all text values together.
	TextBytes int64
	// MemoryBytes is the size of all files that stay in memory. A file that
	// does not fit in what is left goes to disk.
	MemoryBytes int64
	// Parts counts files and text fields alike.
	Parts int
	// Dir is the folder of temporary files. Empty is [os.TempDir].
	Dir string
	// InFlight, unless nil, is charged with the memory of the headers, texts and files.
	InFlight *inflight.Share
}

// fileLimit returns the size limit of one file. One can be added to it without overflow.
func (l Limits) fileLimit() int64 {
	if l.FileBytes <= 0 || l.FileBytes == math.MaxInt64 {
		return math.MaxInt64 - 1
	}
	return l.FileBytes
}

// maxSize returns the rule maxsize of a field, or the largest size if it has none.
func (l Limits) maxSize(name string) int64 {
	if l.MaxSize == nil {
		return math.MaxInt64
	}
	return cmp.Or(l.MaxSize(name), math.MaxInt64)
}

// CheckFile refuses a file that is past FileBytes, unless its field's rule will.
func (l Limits) CheckFile(name string, size int64) error {
	if size > l.fileLimit() && size <= l.maxSize(name) {
		return l.fileTooLarge(name)
	}
	return nil
}

func (l Limits) tooManyParts() error {
	return binding.BadRequest("The form has more than the limit of %d parts (Config.MaxParts).", l.Parts)
}

func (l Limits) textTooLarge() error {
	return binding.TooLarge("The form's text fields are larger than the limit of %d bytes (Config.MaxBodyBytes).", l.TextBytes)
}

func (l Limits) fileTooLarge(field string) error {
	return PartTooLarge("A file is larger than the limit of %d bytes (Config.MaxFileBytes).", field, l.FileBytes)
}

// PartTooLarge is the error of a field whose part is past limit. format has one verb, for the limit.
func PartTooLarge(format, field string, limit int64) error {
	param := strconv.FormatInt(limit, 10)
	p := binding.TooLarge(format, limit)
	p.Errors = []web.FieldError{{
		In: "form", Field: binding.ClipName(field), Code: "size", Param: param,
		Message: "must be at most " + param + " bytes",
	}}
	return p
}

// BodyTooLarge is the error of a multipart body that is past limit.
func BodyTooLarge(limit int64) *web.Problem {
	return binding.TooLarge("The upload is larger than the limit of %d bytes (Config.MaxUploadBytes, or the route's maxBody).", limit)
}

// CheckSize refuses a form that was parsed under higher limits, if its content shows that
// it is past TextBytes, or past total with its files. The text has been decoded since it was
// sent, so each character counts as one byte, which is the least that it can have taken.
func (l Limits) CheckSize(form *multipart.Form, total int64) error {
	var text, files int64
	for name, values := range form.Value {
		if slices.ContainsFunc(form.File[name], isUnnamed) { // such a part may be in both
			continue
		}
		for _, value := range values {
			text += int64(utf8.RuneCountInString(value))
		}
	}
	for _, headers := range form.File {
		for _, file := range headers {
			files += file.Size
		}
	}
	switch {
	case text+files > total:
		return BodyTooLarge(total)
	case text > l.TextBytes:
		return l.textTooLarge()
	default:
		return nil
	}
}

func isUnnamed(file *multipart.FileHeader) bool { return file.Filename == unnamed }

// Adopt checks a form that other code has parsed against the limits of [Parse],
// and cleans its file names in place. Without it, an interceptor that calls
// FormValue would bypass both for every handler behind it.
func Adopt(form *multipart.Form, limits Limits) error {
	parts, text := 0, int64(0)
	for _, values := range form.Value {
		parts += len(values)
		for _, value := range values {
			text += int64(len(value))
		}
	}
	for _, field := range slices.Sorted(maps.Keys(form.File)) {
		parts += len(form.File[field])
		for _, file := range form.File[field] {
			if err := limits.CheckFile(field, file.Size); err != nil {
				return err
			}
			if name := cmp.Or(BaseName(file.Filename), unnamed); name != file.Filename {
				file.Filename = name
			}
		}
	}
	switch {
	case parts > limits.Parts:
		return limits.tooManyParts()
	case text > limits.TextBytes:
		return limits.textTooLarge()
	default:
		return nil
	}
}
