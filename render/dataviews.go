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
// [Negotiating] it shows all the data of every page, so give those pages only
// data that their users may read.
func JSON() web.View { return converted{media: mediatype.JSON} }

// XML is [JSON] for application/xml.
func XML() web.View { return converted{media: mediatype.Type{Main: "application", Sub: "xml"}} }

// converted is a view that uses the application's message converters.
type converted struct {
	media mediatype.Type
	// byDefault marks a default view, which is offered for every page, also
	// for those whose data has no such form.
	byDefault bool
}

func (v converted) ContentType() string { return v.media.String() }

func (v converted) Render(w io.Writer, x *web.Exchange, data any) error {
	if reflectx.IsNil(data) {
		return fmt.Errorf("mvc: the view for %s has no data", v.media)
	}
	write, err := frame.Of(x).App.Renderer.Writer(reflect.TypeOf(data), v.media)
	switch {
	case err == nil:
		return write(w, data)
	case v.byDefault:
		return fmt.Errorf("%w: %w", plan.NotAcceptable(nil), err)
	default:
		return err
	}
}
