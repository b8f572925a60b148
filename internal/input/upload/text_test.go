package upload_test

import (
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type (
	caption struct {
		Text string `json:"text"`
	}
	captioned struct {
		Note  string  `form:"note"`
		Front caption `form:"front"`
		Rear  caption `form:"rear"`
	}
)

const asJSON = "\r\nContent-Type: application/json"

func TestAJSONPartIsUTF8InAFormOfAnotherCharset(t *testing.T) {
	e := apptest.Taking[captioned](t)
	sent := body(apptest.Part("name=note", "caf\xe9"),
		apptest.Part("name=front"+asJSON, `{"text":"café"}`),
		apptest.Part("name=rear"+asJSON, "{\"text\":\"caf\xe9\"}"))
	e.Binds(apptest.Post(formType+"; charset=ISO-8859-1", sent), captioned{"café", caption{"café"}, caption{"café"}})
}

func TestAPartInUTF16FollowsItsByteOrderMark(t *testing.T) {
	e := apptest.Taking[captioned](t)
	for _, text := range []string{"\xfe\xff\x00h\x00i", "\xff\xfeh\x00i\x00", "\x00h\x00i", "h\x00i\x00"} {
		sent := body(apptest.Part("name=note\r\nContent-Type: text/plain; charset=UTF-16", text))
		e.Binds(apptest.Post(formType, sent), captioned{Note: "hi"})
	}
}

func TestJSONPartsShareOneLimitInAnyOrder(t *testing.T) {
	e := apptest.Mount(t, mvc.Config{MaxBodyBytes: 100}, "/x", &apptest.Takes[captioned]{})
	for _, names := range [][2]string{{"front", "rear"}, {"rear", "front"}} {
		send := func(size int) apptest.Request {
			text := `{"text":"` + strings.Repeat("x", size-len(`{"text":""}`)) + `"}`
			return apptest.Post(formType, body(apptest.Part("name="+names[0]+"; filename=blob"+asJSON, text), apptest.Part("name="+names[1]+asJSON, text)))
		}
		e.Responds(send(50), "204")
		e.Responds(send(51), "413 rear:size")
	}
}
