package main

import (
	"slices"
	"strings"
)

// act is a request or two, and the check of their responses. None makes the
// database grow, so the soak's last request costs what its first did.
type act func(*visitor) error

func times(n int, a act) []act { return slices.Repeat([]act{a}, n) }

// ordinaryActs keep their connection. Writes are few, as each waits for the disk.
var ordinaryActs = slices.Concat(
	times(200, (*visitor).showAccount),
	times(120, func(v *visitor) error {
		return v.want("GET /api/profiles/"+v.name, "", "", 200, member("bio", v.bio))
	}),
	times(60, func(v *visitor) error {
		return v.want("GET "+v.article(), v.signed(), "", 200, member("body", v.text), member("bio", v.bio), `"favorited":false`)
	}),
	times(15, func(v *visitor) error {
		return v.want("GET /api/articles?limit=5&author="+v.name, "", "", 200, member("slug", v.slug), `"articlesCount":1}`)
	}),
	times(5, func(v *visitor) error {
		return v.want("GET /api/articles/feed", v.signed(), "", 200, `{"articles":[],`)
	}),
	times(20, func(v *visitor) error { return v.want("GET "+v.article()+"/comments", "", "", 200, `{"comments":[]}`) }),
	times(5, func(v *visitor) error { return v.want("GET /api/tags", "", "", 200, `{"tags":["notes"]}`) }),
	times(20, func(v *visitor) error {
		return v.want("POST /api/users/login", "", v.registration(), 200, member("bio", v.bio))
	}),
	times(40, func(v *visitor) error {
		return v.want("OPTIONS /api/user", "Origin: https://example.com\r\nAccess-Control-Request-Method: PUT\r\n", "", 204)
	}),
	times(4, (*visitor).changeBio),
	times(2, (*visitor).changeText),
	times(1, (*visitor).commentAndWithdraw),
	times(1, (*visitor).favourAndRepent),

	times(50, func(v *visitor) error { return v.want("GET /api/user", "", "", 401, `"token":["is missing"]`) }),
	times(40, func(v *visitor) error {
		return v.want("GET /api/user", "Authorization: Token x"+v.token+"\r\n", "", 401, `"token":["is invalid"]`)
	}),
	times(10, func(v *visitor) error {
		return v.want("POST /api/users/login", "", strings.Replace(v.registration(), secret, v.mark(), 1), 401, `"credentials"`)
	}),
	times(2, func(v *visitor) error {
		other := v.crowd.visitors[0]
		if other == v {
			other = v.crowd.visitors[1]
		}
		return v.want("DELETE "+other.article(), v.signed(), "", 403, `"forbidden"`)
	}),
	times(2, func(v *visitor) error {
		return v.want("POST /api/users", "", v.registration(), 409, "has already been taken")
	}),
	times(30, func(v *visitor) error {
		return v.want("GET /api/profiles/"+v.mark(), "", "", 404, `"profile":["not found"]`)
	}),
	times(50, func(v *visitor) error { return v.want("GET /"+v.mark(), "", "", 404, `"request":["not found"]`) }),
	times(40, func(v *visitor) error { return v.want("PATCH /api/tags", "", "", 405, `"request"`) }),
	times(30, func(v *visitor) error {
		return v.want("GET /api/tags", "Accept: image/"+v.mark()+"\r\n", "", 406, "application/json")
	}),
	times(30, func(v *visitor) error {
		return v.want("POST /api/users", "Content-Type: text/"+v.mark()+"\r\n", v.registration(), 415, "Content-Type")
	}),
	times(70, func(v *visitor) error {
		return v.want("POST /api/users", "", strings.Replace(v.registration(), "@", "", 1), 422, `{"errors":{"email":["is invalid"]}}`)
	}),
	times(50, func(v *visitor) error {
		whole := v.registration()
		return v.want("POST /api/users", "", whole[:1+v.random.IntN(len(whole)-1)], 400, "JSON")
	}),
	times(10, func(v *visitor) error { return v.want("POST /api/users", "", strings.Repeat("[", 1000), 400, "200") }),
	times(40, func(v *visitor) error {
		return v.want("GET /api/articles?limit="+v.mark(), "", "", 400, `{"errors":{"limit":`)
	}),
	times(40, func(v *visitor) error {
		path := "/api/../" + v.mark()
		return v.want("GET "+path, "", "", 400, member("instance", path))
	}),
)

// allActs has those too that end their connection. They are few, as each uses up a port for a minute.
var allActs = slices.Concat(ordinaryActs, []act{
	func(v *visitor) error {
		_, err := v.exchange(head("POST /api/users", "Expect: 100-continue\r\n", 2<<20), 413, "1048576")
		return err
	},
	func(v *visitor) error {
		_, err := v.exchange("not HTTP\r\n\r\n", 400)
		return err
	},
	func(v *visitor) error {
		defer v.hangUp()
		return v.write(head("PUT /api/user", v.signed(), 100) + `{"user":{"bio":"half"}}`)
	},
	func(v *visitor) error {
		defer v.hangUp()
		return v.write(head("GET /api/articles", v.signed(), 0))
	},
})

func (v *visitor) showAccount() error {
	return v.want("GET /api/user", v.signed(), "", 200, member("token", v.token), member("bio", v.bio))
}

func (v *visitor) changeBio() error {
	bio := v.mark()
	err := v.want("PUT /api/user", v.signed(), `{"user":{`+member("bio", bio)+`}}`, 200, member("bio", bio))
	if err == nil {
		v.bio = bio
	}
	return err
}

func (v *visitor) changeText() error {
	v.text = v.mark()
	return v.want("PUT "+v.article(), v.signed(), `{"article":{`+member("body", v.text)+`}}`, 200, member("body", v.text))
}

func (v *visitor) commentAndWithdraw() error {
	body := member("body", v.mark())
	response, err := v.ask("POST "+v.article()+"/comments", v.signed(), `{"comment":{`+body+`}}`, 201, body)
	if err != nil {
		return err
	}
	return v.want("DELETE "+v.article()+"/comments/"+valueOf(response, "id"), v.signed(), "", 204)
}

func (v *visitor) favourAndRepent() error {
	if err := v.want("POST "+v.article()+"/favorite", v.signed(), "", 200, `"favoritesCount":1`); err != nil {
		return err
	}
	return v.want("DELETE "+v.article()+"/favorite", v.signed(), "", 200, `"favoritesCount":0`)
}
