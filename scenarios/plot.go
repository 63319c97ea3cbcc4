package scenarios

import (
	"strings"

	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
)

func (s *Scenario) readPlot(section entry) error {
	if section.value.kind != mapNode {
		return textio.AtLine(section.line, "plot: %s is not a mapping; write one such as {x: pu.activity, "+
			"y: throughput}", textio.Quote(section.value.String()))
	}
	lists := map[string]*[]string{"y": &s.Plot.Y, "series": &s.Plot.Series, "panels": &s.Plot.Panels}
	switches := map[string]*bool{"log_x": &s.Plot.LogX, "log_y": &s.Plot.LogY}
	for _, e := range section.value.entries {
		var err error
		switch list, on := lists[e.name], switches[e.name]; {
		case e.name == "x":
			s.Plot.X, err = text(e)
			s.Plot.X = strings.ToLower(s.Plot.X)
		case e.name == "x_label":
			s.Plot.XLabel, err = text(e)
		case e.name == "y_label":
			s.Plot.YLabel, err = text(e)
		case e.name == "width" || e.name == "font_size":
			size, read := &s.Plot.Width, units.FigureWidth
			if e.name == "font_size" {
				size, read = &s.Plot.FontSize, units.FontSize
			}
			if *size, err = read(e.value.String()); err != nil {
				err = textio.AtLine(e.line, "plot.%s: %s %v", e.name, textio.Quote(e.value.String()), err)
			}
		case list != nil:
			*list = e.value.texts()
			for i, name := range *list {
				(*list)[i] = strings.ToLower(name)
			}
		case on != nil && (isWord(e.value, "true") || isWord(e.value, "false")):
			*on = isWord(e.value, "true")
		case on != nil:
			err = textio.AtLine(e.line, "plot.%s: %s is not known; write true or false", e.name,
				textio.Quote(e.value.String()))
		default:
			err = textio.AtLine(e.line, "unknown key %s; %s", textio.Quote("plot."+e.name),
				textio.Hint("plot."+e.name, strings.Fields("plot.x plot.y plot.series plot.panels plot.log_x "+
					"plot.log_y plot.x_label plot.y_label plot.width plot.font_size"), "docs/reports.md "+
					"lists those of plot"))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
