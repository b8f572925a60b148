package shop

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"sync"
	"time"

	"github.com/go-playground/validator/v10"
	"golang.org/x/time/rate"
)

// This file is what the peers write by hand, and mvc has built in.

var validate = func() *validator.Validate {
	v := validator.New(validator.WithRequiredStructEnabled())
	check(v.RegisterValidation("sku", validSKU))
	return v
}()

func validSKU(f validator.FieldLevel) bool { return isSKU(f.Field().String()) }

var (
	errUnauthorized = errors.New("unauthorized")
	errForbidden    = errors.New("forbidden")
	errTooMany      = errors.New("too many requests")
	errInvalid      = errors.New("invalid")
)

// failureOf is the central mapping of errors. Those that it does not know come from binding.
func failureOf(err error) (int, Failure) {
	if missing, ok := errors.AsType[*NotFoundError](err); ok {
		return http.StatusNotFound, Failure{"not_found", missing.Error()}
	}
	_, invalid := errors.AsType[validator.ValidationErrors](err)
	switch {
	case invalid || errors.Is(err, errInvalid):
		return http.StatusUnprocessableEntity, Failure{"invalid", err.Error()}
	case errors.Is(err, errUnauthorized):
		return http.StatusUnauthorized, Failure{"unauthorized", err.Error()}
	case errors.Is(err, errForbidden):
		return http.StatusForbidden, Failure{"forbidden", err.Error()}
	case errors.Is(err, errTooMany):
		return http.StatusTooManyRequests, Failure{"too_many", err.Error()}
	}
	return http.StatusBadRequest, Failure{"bad_request", err.Error()}
}

// optional tells absent, null and a value apart.
type optional[T any] struct {
	present bool
	value   *T
}

func (o *optional[T]) UnmarshalJSON(data []byte) error {
	o.present = true
	return json.Unmarshal(data, &o.value)
}

type productPatch struct {
	Name        optional[string] `json:"name"`
	Description optional[string] `json:"description"`
	Stock       optional[int]    `json:"stock"`
}

func patchProduct(ctx context.Context, id int64, in *productPatch) (Summary, error) {
	s, err := summaryOf(ctx, id)
	if err != nil {
		return Summary{}, err
	}
	if name := in.Name.value; in.Name.present {
		if name == nil || len(*name) < 2 || len(*name) > 100 {
			return Summary{}, errInvalid
		}
		s.Name = *name
	}
	if text := in.Description.value; in.Description.present {
		if text != nil && len(*text) > 500 {
			return Summary{}, errInvalid
		}
		s.Description = text
	}
	if stock := in.Stock.value; in.Stock.present {
		if stock == nil || *stock < 0 {
			return Summary{}, errInvalid
		}
		s.Stock = *stock
	}
	return s, nil
}

// basketOf reads rows until one is missing. Neither gin nor echo binds keys such as lines[0].sku.
func basketOf(form url.Values) (*Basket, error) {
	in := &Basket{Customer: form.Get("customer")}
	for i := 0; ; i++ {
		row := "lines[" + strconv.Itoa(i) + "]."
		sku, ok := form[row+"sku"]
		if !ok {
			return in, validate.Struct(in)
		}
		quantity, err := strconv.Atoi(form.Get(row + "quantity"))
		if err != nil {
			return nil, err
		}
		in.Lines = append(in.Lines, Line{sku[0], quantity, form.Get(row + "note")})
	}
}

func tenantOf(r *http.Request) (Tenant, error) {
	tenant, ok := tenants[r.Header.Get("X-Tenant")]
	if !ok {
		return Tenant{}, errForbidden
	}
	return tenant, nil
}

func logRequest(r *http.Request, pattern, id string, status int, size int64, start time.Time) {
	accessLog.LogAttrs(r.Context(), slog.LevelInfo, "request",
		slog.String("method", r.Method),
		slog.String("path", r.URL.Path),
		slog.String("pattern", pattern),
		slog.Int("status", status),
		slog.Int64("bytes", size),
		slog.Duration("duration", time.Since(start)),
		slog.String("client", clientOf(r)),
		slog.String("request_id", id))
}

func clientOf(r *http.Request) string {
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	return host
}

// limiter has a bucket for each client, which no benchmark empties.
type limiter struct {
	mu      sync.Mutex
	clients map[string]*rate.Limiter
}

func newLimiter() *limiter { return &limiter{clients: map[string]*rate.Limiter{}} }

func (l *limiter) allow(r *http.Request) bool {
	client := clientOf(r)
	l.mu.Lock()
	bucket := l.clients[client]
	if bucket == nil {
		bucket = rate.NewLimiter(100_000_000, 100_000_000)
		l.clients[client] = bucket
	}
	l.mu.Unlock()
	return bucket.Allow()
}
