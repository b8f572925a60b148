package conformance_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/mvc/mvc"
)

type note struct {
	Text string `json:"text" xml:"text"`
}

func TestNoBytesAreNoBodyWhateverTheHeadersSay(t *testing.T) {
	optional, optionalXML, required := taking[mvc.Body[*note]](t), takingXML[*note](t), taking[mvc.Body[note]](t)
	for _, contentType := range []string{"", jsonType, xmlType, formType, "text/plain", "nonsense"} {
		for _, r := range []request{post(contentType, ""), post(contentType, "", chunked)} {
			optional.binds(r, mvc.Body[*note]{})
			required.answers(r, "400 :required")
			taking[inForm[int]](t).binds(r, inForm[int]{})
		}
	}
	optionalXML.binds(post("", "", chunked), mvc.Body[*note]{})
	optionalXML.binds(post(jsonType, ""), mvc.Body[*note]{})
	taking[inForm[int]](t).binds(post(partsType, ""), inForm[int]{})
	taking[inForm[int]](t).binds(post(partsType, "", chunked), inForm[int]{})
	taking[inForm[int]](t).binds(post(partsType, lastPart), inForm[int]{})
}

type reports struct {
	mvc.RestController
	keeper[mvc.Body[note]]

	_ mvc.Post `handler:"Take" consumes:"application/csp-report text/plain"`
}

func TestJSONUnderOtherNames(t *testing.T) {
	const text = `{"text":"a"}`
	want, e := body(note{"a"}), taking[mvc.Body[note]](t)
	for _, contentType := range []string{"application/merge-patch+json", "application/vnd.api+json; ext=bulk", "Application/JSON;Charset=UTF-8", `application/json; charset="utf8"`, "application/json;"} {
		e.binds(post(contentType, text), want)
	}
	e.fails(post("application/csp-report", text), 415, jsonType)
	declared := mount(t, mvc.Config{}, "/x", &reports{})
	declared.binds(post("application/csp-report", text), want)
	declared.binds(post("text/plain;charset=UTF-8", text), want) // navigator.sendBeacon
	takingXML[note](t).binds(post("application/atom+xml", "<r><text>a</text></r>"), want)
}

func wide(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestBodiesAsEditorsSaveThem(t *testing.T) {
	want := body(note{"café"})
	for contentType, c := range map[string]struct {
		endpoint[mvc.Body[note]]
		text string
	}{
		jsonType: {taking[mvc.Body[note]](t), "{\n\t\"text\": \"café\"\n}\n"},
		xmlType:  {takingXML[note](t), "<?xml version=\"1.0\"?>\n<r>\n\t<text>café</text>\n</r>\n"},
	} {
		latin1 := strings.ReplaceAll(c.text, "é", "\xe9")
		for _, saved := range []string{
			bom + c.text, strings.ReplaceAll(c.text, "\n", "\r\n"), strings.ReplaceAll(c.text, "\n", "\r"), c.text + "\n\n ",
			wide(binary.LittleEndian, bom+c.text), wide(binary.BigEndian, bom+c.text),
		} {
			c.binds(post(contentType, saved), want)
		}
		c.binds(post(contentType+"; charset=iso-8859-1", latin1), want)
		c.binds(post(contentType+"; charset=iso-8859-1", bom+c.text), want)
		c.binds(post(contentType+"; charset=utf-16le", wide(binary.LittleEndian, c.text)), want)
		c.fails(post(contentType, latin1), 400, "UTF-8")
		c.fails(post(contentType, wide(binary.LittleEndian, c.text)), 400, "UTF-16")
		c.answers(post(contentType, bom+bom+c.text), "400")
	}
	taking[inForm[int]](t).binds(form(bom+"v=7\r\n"), inForm[int]{7})
	taking[inForm[int]](t).fails(form(wide(binary.LittleEndian, bom+"v=7")), 400, "UTF-16")
	taking[inForm[int]](t).binds(post(partsType, bom+part("name=v", "7")+lastPart), inForm[int]{7})
	taking[inForm[int]](t).binds(post(partsType, strings.ReplaceAll(part("name=v", "7")+lastPart, "\r", "")), inForm[int]{7})
	taking[inForm[int]](t).fails(post(partsType, " "+part("name=v", "7")+lastPart), 400, "boundary")
}

func TestABodyIsOneWholeDocument(t *testing.T) {
	j, x := taking[mvc.Body[note]](t), takingXML[note](t)
	for _, rest := range []string{"junk", " x", "{}", "\n{}", "\x00", "\x00junk", ",", "]", "<r/>"} {
		j.answers(jsonBody(`{"text":"a"}`+rest), "400")
		x.answers(xmlBody(`<r><text>a</text></r>`+rest), "400")
	}
	const wholeJSON, wholeXML = `{"text":"a"}`, `<r><text>a</text></r>`
	for n := 1; n < len(wholeJSON); n++ {
		j.answers(jsonBody(wholeJSON[:n]), "400")
	}
	for n := 1; n < len(wholeXML); n++ {
		x.answers(xmlBody(wholeXML[:n]), "400")
	}
	e, wholeParts := taking[inForm[int]](t), part("name=v", "17")+"--B--"
	for n := 1; n < len(wholeParts); n++ {
		e.answers(post(partsType, wholeParts[:n]), "400")
	}
}

func TestMarkupInAnXMLTextIsNotDropped(t *testing.T) {
	e := takingXML[note](t)
	e.answers(xmlBody("<r><text>a <b>bold</b> word</text></r>"), "400 text:type")
	e.binds(xmlBody("<r><text>a <![CDATA[<b>]]><!-- c -->&lt;</text></r>"), body(note{"a <b><"}))
}

func TestPatchTellsAbsentFromNull(t *testing.T) {
	type patch = inBody[mvc.Optional[string]]
	j, x := taking[mvc.Body[patch]](t), takingXML[patch](t)
	j.binds(jsonBody(`{}`), body(patch{}))
	j.binds(jsonBody(`{"v":null}`), body(patch{mvc.Null[string]()}))
	j.binds(jsonBody(`{"v":""}`), body(patch{mvc.Some("")}))
	x.binds(xmlBody(`<r/>`), body(patch{}))
	x.binds(xmlBody(`<r xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><v xsi:nil="true"/></r>`), body(patch{mvc.Null[string]()}))
	x.binds(xmlBody(`<r><v/></r>`), body(patch{mvc.Some("")}))

	type deep = []inBody[mvc.Optional[[]int]]
	taking[mvc.Body[deep]](t).binds(jsonBody(`[{},{"v":null},{"v":[]}]`), body(deep{{}, {mvc.Null[[]int]()}, {mvc.Some([]int{})}}))
}

type Contact struct {
	Phone string `json:"phone_no" xml:"phone-no" validate:"required"`
}

func TestErrorsUseTheClientsNames(t *testing.T) {
	type address struct {
		Zip string `json:"zip_code" xml:"zip-code,attr" validate:"required"`
		No  int    `json:"house_no" xml:"house-no"`
	}
	type customer struct {
		Contact
		Homes []address `json:"homes" xml:"home"`
	}
	j, x := taking[mvc.Body[customer]](t), takingXML[customer](t)
	j.answers(jsonBody(`{"homes":[{"zip_code":"1"},{}]}`), "422 phone_no:required homes[1].zip_code:required")
	j.answers(jsonBody(`{"phone_no":"1","homes":[{"zip_code":"1","house_no":"x"}]}`), "400 homes[0].house_no:type")
	x.answers(xmlBody(`<r><home zip-code="1"/><home/></r>`), "422 phone-no:required home[1].zip-code:required")
	taking[mvc.Body[map[string]address]](t).answers(jsonBody(`{"k.1":{}}`), "422 [k.1].zip_code:required")
}
