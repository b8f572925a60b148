// Command gin is the example hello in gin, on a free port whose URL it prints.
package main

import (
	"fmt"
	"log"
	"net"
	"net/http"

	"github.com/gin-gonic/gin"
)

type options struct {
	Times int `form:"times,default=1" binding:"min=1,max=10"`
}

type greeting struct {
	Text  string `json:"text"`
	Times int    `json:"times"`
}

func greet(c *gin.Context) {
	var o options
	if err := c.ShouldBindQuery(&o); err != nil {
		c.JSON(http.StatusUnprocessableEntity, gin.H{"error": err.Error()})
		return
	}
	c.JSON(http.StatusOK, greeting{Text: "Hello, " + c.Param("name") + "!", Times: o.Times})
}

func main() {
	gin.SetMode(gin.ReleaseMode)
	r := gin.New()
	r.Use(gin.Recovery())
	r.GET("/hello/:name", greet)
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s\n", l.Addr())
	log.Fatal(r.RunListener(l))
}
