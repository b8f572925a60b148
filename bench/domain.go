package bench

import (
	"embed"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/go-playground/validator/v10"
)

// This file is the application: everything that does not depend on a framework.

const hello = "Hello, World!"

// Message is the response of the json scenario.
type Message struct {
	Message string `json:"message"`
}

// User is the six-field response of most scenarios.
type User struct {
	ID     int    `json:"id"`
	Name   string `json:"name"`
	Email  string `json:"email"`
	Active bool   `json:"active"`
	Quota  int    `json:"quota"`
	Ref    string `json:"ref"`
}

// Address is nested in NewUser.
type Address struct {
	Street  string `json:"street" validate:"required,max=100"`
	City    string `json:"city" validate:"required,max=50"`
	Zip     string `json:"zip" validate:"required,min=4,max=10"`
	Country string `json:"country" validate:"required,min=2,max=2"`
}

// NewUser is the request body of the create and invalid scenarios.
type NewUser struct {
	Name    string   `json:"name" validate:"required,min=2,max=50"`
	Email   string   `json:"email" validate:"required,email"`
	Age     int      `json:"age" validate:"required,min=18,max=130"`
	Bio     string   `json:"bio" validate:"max=200"`
	Address Address  `json:"address" validate:"required"`
	Tags    []string `json:"tags" validate:"required,min=1,max=10"`
}

// CreatedUser echoes the whole body, so the test sees that every field was bound.
type CreatedUser struct {
	ID int `json:"id"`
	NewUser
}

// Signup is the request body and the response of the form scenario.
type Signup struct {
	Name       string `form:"name" json:"name" validate:"required,min=2,max=50"`
	Email      string `form:"email" json:"email" validate:"required,email"`
	Age        int    `form:"age" json:"age" validate:"required,min=18,max=130"`
	City       string `form:"city" json:"city" validate:"required,max=50"`
	Zip        string `form:"zip" json:"zip" validate:"required,min=4,max=10"`
	Newsletter bool   `form:"newsletter" json:"newsletter"`
}

// Fortune is a row of the page scenario.
type Fortune struct {
	ID      int
	Message string
}

var errNotFound = errors.New("not found")

// errNoAccount is built once: formatting an error is not framework cost.
var errNoAccount = fmt.Errorf("account: %w", errNotFound)

func findUser(id int, verbose bool, limit int, requestID string) User {
	return User{id, "Ada Lovelace", "ada@example.com", verbose, limit, requestID}
}

func createUser(in NewUser) CreatedUser { return CreatedUser{ID: 1001, NewUser: in} }

func findAccount(int) (User, error) { return User{}, errNoAccount }

var users = func() []User {
	list := make([]User, 100)
	for i := range list {
		n := i + 1
		name := fmt.Sprintf("User Number %d", n)
		email := fmt.Sprintf("user%d@example.com", n)
		list[i] = User{n, name, email, n%2 == 0, n * 10, fmt.Sprintf("ref-%04d", n)}
	}
	return list
}()

var fortunes = []Fortune{
	{1, "The build is green until somebody looks at it."},
	{2, "A cache is a promise to be wrong quickly."},
	{3, "It's always the last place you profile."},
	{4, `<script>alert("This must arrive escaped.");</script>`},
	{5, "Two clocks, three opinions."},
	{6, "Every temporary fix outlives the team that wrote it, and the one after."},
	{7, "Read the error message. Then read it again."},
	{8, "Latency & throughput walk into a queue."},
	{9, "Nothing is as portable as a bug."},
	{10, "Delete it and see who calls."},
	{11, "Measure first — guess afterwards, if there is still time."},
	{12, "急がば回れ、測ってから直せ"},
}

//go:embed views
var views embed.FS

const pageName = "fortunes.html"

var page = template.Must(template.ParseFS(views, "views/"+pageName))

var validate = validator.New(validator.WithRequiredStructEnabled())

func init() { validate.RegisterTagNameFunc(jsonName) }

func jsonName(f reflect.StructField) string {
	name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
	return name
}

// Problem is the error body that every peer sends.
type Problem struct {
	Status  int      `json:"status"`
	Message string   `json:"message"`
	Fields  []string `json:"fields,omitempty"`
}

func (p *Problem) Error() string { return p.Message }

func invalidFields(fields []string) *Problem {
	slices.Sort(fields)
	return &Problem{http.StatusUnprocessableEntity, "validation failed", fields}
}

// problemFor is the central error mapping. The only other errors this
// application meets are binding errors, hence the final 400.
func problemFor(err error) *Problem {
	if errors.Is(err, errNotFound) {
		return &Problem{Status: http.StatusNotFound, Message: err.Error()}
	}
	if failures, ok := errors.AsType[validator.ValidationErrors](err); ok {
		fields := make([]string, len(failures))
		for i, f := range failures {
			fields[i] = f.Field()
		}
		return invalidFields(fields)
	}
	return &Problem{Status: http.StatusBadRequest, Message: err.Error()}
}
