// Command stdlib is the example hello in net/http, on a free port whose URL it prints.
package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"net"
	"net/http"
	"strconv"
	"time"
)

type greeting struct {
	Text  string `json:"text"`
	Times int    `json:"times"`
}

func greet(w http.ResponseWriter, r *http.Request) {
	times, err := strconv.Atoi(cmp.Or(r.URL.Query().Get("times"), "1"))
	if err != nil || times < 1 || times > 10 {
		http.Error(w, "times must be from 1 to 10", http.StatusUnprocessableEntity)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(greeting{Text: "Hello, " + r.PathValue("name") + "!", Times: times})
}

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /hello/{name}", greet)
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s\n", l.Addr())
	log.Fatal((&http.Server{Handler: mux, ReadHeaderTimeout: 10 * time.Second}).Serve(l))
}
