//go:build !lean

package bench

import (
	"net"
	"net/http"

	"github.com/bytedance/sonic"
	"github.com/gofiber/fiber/v3"
	"github.com/gofiber/fiber/v3/middleware/recover"
)

// ServeFiber serves the scenarios json, create and list with fiber and sonic.
// It is no http.Handler, so it is measured only over loopback.
func ServeFiber(l net.Listener) error {
	app := fiber.New(fiber.Config{
		JSONEncoder: sonic.Marshal,
		JSONDecoder: sonic.Unmarshal,
		ErrorHandler: func(c fiber.Ctx, err error) error {
			p := problemFor(err)
			return c.Status(p.Status).JSON(p)
		},
	})
	app.Use(recover.New())
	app.Get("/json", func(c fiber.Ctx) error { return c.JSON(Message{hello}) })
	app.Get("/users", func(c fiber.Ctx) error { return c.JSON(users) })
	app.Post("/users", fiberCreate)
	return app.Listener(l, fiber.ListenConfig{DisableStartupMessage: true})
}

func fiberCreate(c fiber.Ctx) error {
	var in NewUser
	if err := c.Bind().JSON(&in); err != nil {
		return err
	}
	if err := validate.Struct(&in); err != nil {
		return err
	}
	return c.Status(http.StatusCreated).JSON(createUser(in))
}
