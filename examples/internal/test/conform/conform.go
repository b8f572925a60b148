// Package conform checks an application against its OpenAPI document, as judged by an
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
	validation "github.com/pb33f/libopenapi-validator/errors"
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

func explain(_ bool, list []*validation.ValidationError) error {
	var errs []error
	for _, e := range list {
		errs = append(errs, fmt.Errorf("%s: %s", e.Message, e.Reason))
		for _, each := range e.SchemaValidationErrors {
			errs = append(errs, each)
		}
	}
	return errors.Join(errs...)
}

// Exchange is a request, its response and what the document says of them.
type Exchange struct {
	Response *httptest.ResponseRecorder
	// Described says that the document has an operation for the request. If not, the rest is zero.
	Described bool
	// Listed says that the operation names the response's status, or its class.
	Listed bool
	// RequestViolation and ResponseViolation say how each departs from the document.
	RequestViolation, ResponseViolation error
}

// Send passes r to h, and validates the request and the response.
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
	x := Exchange{Response: httptest.NewRecorder()}
	h.ServeHTTP(x.Response, again())

	s.mu.Lock()
	defer s.mu.Unlock()
	item, errs, _ := paths.FindPath(r, s.model, nil)
	x.Described = item != nil && len(errs) == 0
	if !x.Described {
		return x
	}
	status := strconv.Itoa(x.Response.Code)
	for method, op := range item.GetOperations().FromOldest() {
		if strings.EqualFold(method, r.Method) {
			x.Listed = op.Responses.Codes.GetOrZero(status) != nil || op.Responses.Codes.GetOrZero(status[:1]+"XX") != nil
		}
	}
	x.RequestViolation = explain(s.validator.ValidateHttpRequestSync(again()))
	x.ResponseViolation = explain(s.validator.ValidateHttpResponse(again(), &http.Response{
		StatusCode: x.Response.Code, Header: x.Response.Header().Clone(), Body: io.NopCloser(bytes.NewReader(x.Response.Body.Bytes())),
	}))
	return x
}

// Watch returns h, but fails the test at a response that departs from the
// document, and at a request that does so and yet succeeds. Only a 406 or a 500
// may be left to an operation's default.
func (s *Spec) Watch(t testing.TB, h http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		x := s.Send(h, r)
		status := x.Response.Code
		succeeded := status < http.StatusBadRequest
		request := r.Method + " " + r.URL.String()
		switch {
		case !x.Described && succeeded && r.Method != http.MethodOptions:
			t.Errorf("%s got a %d, but is not in the document", request, status)
		case x.Described && !x.Listed && status != http.StatusNotAcceptable && status != http.StatusInternalServerError:
			t.Errorf("%s got a %d, which the document does not list", request, status)
		case x.ResponseViolation != nil:
			t.Errorf("the %d response to %s departs from the document: %v", status, request, x.ResponseViolation)
		case x.RequestViolation != nil && succeeded:
			t.Errorf("%s got a %d, but departs from the document: %v", request, status, x.RequestViolation)
		}
		maps.Copy(w.Header(), x.Response.Header())
		w.WriteHeader(status)
		_, _ = x.Response.Body.WriteTo(w)
	})
}
