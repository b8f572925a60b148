package shop

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"mime/multipart"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/shopspring/decimal"
)

// This file is what every peer shares: the types, and the functions behind the handlers.

// Product has twenty fields, as a row of a database does.
type Product struct {
	ID          uuid.UUID        `json:"id"`
	VendorID    uuid.UUID        `json:"vendorId"`
	ParentID    *uuid.UUID       `json:"parentId"`
	Number      int64            `json:"number"`
	SKU         string           `json:"sku"`
	Name        string           `json:"name"`
	Description *string          `json:"description"`
	Status      Status           `json:"status"`
	Price       decimal.Decimal  `json:"price"`
	TaxRate     decimal.Decimal  `json:"taxRate"`
	Discount    *decimal.Decimal `json:"discount,omitempty"`
	Currency    string           `json:"currency"`
	Stock       int              `json:"stock"`
	Reorder     *int             `json:"reorder"`
	Weight      float64          `json:"weight"`
	Featured    bool             `json:"featured"`
	Tags        []string         `json:"tags"`
	CreatedAt   time.Time        `json:"createdAt"`
	UpdatedAt   time.Time        `json:"updatedAt"`
	PublishedAt *time.Time       `json:"publishedAt"`
}

// Status says whether a product is for sale.
type Status string

// InStock is called by the page.
func (p Product) InStock() bool { return p.Stock > 0 }

var products = func() []Product {
	created := time.Date(2026, 3, 4, 9, 30, 0, 123456000, time.UTC)
	id := func(kind string, n int) uuid.UUID { return uuid.NewSHA1(uuid.NameSpaceURL, fmt.Append(nil, kind, n)) }
	list := make([]Product, 100)
	for i := range list {
		n := i + 1
		list[i] = Product{
			ID: id("product", n), VendorID: id("vendor", n%7), Number: int64(n),
			SKU: fmt.Sprintf("KT-%05d", n), Name: fmt.Sprintf("Cook's kettle no. %d", n), Status: "active",
			Price: decimal.New(int64(1999+137*n), -2), TaxRate: decimal.New(19, -2), Currency: "EUR",
			Stock: n % 9, Weight: 1.25 + float64(n)/8, Featured: n%5 == 0, Tags: []string{"kitchen", "steel"},
			CreatedAt: created, UpdatedAt: created.Add(time.Duration(n) * time.Hour),
		}
		if n%2 == 0 {
			p := &list[i]
			p.ParentID = new(id("product", n-1))
			p.Description = new("Brushed steel, with a whistle and a handle that stays cool.")
			p.Discount = new(decimal.New(250, -2))
			p.Reorder = new(5)
			p.PublishedAt = new(created.AddDate(0, 0, n))
		}
	}
	return list
}()

// NotFoundError is mapped centrally to 404.
type NotFoundError struct{ Kind string }

func (e *NotFoundError) Error() string { return "no such " + e.Kind }

// Failure is the body of an error.
type Failure struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// errNoProduct is wrapped once, as formatting an error is no cost of a framework.
var errNoProduct = fmt.Errorf("load product: %w", &NotFoundError{"product"})

func findProduct(_ context.Context, id int64) (Product, error) {
	if id < 1 || id > int64(len(products)) {
		return Product{}, errNoProduct
	}
	return products[id-1], nil
}

func listProducts(context.Context) ([]Product, error) { return products, nil }

func deleteProduct(_ context.Context, id int64) error {
	if id < 1 || id > int64(len(products)) {
		return errNoProduct
	}
	return nil
}

// Summary is a product in short.
type Summary struct {
	Number      int64   `json:"number"`
	Name        string  `json:"name"`
	Description *string `json:"description"`
	Stock       int     `json:"stock"`
}

func summaryOf(_ context.Context, id int64) (Summary, error) {
	if id < 1 || id > int64(len(products)) {
		return Summary{}, errNoProduct
	}
	p := &products[id-1]
	return Summary{p.Number, p.Name, p.Description, p.Stock}, nil
}

var settings = map[string]any{
	"name": "Kettles & Co", "version": 12.0, "open": true, "closedUntil": nil,
	"theme": map[string]any{"colour": "#336699", "dark": false, "fonts": []any{"Inter", "Georgia"}, "scale": 1.125},
	"shipping": map[string]any{
		"freeFrom": 49.9,
		"zones": []any{
			map[string]any{"code": "DE", "days": 2.0, "price": 4.9, "carriers": []any{"dhl", "dpd"}},
			map[string]any{"code": "EU", "days": 5.0, "price": 9.9, "carriers": []any{"dhl"}},
			map[string]any{"code": "US", "days": 12.0, "price": 24.5, "carriers": []any{"ups", "fedex"}},
		},
	},
	"features": map[string]any{"reviews": true, "wishlist": false, "search": map[string]any{"fuzzy": true, "limit": 50.0}},
}

// Count reports how much of a request was taken.
type Count struct {
	Items int `json:"items"`
	Total int `json:"total"`
}

func saveSettings(in map[string]any) Count { return Count{len(in), leaves(in)} }

func leaves(v any) (n int) {
	switch v := v.(type) {
	case map[string]any:
		for _, item := range v {
			n += leaves(item)
		}
	case []any:
		for _, item := range v {
			n += leaves(item)
		}
	default:
		n = 1
	}
	return n
}

// Import is a supplier's list of stock.
type Import struct {
	Rows []ImportRow `json:"rows" validate:"required,min=1,max=5000,dive"`
}

// ImportRow has a rule of the application's own, sku.
type ImportRow struct {
	SKU      string  `json:"sku" validate:"required,sku"`
	Name     string  `json:"name" validate:"required,max=100"`
	Quantity int     `json:"quantity" validate:"min=0,max=10000"`
	Price    float64 `json:"price" validate:"gt=0"`
	Status   string  `json:"status" validate:"oneof=active draft retired"`
}

func isSKU(text string) bool { return len(text) == 8 && strings.HasPrefix(text, "KT-") }

func importStock(in Import) Count {
	count := Count{Items: len(in.Rows)}
	for _, row := range in.Rows {
		count.Total += row.Quantity
	}
	return count
}

// Search is eight query parameters and a cookie.
type Search struct {
	Text     string   `query:"q" json:"q" validate:"required,max=100"`
	Category string   `query:"category" json:"category"`
	Tags     []string `query:"tag" json:"tags"`
	MinPrice float64  `query:"minPrice" json:"minPrice" validate:"min=0"`
	InStock  bool     `query:"inStock" json:"inStock"`
	Sort     string   `query:"sort" json:"sort" default:"name" validate:"oneof=name price newest"`
	Page     int      `query:"page" json:"page" default:"1" validate:"min=1"`
	Size     int      `query:"size" json:"size" default:"20" validate:"min=1,max=100"`
	Currency string   `cookie:"currency" json:"currency"`
}

// Found repeats the search, so that a test sees all that was bound.
type Found struct {
	Search Search  `json:"search"`
	Hits   []int64 `json:"hits"`
}

var hits = []int64{4, 8, 15, 16, 23, 42}

func search(_ context.Context, in Search) (Found, error) { return Found{in, hits}, nil }

// Photo is an upload.
type Photo struct {
	Caption string                `form:"caption" validate:"required,max=200"`
	File    *multipart.FileHeader `form:"file" validate:"required"`
}

// Stored describes a photo that was read to its end.
type Stored struct {
	Caption string `json:"caption"`
	Name    string `json:"name"`
	Size    int64  `json:"size"`
}

func storePhoto(in Photo) (Stored, error) {
	file, err := in.File.Open()
	if err != nil {
		return Stored{}, err
	}
	size, err := io.Copy(io.Discard, file)
	return Stored{in.Caption, in.File.Filename, size}, errors.Join(err, file.Close())
}

// Order comes and goes as XML.
type Order struct {
	XMLName  xml.Name  `xml:"order"`
	ID       int64     `xml:"id,attr"`
	Placed   time.Time `xml:"placed"`
	Customer Customer  `xml:"customer"`
	Items    []Item    `xml:"items>item" validate:"required,min=1,dive"`
	Note     string    `xml:"note,omitempty" validate:"max=500"`
}

// Customer has placed an Order.
type Customer struct {
	Name    string  `xml:"name" validate:"required"`
	Email   string  `xml:"email" validate:"required,email"`
	Address Address `xml:"address"`
}

// Address is a Customer's.
type Address struct {
	Country string `xml:"country,attr" validate:"len=2"`
	Street  string `xml:"street" validate:"required"`
	City    string `xml:"city" validate:"required"`
	Zip     string `xml:"zip" validate:"required"`
}

// Item is a line of an Order.
type Item struct {
	SKU      string  `xml:"sku,attr" validate:"required"`
	Name     string  `xml:"name"`
	Quantity int     `xml:"quantity" validate:"min=1"`
	Price    float64 `xml:"price" validate:"gt=0"`
}

func placeOrder(in Order) Order {
	in.ID = 1001
	return in
}

// Basket is a form with rows.
type Basket struct {
	Customer string `form:"customer" json:"customer" validate:"required,max=50"`
	Lines    []Line `form:"lines" json:"lines" validate:"required,max=100,dive"`
}

// Line is a row of a Basket.
type Line struct {
	SKU      string `form:"sku" json:"sku" validate:"required"`
	Quantity int    `form:"quantity" json:"quantity" validate:"min=1,max=99"`
	Note     string `form:"note" json:"note" validate:"max=100"`
}

// User is who has sent a request.
type User struct {
	ID         int64
	Name, Role string
}

// Tenant is whose data a request is about.
type Tenant struct {
	ID   int64
	Slug string
}

type userKey struct{}

var (
	usersByToken = map[string]User{token: {7, "Ada Lovelace", "admin"}}
	tenants      = map[string]Tenant{"acme": {3, "acme"}}
)

func userOf(authorization string) (User, bool) {
	token, isBearer := strings.CutPrefix(authorization, "Bearer ")
	user, known := usersByToken[token]
	return user, isBearer && known
}

// Note is the small response behind the stack.
type Note struct {
	ID     int64  `json:"id"`
	Title  string `json:"title"`
	Author string `json:"author"`
	Tenant string `json:"tenant"`
	Pinned bool   `json:"pinned"`
}

// NewNote is the small body behind the stack.
type NewNote struct {
	Title    string `json:"title" validate:"required,min=2,max=100"`
	Notify   string `json:"notify" validate:"required,email"`
	Priority int    `json:"priority" validate:"min=1,max=5"`
	Pinned   bool   `json:"pinned"`
}

// Envelope wraps each body behind the stack.
type Envelope struct {
	Data      any    `json:"data"`
	RequestID string `json:"requestId"`
}

const noteTimeout = 5 * time.Second

func findNote(ctx context.Context, user User, tenant Tenant, id int64) (Note, error) {
	return Note{id, "Order more kettles", user.Name, tenant.Slug, true}, ctx.Err()
}

func createNote(ctx context.Context, user User, tenant Tenant, in NewNote) (Note, error) {
	return Note{1001, in.Title, user.Name, tenant.Slug, in.Pinned}, ctx.Err()
}

// Message is the response of the json scenarios.
type Message struct {
	Message string `json:"message"`
}

const hello = "Hello, World!"

// Catalog is what the page shows.
type Catalog struct {
	User     string
	Products []Product
}

func catalogFor(user string) Catalog { return Catalog{user, products[:20]} }

// accessLog formats each record, and drops it.
var accessLog = slog.New(slog.NewJSONHandler(io.Discard, nil))
