package xmlcodec_test

import (
	"encoding/xml"
	"errors"
	"testing"

	"github.com/mvc/mvc/internal/test/apptest"
)

type parcel struct {
	Tags []string `xml:"tags>tag"`
	Zip  string   `xml:"ship>to>zip"`
	Box  struct {
		Unit  string `xml:"unit,attr"`
		Width int    `xml:"width"`
	} `xml:"box"`
}

func TestTextWhereElementsBelong(t *testing.T) {
	e := apptest.Watch(t, apptest.Serve(t, &echoes[parcel]{}), new(parcel))
	for document, want := range map[string]string{
		`<p><tags>a,b</tags></p>`:                        "400 body tags type",
		`<p><ship><to>90210</to></ship></p>`:             "400 body ship.to type",
		`<p><tags xmlns="urn:p">a,b</tags></p>`:          "400 body tags type",
		`<p><box>5</box></p>`:                            "400 body box type",
		`<p><box xmlns="urn:p">5</box></p>`:              "400 body box type",
		`<p><box xsi:nil="false">5</box></p>`:            "400 body box type",
		`<p xmlns="urn:p"><![CDATA[<tags></tags>]]></p>`: "400 body  type",

		"<p><tags>\n</tags></p>":                "200",
		`<p><tags>new: <tag>a</tag></tags></p>`: "200",
		`<p><box unit="cm">5</box></p>`:         "200",
	} {
		e.Refuses(apptest.XML(document).To("/"), want)
	}
}

func TestInnerXMLTakesTheTextOfAWrapper(t *testing.T) {
	type kept struct {
		Tags []string `xml:"tags>tag"`
		All  string   `xml:",innerxml"`
	}
	postXML[kept](t, `<k><tags>a,b</tags></k>`).WantStatus(200).WantBodyContains("<tags>a,b</tags>")
}

// picky refuses every element.
type picky string

func (*picky) UnmarshalXML(*xml.Decoder, xml.StartElement) error { return errors.New("no") }

func TestDeclarationsLeaveAnElementBlank(t *testing.T) {
	type holder struct {
		Value picky `xml:"value"`
	}
	e := apptest.Watch(t, apptest.Serve(t, &echoes[holder]{}), new(holder))
	for element, want := range map[string]string{
		`<value/>`:                "200",
		`<value xmlns="urn:h"/>`:  "200",
		`<value ` + null + `/>`:   "200",
		`<value unit="cm"/>`:      "400 body value type",
		`<value xsi:type="odd"/>`: "400 body value type",
	} {
		e.Refuses(apptest.XML(`<h>`+element+`</h>`).To("/"), want)
	}
}
