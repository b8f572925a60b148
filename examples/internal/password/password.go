// Package password hashes and checks passwords.
package password

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// Cost is the work of one Argon2id hash.
type Cost struct {
	MemoryKiB uint32
	Passes    uint32
}

// DefaultCost returns the cost for real use: 19 MiB and two passes.
func DefaultCost() Cost { return Cost{MemoryKiB: 19 << 10, Passes: 2} }

const (
	saltBytes = 16
	keyBytes  = 32
	// maxHashing is how many hashes may hold their memory at once.
	maxHashing = 4
	// hashFormat is the PHC string format: memory, passes, then salt$key.
	hashFormat = "$argon2id$v=19$m=%d,t=%d,p=1$%s"
)

// Hasher hashes and checks passwords with Argon2id. It is safe for concurrent
// use: at most four hashes run at once and the other callers wait, so a crowd of
// sign-ins cannot exhaust memory.
type Hasher struct {
	cost  Cost
	slots chan struct{}
}

// NewHasher returns a Hasher whose new hashes have the given cost. A hash
// records its own cost, so raising it locks nobody out.
func NewHasher(cost Cost) *Hasher {
	return &Hasher{cost: cost, slots: make(chan struct{}, min(runtime.GOMAXPROCS(0), maxHashing))}
}

// Hash returns the text to store for a password. It fails only if ctx ends first.
func (h *Hasher) Hash(ctx context.Context, password string) (string, error) {
	salt := make([]byte, saltBytes)
	_, _ = rand.Read(salt) // never fails
	key, err := h.derive(ctx, password, salt, h.cost)
	if err != nil {
		return "", err
	}
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf(hashFormat, h.cost.MemoryKiB, h.cost.Passes, encode(salt)+"$"+encode(key)), nil
}

// Match reports whether hash was made from password. An empty hash, as of a user
// who does not exist, matches nothing, and takes as long to say so as any other.
func (h *Hasher) Match(ctx context.Context, hash, password string) (bool, error) {
	if hash == "" {
		_, err := h.Hash(ctx, password)
		return false, err
	}
	cost, salt, want, err := parseHash(hash)
	if err != nil {
		return false, err
	}
	got, err := h.derive(ctx, password, salt, cost)
	return subtle.ConstantTimeCompare(got, want) == 1, err
}

func (h *Hasher) derive(ctx context.Context, password string, salt []byte, cost Cost) ([]byte, error) {
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	// Keyboards differ in the code points that they send for one character.
	return argon2.IDKey([]byte(norm.NFKC.String(password)), salt, cost.Passes, cost.MemoryKiB, 1, keyBytes), nil
}

func parseHash(hash string) (cost Cost, salt, key []byte, err error) {
	var rest string
	_, scanErr := fmt.Sscanf(hash, hashFormat, &cost.MemoryKiB, &cost.Passes, &rest)
	saltText, keyText, _ := strings.Cut(rest, "$")
	salt, saltErr := base64.RawStdEncoding.DecodeString(saltText)
	key, keyErr := base64.RawStdEncoding.DecodeString(keyText)
	if errors.Join(scanErr, saltErr, keyErr) != nil || cost.Passes == 0 || len(key) != keyBytes {
		return cost, nil, nil, errors.New("the stored password hash is malformed")
	}
	return cost, salt, key, nil
}
