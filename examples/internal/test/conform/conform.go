// Package conform holds an application to its OpenAPI document, as judged by an
// independent library, pb33f/libopenapi-validator.
package conform

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/pb33f/libopenapi"
	validator "github.com/pb33f/libopenapi-validator"
	"github.com/pb33f/libopenapi-validator/config"
	"github.com/pb33f/libopenapi-validator/content"
	faults "github.com/pb33f/libopenapi-validator/errors"
	"github.com/pb33f/libopenapi-validator/paths"
	v3 "github.com/pb33f/libopenapi/datamodel/high/v3"
)

// Spec is a valid document.
type Spec struct {
	mu        sync.Mutex // the model builds its schemas when they are first used
	validator validator.Validator
	model     *v3.Document
}

// Load checks a document against the specification.
func Load(text []byte) (*Spec, error) {
	document, err := libopenapi.NewDocument(text)
	if err != nil {
		return nil, err
	}
	v, errs := validator.NewValidator(document, config.WithFormatAssertions(), config.WithContentAssertions(),
		config.WithBodyDecoder("application/x-ndjson", content.DecoderFunc(lines)))
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	model, err := document.BuildV3Model()
	if err != nil {
		return nil, err
	}
	return &Spec{validator: v, model: &model.Model}, explain(v.ValidateDocument())
}

// lines reads a stream as the array of its items, as the document describes it.
func lines(in *content.DecodeInput) (any, error) {
	items := []any{}
	for d := json.NewDecoder(in.Body); d.More(); {
		var item any
		if err := d.Decode(&item); err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

func explain(_ bool, list []*faults.ValidationError) error {
	var errs []error
	for _, e := range list {
		errs = append(errs, fmt.Errorf("%s: %s", e.Message, e.Reason))
		for _, each := range e.SchemaValidationErrors {
			errs = append(errs, each)
		}
	}
	return errors.Join(errs...)
}

// Exchange is a request, its answer and what the document says of them.
type Exchange struct {
	Answer *httptest.ResponseRecorder
	// Described says that the document has an operation for the request. If not, the rest is zero.
	Described bool
	// Listed says that the operation names the answer's status, or its class.
	Listed bool
	// RequestFault and AnswerFault say how each departs from the document.
	RequestFault, AnswerFault error
}

// Send has h answer r, and judges both.
func (s *Spec) Send(h http.Handler, r *http.Request) Exchange {
	var body []byte
	if r.Body != nil {
		body, _ = io.ReadAll(r.Body) // it is in memory
	}
	again := func() *http.Request {
		clone := r.Clone(r.Context())
		if len(body) > 0 {
			clone.Body = io.NopCloser(bytes.NewReader(body))
		}
		return clone
	}
	x := Exchange{Answer: httptest.NewRecorder()}
	h.ServeHTTP(x.Answer, again())

	s.mu.Lock()
	defer s.mu.Unlock()
	item, errs, _ := paths.FindPath(r, s.model, nil)
	if x.Described = item != nil && len(errs) == 0; !x.Described {
		return x
	}
	for method, op := range item.GetOperations().FromOldest() {
		if status := strconv.Itoa(x.Answer.Code); strings.EqualFold(method, r.Method) {
			x.Listed = op.Responses.Codes.GetOrZero(status) != nil || op.Responses.Codes.GetOrZero(status[:1]+"XX") != nil
		}
	}
	x.RequestFault = explain(s.validator.ValidateHttpRequestSync(again()))
	x.AnswerFault = explain(s.validator.ValidateHttpResponse(again(), &http.Response{
		StatusCode: x.Answer.Code, Header: x.Answer.Header().Clone(), Body: io.NopCloser(bytes.NewReader(x.Answer.Body.Bytes())),
	}))
	return x
}

// Watch returns h, but fails the test at an answer that departs from the
// document, and at a request that does so and yet succeeds. Only a 406 or a 500
// may be left to an operation's default.
func (s *Spec) Watch(t testing.TB, h http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		x := s.Send(h, r)
		status := x.Answer.Code
		succeeded := status < http.StatusBadRequest
		switch request := r.Method + " " + r.URL.String(); {
		case !x.Described && succeeded && r.Method != http.MethodOptions:
			t.Errorf("%s was answered %d, but is not in the document", request, status)
		case x.Described && !x.Listed && status != http.StatusNotAcceptable && status != http.StatusInternalServerError:
			t.Errorf("%s was answered %d, which the document does not list", request, status)
		case x.AnswerFault != nil:
			t.Errorf("the %d answer to %s departs from the document: %v", status, request, x.AnswerFault)
		case x.RequestFault != nil && succeeded:
			t.Errorf("%s was answered %d, but departs from the document: %v", request, status, x.RequestFault)
		}
		maps.Copy(w.Header(), x.Answer.Header())
		w.WriteHeader(status)
		_, _ = x.Answer.Body.WriteTo(w)
	})
}
