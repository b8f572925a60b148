package render

import (
	"fmt"
	"io"
	"reflect"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// JSON returns a view that writes its data as a JSON body. As a default view of
// [Negotiating] it shows all the data of every page, and the whole model where that
// is the dot. So give those pages only data that their users may read.
func JSON() web.View { return dataView{media: mediatype.JSON} }

// XML is [JSON] for application/xml.
func XML() web.View { return dataView{media: mediatype.Type{Main: "application", Sub: "xml"}} }

// dataView is a view that uses the application's message converters.
type dataView struct {
	media mediatype.Type
	// byDefault marks a default view of Negotiating. It is offered for every page,
	// so data that cannot be written as media is a 406, not the server's error.
	byDefault bool
}

func (v dataView) ContentType() string { return v.media.String() }

func (v dataView) Render(w io.Writer, x *web.Exchange, data any) error {
	if reflectx.IsNil(data) {
		return fmt.Errorf("mvc: the view for %s has no data", v.media)
	}
	f := frame.Of(x)
	data = asDeclared(f, data)
	write, err := f.App.Renderer.Writer(reflect.TypeOf(data), v.media)
	switch {
	case err == nil:
		return write(w, data)
	case v.byDefault:
		return fmt.Errorf("%w: %w", plan.NotAcceptable(nil), err)
	default:
		return err
	}
}
