package store

import (
	"context"
	"slices"
)

// Role says what a member of staff may do.
type Role string

// The roles. Each may do all that those before it may.
const (
	Reception    Role = "reception"
	Veterinarian Role = "vet"
	Manager      Role = "manager"
)

var ranks = []Role{Reception, Veterinarian, Manager}

// Staff is somebody who can sign in. The zero Staff is nobody.
type Staff struct {
	ID           int64
	Username     string
	Name         string
	Role         Role
	PasswordHash string
}

// Has reports whether s has a role, or a higher one. Nobody has a role that does
// not exist, so a misspelt one denies access instead of granting it.
func (s Staff) Has(role Role) bool {
	needed := slices.Index(ranks, role)
	return needed >= 0 && slices.Index(ranks, s.Role) >= needed
}

// HasScope lets the security tag of a route ask for a role.
func (s Staff) HasScope(role string) bool { return s.Has(Role(role)) }

const selectStaff = `SELECT id, username, name, role, password_hash FROM staff `

func (s *Staff) columns() []any { return []any{&s.ID, &s.Username, &s.Name, &s.Role, &s.PasswordHash} }

// Staff returns the member of staff with the given id.
func (s *Store) Staff(ctx context.Context, id int64) (Staff, error) {
	return one(ctx, s.db.Reader, (*Staff).columns, selectStaff+`WHERE id = ?`, id)
}

// StaffByUsername returns the member of staff who signs in with username, whatever its case.
func (s *Store) StaffByUsername(ctx context.Context, username string) (Staff, error) {
	return one(ctx, s.db.Reader, (*Staff).columns, selectStaff+`WHERE username = ?`, username)
}
