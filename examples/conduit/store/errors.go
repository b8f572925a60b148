package store

import (
	"database/sql"
	"errors"
	"strings"
)

// NotFoundError says that a record does not exist.
type NotFoundError struct {
	// Kind is "user", "profile", "article" or "comment".
	Kind string
}

// Error names the kind of record.
func (e *NotFoundError) Error() string { return e.Kind + " not found" }

// NotAuthorError says that a record may be changed only by another user.
type NotAuthorError struct {
	// Kind is "article" or "comment".
	Kind string
}

// Error names the kind of record.
func (e *NotAuthorError) Error() string { return "the " + e.Kind + " is another user's" }

// TakenError says that another user has a value which must be unique.
type TakenError struct {
	// Fields holds "username", "email" or both.
	Fields []string
}

// Error names the fields.
func (e *TakenError) Error() string { return strings.Join(e.Fields, " and ") + " already taken" }

// orNotFound turns the error of a query that found no row into a NotFoundError.
func orNotFound(err error, kind string) error {
	if errors.Is(err, sql.ErrNoRows) {
		return &NotFoundError{Kind: kind}
	}
	return err
}
