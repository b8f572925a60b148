package shop

import (
	"context"
	"io/fs"
	"net/http"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/addon/ratelimit"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
	"github.com/mvc/mvc/web/i18n"
)

func mvcBuild(p part) http.Handler {
	switch p {
	case stack:
		return must(mvc.New(mvc.Config{Prefix: "/api"}, &mvcNotes{}, filter.RequestID(), filter.AccessLog(accessLog),
			&mvcAuth{}, mvc.Arg(mvcUser), mvc.Arg(mvcTenant), mvcEnvelope{}))
	case pages:
		return must(mvc.New(mvc.Config{}, &mvcPages{},
			render.Templates(must(fs.Sub(files, "templates"))),
			i18n.Messages(must(fs.Sub(files, "messages")), language.English)))
	case guarded:
		return must(mvc.New(mvc.Config{}, &mvcGuarded{}, auth.Bearer("bearer", mvcVerify), ratelimit.New()))
	case prefixed:
		return must(mvc.New(mvc.Config{Prefix: "/api"}, &mvcHello{}))
	case filtered:
		return must(mvc.New(mvc.Config{}, &mvcHello{}, denyFrames))
	default:
		return must(mvc.New(mvc.Config{}, &mvcProducts{}, &mvcShop{}, &mvcErrors{},
			mvc.Rule("sku", func(text, _ string) bool { return isSKU(text) })))
	}
}

type mvcProducts struct {
	mvc.RestController `path:"/products"`

	_ mvc.Get    `handler:"List"`
	_ mvc.Get    `path:"/{id}" handler:"Show"`
	_ mvc.Patch  `path:"/{id}" handler:"Patch"`
	_ mvc.Delete `path:"/{id}" handler:"Delete"`
}

func (*mvcProducts) List(ctx context.Context) ([]Product, error) { return listProducts(ctx) }

func (*mvcProducts) Show(ctx context.Context, id int64) (Product, error) { return findProduct(ctx, id) }

func (*mvcProducts) Delete(ctx context.Context, id int64) error { return deleteProduct(ctx, id) }

type mvcPatch struct {
	Name        mvc.Optional[string] `json:"name" validate:"notnull,min=2,max=100"`
	Description mvc.Optional[string] `json:"description" validate:"max=500"`
	Stock       mvc.Optional[int]    `json:"stock" validate:"notnull,min=0"`
}

func (*mvcProducts) Patch(ctx context.Context, id int64, in mvc.Body[mvcPatch]) (Summary, error) {
	s, err := summaryOf(ctx, id)
	if err != nil {
		return Summary{}, err
	}
	if name, ok := in.Value.Name.Get(); ok {
		s.Name = name
	}
	if text, ok := in.Value.Description.Get(); ok {
		s.Description = &text
	} else if in.Value.Description.IsNull() {
		s.Description = nil
	}
	if stock, ok := in.Value.Stock.Get(); ok {
		s.Stock = stock
	}
	return s, nil
}

type mvcShop struct {
	mvc.RestController

	_ mvc.Get  `path:"/settings" handler:"Settings"`
	_ mvc.Put  `path:"/settings" handler:"SaveSettings"`
	_ mvc.Post `path:"/imports" handler:"Import"`
	_ mvc.Get  `path:"/search" handler:"Search"`
	_ mvc.Post `path:"/photos" handler:"Upload" status:"201"`
	_ mvc.Post `path:"/orders" handler:"Order" status:"201" consumes:"application/xml" produces:"application/xml"`
	_ mvc.Post `path:"/basket" handler:"Basket"`
}

func (*mvcShop) Settings(context.Context) (map[string]any, error) { return settings, nil }

func (*mvcShop) SaveSettings(_ context.Context, in mvc.Body[map[string]any]) (Count, error) {
	return saveSettings(in.Value), nil
}

func (*mvcShop) Import(_ context.Context, in mvc.Body[Import]) (Count, error) {
	return importStock(in.Value), nil
}

func (*mvcShop) Search(ctx context.Context, in Search) (Found, error) { return search(ctx, in) }

func (*mvcShop) Upload(_ context.Context, in Photo) (Stored, error) { return storePhoto(in) }

func (*mvcShop) Order(_ context.Context, in mvc.Body[Order]) (Order, error) {
	return placeOrder(in.Value), nil
}

func (*mvcShop) Basket(_ context.Context, in Basket) (Basket, error) { return in, nil }

type mvcErrors struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"NotFound" status:"404"`
}

func (*mvcErrors) NotFound(err *NotFoundError) Failure { return Failure{"not_found", err.Error()} }

type mvcNotes struct {
	mvc.RestController `path:"/notes" timeout:"5s"`

	_ mvc.Get  `path:"/{id}" handler:"Show"`
	_ mvc.Post `handler:"Create" status:"201"`
}

func (*mvcNotes) Show(ctx context.Context, user User, tenant Tenant, id int64) (Note, error) {
	return findNote(ctx, user, tenant, id)
}

func (*mvcNotes) Create(ctx context.Context, user User, tenant Tenant, in mvc.Body[NewNote]) (Note, error) {
	return createNote(ctx, user, tenant, in.Value)
}

type mvcAuth struct{ mvc.Interceptor }

func (*mvcAuth) PreHandle(x *mvc.Exchange) (bool, error) {
	user, ok := userOf(x.Request().Header.Get("Authorization"))
	if !ok {
		return false, &mvc.Problem{Status: http.StatusUnauthorized}
	}
	x.SetContext(context.WithValue(x.Context(), userKey{}, user))
	return true, nil
}

func mvcUser(x *mvc.Exchange) (User, error) {
	user, ok := x.Context().Value(userKey{}).(User)
	if !ok {
		return User{}, &mvc.Problem{Status: http.StatusUnauthorized}
	}
	return user, nil
}

func mvcTenant(x *mvc.Exchange) (Tenant, error) {
	tenant, ok := tenants[x.Request().Header.Get("X-Tenant")]
	if !ok {
		return Tenant{}, &mvc.Problem{Status: http.StatusForbidden}
	}
	return tenant, nil
}

type mvcEnvelope struct{}

func (mvcEnvelope) Supports(*mvc.HandlerMethod) bool { return true }

func (mvcEnvelope) BeforeBodyWrite(x *mvc.Exchange, body any) (any, error) {
	return Envelope{body, filter.RequestIDOf(x.Context())}, nil
}

type mvcPages struct {
	mvc.Controller

	_ mvc.Get  `path:"/catalog" handler:"Catalog" view:"products/list" name:"catalog"`
	_ mvc.Get  `path:"/catalog/{id}" handler:"Linked" name:"product"`
	_ mvc.Get  `path:"/vendors/{id}" handler:"Linked" name:"vendor"`
	_ mvc.Post `path:"/signin" handler:"SignIn"`
}

func (*mvcPages) Catalog(s *mvc.Session) (Catalog, error) {
	var user string
	_, err := s.Get("user", &user)
	return catalogFor(user), err
}

// Linked stands for the routes that the list links to.
func (*mvcPages) Linked() mvc.View { return mvc.Redirect("/catalog") }

type mvcSignIn struct {
	Name string `form:"name"`
}

func (*mvcPages) SignIn(in mvcSignIn, s *mvc.Session) (mvc.View, error) {
	s.Renew()
	return mvc.Redirect("/catalog"), s.Set("user", in.Name)
}

type mvcGuarded struct {
	mvc.RestController `security:"bearer" rate:"100000000/1s"`

	_ mvc.Get `path:"/notes/{id}" handler:"Show"`
}

func (*mvcGuarded) Show(ctx context.Context, user User, id int64) (Note, error) {
	return findNote(ctx, user, Tenant{}, id)
}

func mvcVerify(_ context.Context, token string) (User, error) {
	user, ok := usersByToken[token]
	if !ok {
		return User{}, auth.ErrInvalid
	}
	return user, nil
}

type mvcHello struct {
	mvc.RestController

	_ mvc.Get `path:"/json" handler:"JSON"`
}

func (*mvcHello) JSON() Message { return Message{hello} }
