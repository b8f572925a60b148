package main

import "testing"

func TestComments(t *testing.T) {
	s := newSite(t)
	ada, bob := register(s.Client, "ada"), register(s.Client, "bob")
	article := publish(ada, "On Tea")
	comments := article + "/comments"
	s.Get(comments).WantStatus(200).WantJSON(`{"comments": []}`)

	res := bob.Post(comments, wrapped("comment", object{"body": "First"})).WantStatus(201)
	created := inside(res, "comment")["createdAt"]
	timestamp(t, created)
	first := object{"id": 1, "body": "First", "createdAt": created, "updatedAt": created, "author": profile("bob", false)}
	res.WantJSON(object{"comment": first})

	second := comment(ada, article, "Second")
	ada.Post("/api/profiles/bob/follow").WantStatus(200)
	ada.Get(comments).WantJSONAt("comments[0].body", "Second").WantJSONAt("comments[1].author", profile("bob", true))

	ada.Delete(second).WantStatus(204).WantBody("")
	ada.Delete(second).WantStatus(404).WantJSON(failure("comment", "not found"))
	bob.Post(comments, wrapped("comment", object{"body": ""})).WantStatus(422).WantJSON(failure("body", "can't be blank"))
	s.Get(comments).WantStatus(200).WantJSON(object{"comments": []object{first}})
}
