package render

import (
	"github.com/mvc/mvc/internal/codec/jsonscalar"
	"github.com/mvc/mvc/web"
)

// appendProblem appends what p.MarshalJSON returns for a problem that has a
// status and no extensions, without its reflection.
func appendProblem(text []byte, p *web.Problem) []byte {
	text = append(text, '{')
	text = appendMember(text, `"type":`, p.Type)
	text = appendMember(text, `"title":`, p.Title)
	text = append(jsonscalar.AppendInt(append(text, `"status":`...), int64(p.Status)), ',')
	text = appendMember(text, `"detail":`, p.Detail)
	text = appendMember(text, `"instance":`, p.Instance)
	if len(p.Errors) > 0 {
		text = append(text, `"errors":[`...)
		for i := range p.Errors {
			e := &p.Errors[i]
			text = appendMember(append(text, '{'), `"in":`, e.In)
			text = append(jsonscalar.AppendString(append(text, `"field":`...), e.Field), ',')
			text = appendMember(text, `"code":`, e.Code)
			text = appendMember(text, `"param":`, e.Param)
			text = appendMember(text, `"message":`, e.Message)
			text = append(text[:len(text)-1], "},"...)
		}
		text = append(text[:len(text)-1], "],"...)
	}
	return append(text[:len(text)-1], '}')
}

// appendMember appends a member and a comma, unless its value is empty.
func appendMember(text []byte, name, value string) []byte {
	if value == "" {
		return text
	}
	return append(jsonscalar.AppendString(append(text, name...), value), ',')
}
