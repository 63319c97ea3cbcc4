package fitting

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/osasim/osasim/internal/table"
	"github.com/osasim/osasim/internal/textio"
	"github.com/osasim/osasim/internal/units"
	"github.com/osasim/osasim/results"
)

// A row is one channel, as the JSON output has it. Lengths are in samples.
type row struct {
	Channel    int      `json:"channel"`
	Name       string   `json:"name"`
	Samples    int64    `json:"samples"`
	Unknown    int64    `json:"unknown"`
	Activity   *float64 `json:"activity"`
	MeanBusy   *float64 `json:"mean_busy"`
	MeanIdle   *float64 `json:"mean_idle"`
	Threshold  float64  `json:"threshold"`
	SampleTime float64  `json:"sample_time_us,omitempty"`
	Busy       periods  `json:"busy"`
	Idle       periods  `json:"idle"`
	Neighbour  *float64 `json:"neighbour_correlation"`
	Successive *float64 `json:"period_correlation"`
}

type periods struct {
	Complete  int64     `json:"complete"`
	Censored  int64     `json:"censored"`
	Unstarted int64     `json:"start_unseen"`
	Interval  *interval `json:"mean_interval"`
	CV        *float64  `json:"cv"`
	Fits      []law     `json:"fits"`
	NoFit     string    `json:"no_fit,omitempty"`
}

type law struct {
	Family   string   `json:"law"`
	Spec     string   `json:"spec"`
	Mean     float64  `json:"mean"`
	Interval interval `json:"mean_interval"`
	AIC      float64  `json:"aic"`
	Distance float64  `json:"ks_distance"`
}

// An interval is the two ends of a mean's 90% interval.
type interval [2]float64

// intervalOf works on a log scale, where a mean of skewed periods is nearer to normal.
func intervalOf(mean, stdErr float64, periods int64) interval {
	t := distuv.StudentsT{Sigma: 1, Nu: float64(max(1, periods-1))}.Quantile(0.95)
	factor := math.Exp(min(t*stdErr/mean, 50))
	return interval{max(1, mean/factor), mean * factor}
}

func (i *interval) String() string {
	if i == nil {
		return ""
	}
	return "[" + short(i[0]) + ", " + short(i[1]) + "]"
}

func (r ranking) describe() (p periods, mean *float64) {
	p = periods{
		Complete: r.periods.Complete, Censored: r.periods.Censored, Unstarted: r.periods.Unstarted, Fits: []law{},
	}
	if m, cv, ok := r.periods.Moments(); ok {
		mean, p.CV = &m, &cv
		if p.Complete > 1 {
			p.Interval = new(intervalOf(m, r.periods.StdErr(), p.Complete))
		}
	}
	for _, f := range r.fits {
		p.Fits = append(p.Fits, law{
			string(f.Spec.Family), f.Spec.String(), f.Mean, intervalOf(f.Mean, f.StdErr, p.Complete), f.AIC, f.Distance,
		})
	}
	if r.err != nil {
		p.NoFit = r.err.Error()
	}
	return p, mean
}

func (a *Analysis) row(i int) row {
	ch, c := a.channels[i], a.capture
	r := row{
		Channel: i, Name: c.Channels[i].Name, Samples: c.Samples, Unknown: ch.UnknownSamples, Threshold: c.Threshold,
		SampleTime: c.SampleTime, Neighbour: ch.neighbour.r, Successive: ch.successive.r,
	}
	if activity, ok := ch.Activity(); ok {
		r.Activity = &activity
	}
	r.Busy, r.MeanBusy = ch.rankings[0].describe()
	r.Idle, r.MeanIdle = ch.rankings[1].describe()
	return r
}

// WriteJSON prints one object per channel.
func (a *Analysis) WriteJSON(w io.Writer) error {
	out := bufio.NewWriter(w)
	for i := range a.channels {
		if err := json.NewEncoder(out).Encode(a.row(i)); err != nil {
			return err
		}
	}
	return out.Flush()
}

var header = strings.Fields("channel name samples unknown activity mean_busy mean_idle cv_busy cv_idle " +
	"busy_law idle_law")

func (r row) cells(number func(float64) string, missing string) []string {
	cells := []string{
		strconv.Itoa(r.Channel), r.Name, strconv.FormatInt(r.Samples, 10), strconv.FormatInt(r.Unknown, 10),
	}
	for _, v := range []*float64{r.Activity, r.MeanBusy, r.MeanIdle, r.Busy.CV, r.Idle.CV} {
		cells = append(cells, missing)
		if v != nil {
			cells[len(cells)-1] = number(*v)
		}
	}
	for _, p := range []periods{r.Busy, r.Idle} {
		cells = append(cells, missing)
		if len(p.Fits) > 0 {
			cells[len(cells)-1] = p.Fits[0].Family
		}
	}
	return cells
}

var correlations = []string{"neighbour_correlation", "period_correlation"}

func (r row) correlations(number func(float64) string, missing string) []string {
	cells := []string{missing, missing}
	for i, v := range []*float64{r.Neighbour, r.Successive} {
		if v != nil {
			cells[i] = number(*v)
		}
	}
	return cells
}

// WriteCSV prints one row per channel.
func (a *Analysis) WriteCSV(w io.Writer) error {
	rows := [][]string{
		slices.Concat(header, strings.Fields("mean_busy_low mean_busy_high mean_idle_low mean_idle_high"),
			correlations),
	}
	for i := range a.channels {
		r := a.row(i)
		r.Name = textio.Inert(r.Name)
		cells := r.cells(units.Format, "")
		for _, i := range []*interval{r.Busy.Interval, r.Idle.Interval} {
			cells = append(cells, "", "")
			if i != nil {
				cells[len(cells)-2], cells[len(cells)-1] = units.Format(i[0]), units.Format(i[1])
			}
		}
		rows = append(rows, append(cells, r.correlations(units.Format, "")...))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func short(v float64) string {
	if v >= 1000 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

// WriteTable prints the channels, and then the ranking of the laws.
func (a *Analysis) WriteTable(w io.Writer, style results.TableStyle) error {
	c, spacing := a.capture, ""
	if c.SampleTime > 0 {
		spacing = fmt.Sprintf(", %s apart", duration(c.SampleTime))
	}
	about := fmt.Sprintf("%s\n%d samples%s. Periods are in samples, and means have their 90%% intervals.\n",
		c.Describe(), c.Samples, spacing)
	channels := table.Table{
		Caption: strings.Split(textio.Wrap(about, style.Width), "\n"),
		Rows:    [][]string{slices.Concat(header[:2], header[3:], correlations)}, Keys: 1, Groups: []int{
			1, 4, 6, 8, 10,
		},
	}
	for i := range a.channels {
		r := a.row(i)
		cells := slices.Delete(r.cells(short, "-"), 2, 3) // The samples stand above.
		cells[4], cells[5] = cells[4]+" "+r.Busy.Interval.String(), cells[5]+" "+r.Idle.Interval.String()
		channels.Rows = append(channels.Rows,
			append(cells, r.correlations(func(v float64) string { return fmt.Sprintf("%.2f", v) }, "-")...))
	}
	tables := []table.Table{channels}
	for kind, r := range a.overall {
		about := fmt.Sprintf("\nLaws for the %s periods (%s: %d complete, %d censored)", kinds[kind], r.source,
			r.periods.Complete, r.periods.Censored)
		laws := table.Table{
			Caption: strings.Split(textio.Wrap(about, style.Width), "\n"),
			Rows:    [][]string{{"law", "mean", "ΔAIC", "KS"}}, Keys: 1,
		}
		for _, f := range r.fits {
			laws.Rows = append(laws.Rows, []string{
				f.Spec.String(), short(f.Mean) + " " + new(intervalOf(f.Mean, f.StdErr, r.periods.Complete)).String(),
				fmt.Sprintf("%.1f", f.AIC-r.fits[0].AIC), fmt.Sprintf("%.3f", f.Distance),
			})
		}
		if len(r.fits) > 0 {
			tables = append(tables, laws)
		}
	}
	if a.chosen != nil {
		tables = append(tables, a.errorTable(style.Width))
	}
	out := bufio.NewWriter(w)
	for _, t := range tables {
		t.Write(out, table.Style(style))
	}
	return out.Flush()
}

// duration writes µs in a handy unit, as a scenario takes it.
func duration(micros float64) string {
	switch {
	case micros >= 1e6:
		return fmt.Sprintf("%.6gs", micros/1e6)
	case micros >= 1e3:
		return fmt.Sprintf("%.6gms", micros/1e3)
	}
	return fmt.Sprintf("%.6gus", micros)
}
