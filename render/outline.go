package render

import "github.com/mvc/mvc/internal/plan"

// formats describes the offers.
func (m *menu) formats() []plan.Format {
	list := make([]plan.Format, len(m.offers))
	for i, o := range m.offers {
		list[i].Media = o.media
		switch {
		case o.stream != nil && o.stream.events:
			list[i].Encoding = plan.AsEvents
		case o.stream != nil && !o.media.IsJSON():
			list[i].Encoding = plan.AsLines
		case o.stream == nil && o.write == nil: // sent as it is
		case o.media.IsJSON():
			list[i].Encoding = plan.AsJSON
		case o.media.IsXML():
			list[i].Encoding = plan.AsXML
		}
	}
	return list
}
