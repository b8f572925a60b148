package conformance_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type note struct {
	Text string `json:"text" xml:"text"`
}

func TestNoBytesAreNoBodyWhateverTheHeadersSay(t *testing.T) {
	optional, optionalXML, required := apptest.Taking[mvc.Body[*note]](t), takingXML[*note](t), apptest.Taking[mvc.Body[note]](t)
	for _, contentType := range []string{"", apptest.JSONType, apptest.XMLType, apptest.FormType, "text/plain", "nonsense"} {
		for _, r := range []apptest.Request{apptest.Post(contentType, ""), apptest.Post(contentType, "", apptest.Chunked)} {
			optional.Binds(r, mvc.Body[*note]{})
			optionalXML.Binds(r, mvc.Body[*note]{})
			required.Responds(r, "400 :required")
			apptest.Taking[inForm[int]](t).Binds(r, inForm[int]{})
		}
	}
	optionalXML.Fails(apptest.Post(apptest.JSONType, "1", apptest.Chunked), 415, "application/xml")
	apptest.Taking[inForm[int]](t).Binds(apptest.Post(apptest.PartsType, ""), inForm[int]{})
	apptest.Taking[inForm[int]](t).Binds(apptest.Post(apptest.PartsType, "", apptest.Chunked), inForm[int]{})
	apptest.Taking[inForm[int]](t).Binds(apptest.Post(apptest.PartsType, apptest.LastPart), inForm[int]{})
}

type reports struct {
	mvc.RestController
	apptest.Keeper[mvc.Body[note]]

	_ mvc.Post `handler:"Take" consumes:"application/csp-report text/plain"`
}

func TestJSONUnderOtherNames(t *testing.T) {
	const text = `{"text":"a"}`
	want, e := body(note{"a"}), apptest.Taking[mvc.Body[note]](t)
	for _, contentType := range []string{"application/merge-patch+json", "application/vnd.api+json; ext=bulk", "Application/JSON;Charset=UTF-8", `application/json; charset="utf8"`, "application/json;"} {
		e.Binds(apptest.Post(contentType, text), want)
	}
	e.Fails(apptest.Post("application/csp-report", text), 415, apptest.JSONType)
	declared := apptest.Mount(t, mvc.Config{}, "/x", &reports{})
	declared.Binds(apptest.Post("application/csp-report", text), want)
	declared.Binds(apptest.Post("text/plain;charset=UTF-8", text), want) // navigator.sendBeacon
	takingXML[note](t).Binds(apptest.Post("application/atom+xml", "<r><text>a</text></r>"), want)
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
		apptest.Endpoint[mvc.Body[note]]
		text string
	}{
		apptest.JSONType: {apptest.Taking[mvc.Body[note]](t), "{\n\t\"text\": \"café\"\n}\n"},
		apptest.XMLType:  {takingXML[note](t), "<?xml version=\"1.0\"?>\n<r>\n\t<text>café</text>\n</r>\n"},
	} {
		latin1 := strings.ReplaceAll(c.text, "é", "\xe9")
		for _, saved := range []string{
			bom + c.text, strings.ReplaceAll(c.text, "\n", "\r\n"), strings.ReplaceAll(c.text, "\n", "\r"), c.text + "\n\n ",
			wide(binary.LittleEndian, bom+c.text), wide(binary.BigEndian, bom+c.text),
		} {
			c.Binds(apptest.Post(contentType, saved), want)
		}
		c.Binds(apptest.Post(contentType+"; charset=iso-8859-1", latin1), want)
		c.Binds(apptest.Post(contentType+"; charset=iso-8859-1", bom+c.text), want)
		c.Binds(apptest.Post(contentType+"; charset=utf-16le", wide(binary.LittleEndian, c.text)), want)
		c.Fails(apptest.Post(contentType, latin1), 400, "UTF-8")
		c.Fails(apptest.Post(contentType, wide(binary.LittleEndian, c.text)), 400, "UTF-16")
		c.Responds(apptest.Post(contentType, bom+bom+c.text), "400")
	}
	apptest.Taking[inForm[int]](t).Binds(apptest.Form(bom+"v=7\r\n"), inForm[int]{7})
	apptest.Taking[inForm[int]](t).Fails(apptest.Form(wide(binary.LittleEndian, bom+"v=7")), 400, "UTF-16")
	apptest.Taking[inForm[int]](t).Binds(apptest.Post(apptest.PartsType, bom+apptest.Part("name=v", "7")+apptest.LastPart), inForm[int]{7})
	apptest.Taking[inForm[int]](t).Binds(apptest.Post(apptest.PartsType, strings.ReplaceAll(apptest.Part("name=v", "7")+apptest.LastPart, "\r", "")), inForm[int]{7})
	apptest.Taking[inForm[int]](t).Fails(apptest.Post(apptest.PartsType, " "+apptest.Part("name=v", "7")+apptest.LastPart), 400, "boundary")
}

func TestABodyIsOneWholeDocument(t *testing.T) {
	j, x := apptest.Taking[mvc.Body[note]](t), takingXML[note](t)
	for _, rest := range []string{"junk", " x", "{}", "\n{}", "\x00", "\x00junk", ",", "]", "<r/>"} {
		j.Responds(apptest.JSON(`{"text":"a"}`+rest), "400")
		x.Responds(apptest.XML(`<r><text>a</text></r>`+rest), "400")
	}
	const wholeJSON, wholeXML = `{"text":"a"}`, `<r><text>a</text></r>`
	for n := 1; n < len(wholeJSON); n++ {
		j.Responds(apptest.JSON(wholeJSON[:n]), "400")
	}
	for n := 1; n < len(wholeXML); n++ {
		x.Responds(apptest.XML(wholeXML[:n]), "400")
	}
	e, wholeParts := apptest.Taking[inForm[int]](t), apptest.Part("name=v", "17")+"--B--"
	for n := 1; n < len(wholeParts); n++ {
		e.Responds(apptest.Post(apptest.PartsType, wholeParts[:n]), "400")
	}
}

func TestMarkupInAnXMLTextIsNotDropped(t *testing.T) {
	e := takingXML[note](t)
	e.Responds(apptest.XML("<r><text>a <b>bold</b> word</text></r>"), "400 text:type")
	e.Binds(apptest.XML("<r><text>a <![CDATA[<b>]]><!-- c -->&lt;</text></r>"), body(note{"a <b><"}))
}

func TestPatchTellsAbsentFromNull(t *testing.T) {
	type patch = inBody[mvc.Optional[string]]
	j, x := apptest.Taking[mvc.Body[patch]](t), takingXML[patch](t)
	j.Binds(apptest.JSON(`{}`), body(patch{}))
	j.Binds(apptest.JSON(`{"v":null}`), body(patch{mvc.Null[string]()}))
	j.Binds(apptest.JSON(`{"v":""}`), body(patch{mvc.Some("")}))
	x.Binds(apptest.XML(`<r/>`), body(patch{}))
	x.Binds(apptest.XML(`<r xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><v xsi:nil="true"/></r>`), body(patch{mvc.Null[string]()}))
	x.Binds(apptest.XML(`<r><v/></r>`), body(patch{mvc.Some("")}))

	type deep = []inBody[mvc.Optional[[]int]]
	apptest.Taking[mvc.Body[deep]](t).Binds(apptest.JSON(`[{},{"v":null},{"v":[]}]`), body(deep{{}, {mvc.Null[[]int]()}, {mvc.Some([]int{})}}))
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
	j, x := apptest.Taking[mvc.Body[customer]](t), takingXML[customer](t)
	j.Responds(apptest.JSON(`{"homes":[{"zip_code":"1"},{}]}`), "422 phone_no:required homes[1].zip_code:required")
	j.Responds(apptest.JSON(`{"phone_no":"1","homes":[{"zip_code":"1","house_no":"x"}]}`), "400 homes[0].house_no:type")
	x.Responds(apptest.XML(`<r><home zip-code="1"/><home/></r>`), "422 phone-no:required home[1].zip-code:required")
	apptest.Taking[mvc.Body[map[string]address]](t).Responds(apptest.JSON(`{"k.1":{}}`), "422 [k.1].zip_code:required")
}
