//go:build !lean

package bench

import (
	"bytes"
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
)

// Huma runs on ServeMux and validates JSON with its own schema validator.
// It has no recovery and no urlencoded binding: both are borrowed from Stdlib.
func Huma() http.Handler {
	huma.NewError = humaError
	config := huma.DefaultConfig("peers", "1")
	config.CreateHooks = nil // no schema-link transformer
	mux := http.NewServeMux()
	api := humago.New(mux, config)
	noop := func(ctx huma.Context, next func(huma.Context)) { next(ctx) }

	huma.Get(api, "/plaintext", func(context.Context, *struct{}) (*humaRaw, error) {
		return &humaRaw{mimeText, []byte(hello)}, nil
	})
	huma.Get(api, "/json", func(context.Context, *struct{}) (*humaBody[Message], error) {
		return &humaBody[Message]{Message{hello}}, nil
	})
	huma.Get(api, "/users/{id}", humaUser)
	huma.Post(api, "/users", humaCreate, func(o *huma.Operation) { o.DefaultStatus = http.StatusCreated })
	huma.Post(api, "/signup", humaSignup)
	huma.Get(api, "/users", func(context.Context, *struct{}) (*humaBody[[]User], error) {
		return &humaBody[[]User]{users}, nil
	})
	huma.Get(api, "/accounts/{id}", humaAccount)
	huma.Get(api, "/mw/users/{id}", humaUser, func(o *huma.Operation) { o.Middlewares = huma.Middlewares{noop, noop, noop} })
	huma.Get(api, "/fortunes", func(context.Context, *struct{}) (*humaRaw, error) {
		var buf bytes.Buffer
		err := page.Execute(&buf, fortunes)
		return &humaRaw{mimeHTML, buf.Bytes()}, err
	})
	huma.Get(api, "/panic", func(context.Context, *struct{}) (*struct{}, error) { panic("boom") })
	for _, r := range Routes {
		huma.Register(api, huma.Operation{Method: r.Method, Path: r.Path},
			func(context.Context, *struct{}) (*struct{}, error) { return nil, nil })
	}
	return stdRecover(mux)
}

type humaBody[T any] struct{ Body T }

type humaRaw struct {
	ContentType string `header:"Content-Type"`
	Body        []byte
}

// GetStatus makes Problem a huma.StatusError.
func (p *Problem) GetStatus() int { return p.Status }

func humaError(status int, message string, errs ...error) huma.StatusError {
	switch {
	case status == http.StatusUnprocessableEntity:
		fields := make([]string, 0, len(errs))
		for _, err := range errs {
			if d, ok := err.(*huma.ErrorDetail); ok {
				fields = append(fields, strings.TrimPrefix(d.Location, "body."))
			}
		}
		return invalidFields(fields)
	case status == http.StatusInternalServerError && len(errs) == 1: // from a handler
		return problemFor(errs[0])
	}
	return &Problem{Status: status, Message: message}
}

func humaUser(_ context.Context, in *struct {
	ID        int    `path:"id"`
	Verbose   bool   `query:"verbose"`
	Limit     int    `query:"limit"`
	RequestID string `header:"X-Request-Id"`
}) (*humaBody[User], error) {
	return &humaBody[User]{findUser(in.ID, in.Verbose, in.Limit, in.RequestID)}, nil
}

type humaAddress struct {
	Street  string `json:"street" minLength:"1" maxLength:"100"`
	City    string `json:"city" minLength:"1" maxLength:"50"`
	Zip     string `json:"zip" minLength:"4" maxLength:"10"`
	Country string `json:"country" minLength:"2" maxLength:"2"`
}

type humaNewUser struct {
	Name    string      `json:"name" minLength:"2" maxLength:"50"`
	Email   string      `json:"email" format:"email"`
	Age     int         `json:"age" minimum:"18" maximum:"130"`
	Bio     string      `json:"bio,omitempty" maxLength:"200"`
	Address humaAddress `json:"address"`
	Tags    []string    `json:"tags" minItems:"1" maxItems:"10"`
}

func humaCreate(_ context.Context, in *humaBody[humaNewUser]) (*humaBody[CreatedUser], error) {
	b := &in.Body
	return &humaBody[CreatedUser]{createUser(NewUser{b.Name, b.Email, b.Age, b.Bio, Address(b.Address), b.Tags})}, nil
}

func humaSignup(_ context.Context, in *struct {
	RawBody []byte `contentType:"application/x-www-form-urlencoded"`
}) (*humaBody[*Signup], error) {
	form, err := url.ParseQuery(string(in.RawBody))
	if err != nil {
		return nil, err
	}
	signup, err := signupFrom(form)
	return &humaBody[*Signup]{signup}, err
}

func humaAccount(_ context.Context, in *struct {
	ID int `path:"id"`
}) (*humaBody[User], error) {
	u, err := findAccount(in.ID)
	if err != nil {
		return nil, err
	}
	return &humaBody[User]{u}, nil
}
