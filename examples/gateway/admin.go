package main

import (
	"crypto/subtle"
	"net/http"

	"github.com/mvc/mvc"
)

// Editor writes to the board.
type Editor struct {
	mvc.RestController `path:"/notices"`

	_ mvc.Post `handler:"Post" status:"201"`

	Board *Board `inject:""`
}

// Draft is a notice to post.
type Draft struct {
	Text string `json:"text" validate:"required,max=280"`
}

// Post publishes a notice.
func (c *Editor) Post(in mvc.Body[Draft]) Notice { return c.Board.Post(in.Value.Text) }

// TokenGuard is an interceptor of the admin application alone.
type TokenGuard struct{ Token string }

// PreHandle refuses a request without the token.
func (g *TokenGuard) PreHandle(x *mvc.Exchange) (bool, error) {
	sent := x.Request().Header.Get("Authorization")
	if subtle.ConstantTimeCompare([]byte(sent), []byte("Bearer "+g.Token)) != 1 {
		return false, &mvc.Problem{Status: http.StatusUnauthorized, Header: http.Header{"Www-Authenticate": {"Bearer"}}}
	}
	return true, nil
}
