package main

import (
	"context"
	"log/slog"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/ratelimit"
	"github.com/mvc/mvc/examples/conduit/auth"
	"github.com/mvc/mvc/examples/conduit/store"
	"github.com/mvc/mvc/examples/internal/password"
	"github.com/mvc/mvc/openapi"
	"github.com/mvc/mvc/web/filter"
)

// newApp puts the application together.
func newApp(ctx context.Context, db *store.Store, passwordCost password.Cost, logger *slog.Logger) (*mvc.App, error) {
	key, err := db.SigningKey(ctx)
	if err != nil {
		return nil, err
	}
	tokens := auth.NewTokens(key)

	config := mvc.Config{
		Logger:                logger,
		MaxBodyBytes:          1 << 20,
		ErrorIfNoHandlerFound: true, // so that Errors handles an unknown path too
	}
	return mvc.New(config,
		// Any site may host a front end. None can act as a user whose token it lacks, as there are no cookies.
		filter.CORS(filter.CORSOptions{
			AllowedOrigins: []string{"*"},
			AllowedMethods: []string{"GET", "HEAD", "POST", "PUT", "DELETE"},
			AllowedHeaders: []string{"Authorization", "Content-Type", "X-Requested-With"},
			ExposedHeaders: []string{"Retry-After"},
			MaxAge:         3600,
		}),
		&Users{Store: db, Tokens: tokens, Passwords: password.NewHasher(passwordCost), Guesses: ratelimit.Memory(0)},
		&Profiles{Store: db},
		&Articles{Store: db},
		&Comments{Store: db},
		&Tags{Store: db},
		&Errors{},
		tokenScheme(db, tokens),
		ratelimit.New(),
		mvc.Rule("username", validUsername),
		openapi.Endpoint(documentPath, apiInfo),
		mvc.Tagged(`security:"none"`, mvc.Handle("GET /docs/**", docsPage())),
	)
}
