package mvc_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
)

func TestServeDropsAStalledBodyThatNoHandlerSees(t *testing.T) {
	for head, status := range map[string]int{
		"OPTIONS * HTTP/1.1\r\n":           200,
		"POST / HTTP/1.1\r\nExpect: x\r\n": 417,
	} {
		serveVirtually(t, servedOK, func(s *served) {
			s.send(head + "Host: a\r\nContent-Length: 10\r\n\r\n")
			_ = s.conn.SetDeadline(time.Now().Add(time.Hour))
			s.wantResponse(status, "")
			s.wantClosedAfter(30 * time.Second)
		})
	}
}

func TestServeDropsAStalledReaderOfTheServersOwnResponses(t *testing.T) {
	for _, request := range []string{
		"OPTIONS * HTTP/1.1\r\nHost: a\r\n\r\n",
		"GET / HTTP/1.1\r\nHost: a\r\nExpect: x\r\n\r\n",
		"GET / HTTP/1.1\r\n\r\n",
		"POST /bound HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Type: application/json\r\nContent-Length: 2\r\n\r\n",
	} {
		serveVirtually(t, servedOK, func(s *served) {
			s.send(request)
			time.Sleep(61 * time.Second)
			_ = s.conn.SetDeadline(time.Now().Add(time.Hour))
			if n, err := io.Copy(io.Discard, s.in); n > 0 || err != nil {
				s.Errorf("%q: the client still got %d bytes (%v)", request, n, err)
			}
		})
	}
}

func servedRefusal(*mvc.Exchange) (any, error) {
	return nil, &mvc.Problem{Status: http.StatusForbidden}
}

// sendUntilClosed sends a piece after each pause, and returns how many the server took.
func (s *served) sendUntilClosed(piece string, pause time.Duration) int {
	data := []byte(piece)
	for taken := 0; ; taken++ {
		time.Sleep(pause)
		if _, err := s.conn.Write(data); err != nil {
			return taken
		}
	}
}

func TestServeRespondsBeforeItDropsTheRestOfABody(t *testing.T) {
	serveVirtually(t, servedRefusal, func(s *served) {
		s.send(servedPost("/", 1<<20))
		s.wantResponse(403, `{"title":"Forbidden"`)
		s.wantElapsed(0)
		s.wantClosedAfter(5 * time.Second)
	})
}

func TestServeDropsTheRestOfABodyForAMinute(t *testing.T) {
	serveVirtually(t, servedRefusal, func(s *served) {
		s.send(servedPost("/", 1<<20))
		s.wantResponse(403, "")
		s.sendUntilClosed("a", time.Second)
		s.wantElapsed(time.Minute)
	})
}

func TestServeDropsSoMuchOfABodyAndNoMore(t *testing.T) {
	const limit = 256
	serveVirtually(t, servedRefusal, func(s *served) {
		s.send(servedChunked)
		taken := make(chan int)
		go func() { taken <- s.sendUntilClosed("100000\r\n"+strings.Repeat("a", 1<<20)+"\r\n", 0) }()
		s.wantResponse(403, "")
		if got := <-taken; got != limit {
			s.Errorf("the server took %d MiB, want %d", got, limit)
		}
	})
	serveVirtually(t, servedRefusal, func(s *served) {
		s.send(servedPost("/", limit<<20+1))
		s.wantResponse(403, "")
		s.wantClosedAfter(0)
	})
}

const servedChunked = "POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n"

func TestServeKeepsTheConnectionAfterASmallChunkedBodyThatWasNotRead(t *testing.T) {
	noContent := func(x *mvc.Exchange) (any, error) {
		x.Response().WriteHeader(http.StatusNoContent)
		return nil, nil
	}
	for status, handler := range map[int]func(*mvc.Exchange) (any, error){403: servedRefusal, 204: noContent} {
		serveVirtually(t, handler, func(s *served) {
			for _, chunks := range []string{"", "1\r\na\r\n", ""} {
				s.send(servedChunked + chunks + "0\r\n\r\n")
				s.wantResponse(status, "")
				time.Sleep(time.Minute) // longer than a read may take
			}
		})
	}
}

func TestServeClosesAfterAChunkedBodyThatStalls(t *testing.T) {
	serveVirtually(t, servedRefusal, func(s *served) {
		s.send(servedChunked + "1\r\na\r\n")
		_ = s.conn.SetDeadline(time.Now().Add(time.Hour))
		s.wantResponse(403, "")
		s.wantClosedAfter(30 * time.Second)
	})
}

func TestAFullDuplexResponseDoesNotWaitForAChunkedBody(t *testing.T) {
	handler := func(x *mvc.Exchange) (any, error) {
		return "early", http.NewResponseController(x.Response()).EnableFullDuplex()
	}
	serveVirtually(t, handler, func(s *served) {
		s.send(servedChunked)
		s.wantResponse(200, "")
		s.wantElapsed(0)
	})
}

func TestServeDoesNotAskForABodyInOrderToDropIt(t *testing.T) {
	serveVirtually(t, servedRefusal, func(s *served) {
		s.send("POST / HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 1000000\r\n\r\n")
		s.wantResponse(403, "")
		s.wantClosedAfter(0)
	})
}

func TestAnEarlyResponseIsWhatTheHandlerWrote(t *testing.T) {
	for _, size := range []int{0, 10, 1 << 20} {
		handler := func(x *mvc.Exchange) (any, error) {
			w := x.Response()
			w.WriteHeader(http.StatusConflict)
			w.WriteHeader(http.StatusTeapot)
			w.Header().Set("Late", "yes")
			_, err := fmt.Fprint(w, strings.Repeat("a", size))
			return nil, err
		}
		serveVirtually(t, handler, func(s *served) {
			s.send(servedPost("/", 1<<20))
			res, err := http.ReadResponse(s.in, nil)
			if err != nil {
				s.Fatal(err)
			}
			defer res.Body.Close() //nolint:errcheck // it has been read
			body, err := io.ReadAll(res.Body)
			if err != nil || res.StatusCode != http.StatusConflict || len(body) != size || res.Header.Get("Late") != "" {
				s.Errorf("%d bytes: got %d with %d bytes and %v (%v)", size, res.StatusCode, len(body), res.Header, err)
			}
		})
	}
}

func TestServeKeepsTheConnectionAfterALargeBodyThatWasRead(t *testing.T) {
	const size = 1 << 20
	handler := func(x *mvc.Exchange) (any, error) {
		time.Sleep(time.Hour)
		return io.CopyN(io.Discard, x.Request().Body, size)
	}
	serveVirtually(t, handler, func(s *served) {
		for _, unread := range []int{0, 10, 0} {
			s.send(servedPost("/", size+unread) + strings.Repeat("a", size+unread))
			s.wantResponse(200, fmt.Sprint(size))
		}
	})
}
