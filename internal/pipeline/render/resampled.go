package render

// A filter reaches across tiles, so a view that resamples works by bands:
//
//	on each worker:    colour → boxes → weight by alpha → orient → a band of floats
//	for each band:     filter the columns → filter the rows → pack
//
// A row of the result is summed up as the bands that it depends on come by, so no
// more of the full-size picture exists than the bands under way.

import (
	"image"
	"math"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pipeline/resample"
	"github.com/jxl/jxl/internal/plane"
)

const (
	floatSize = 4
	lentRows  = 64 // in a band of the result
)

type resampledOutput struct {
	*output
	weigher weigher
	across  *resample.RowFilter
	down    resample.Axis
	weights []float32 // of one row of the result

	sums    [][]plane.Float // by channel, in a ring: the rows of the result that are under way
	next    int             // the first of them
	rows    [][]float32     // by channel: one that is finished
	painter *painter
	lent    []byte // the memory of the caller's bands
}

func (o *resampledOutput) Prepare(a *budget.Arena) (err error) {
	if err := o.output.Prepare(a); err != nil {
		return err
	}
	r, sources := o.view.Resampling, o.view.Place(o.view.Area).Size()
	o.weigher = newWeigher(&o.packer)
	o.down = resample.Axis{Sources: sources.Y, Results: r.Size.Y, Start: r.StartY, Step: r.StepY}
	across := resample.Axis{Sources: sources.X, Results: r.Size.X, Start: r.StartX, Step: r.StepX}
	if o.across, err = resample.NewRowFilter(o.arena, across); err != nil {
		return err
	}
	if o.weights, err = budget.Dirty[float32](o.arena, o.down.Taps()); err != nil {
		return err
	}
	if err := o.allocateRows(sources.X + o.across.Margin()); err != nil {
		return err
	}
	if o.painter, err = newPainter(o.arena, o.route, &o.packer, r.Size.X); err != nil {
		return err
	}
	if o.to.Band == nil {
		return nil
	}
	o.lent, err = budget.Dirty[byte](o.arena, int64(min(lentRows, r.Size.Y))*int64(r.Size.X)*int64(o.packer.pixelSize))
	return err
}

func (o *resampledOutput) allocateRows(sourceWidth int) (err error) {
	underWay := int(math.Ceil(2*resample.Radius/min(o.down.Step, 1))) + 2
	o.sums = make([][]plane.Float, min(underWay, o.down.Results))
	for i := range o.sums {
		if o.sums[i], err = NewPlanes(o.arena, o.packer.image, image.Rect(0, 0, sourceWidth, 1)); err != nil {
			return err
		}
	}
	finished, err := NewPlanes(o.arena, o.packer.image, image.Rect(0, 0, o.view.Resampling.Size.X, 1))
	if err != nil {
		return err
	}
	o.rows = make([][]float32, len(finished))
	spans(o.rows, finished, finished[0].Rect, 0)
	return nil
}

// A row of a band is a row of floats for each of the packer's sources, end to end.

// channelBytes returns the room for one channel in a row of a band.
func channelBytes(width int) int { return plane.Padded(width) * floatSize }

func (o *resampledOutput) bandBytes(size image.Point) int64 {
	size = o.view.Size(plane.Shrink(image.Rectangle{Max: size}, plane.Both(o.view.Shrink)).Max)
	return int64(channelBytes(size.X)) * int64(len(o.packer.sources)) * int64(size.Y)
}

func (o *resampledOutput) openBand(pix []byte, area image.Rectangle) Raster {
	r := o.view.Place(area)
	return Raster{pix, channelBytes(r.Dx()) * len(o.packer.sources), r}
}

func (o *resampledOutput) writer(a *budget.Arena, size image.Point) (writer, error) {
	w, err := o.newWriter(a, size)
	if err != nil {
		return nil, err
	}
	weighted, err := plane.New[float32](a, image.Rectangle{Max: size})
	weightedPixels := resample.Pixels{Bytes: plane.Recast[byte](weighted.Pix), Stride: weighted.Stride * floatSize}
	return func(band Raster, s stripe) error {
		to := band.from(o.view.Place(s.area).Min, floatSize)
		rows := w.shrink(s)
		w.convert(&rows)
		r := rows.area
		for i, c := range o.packer.sources {
			for y := range r.Dy() {
				row := image.Rect(r.Min.X, r.Min.Y+y, r.Max.X, r.Min.Y+y+1)
				o.weigher.mean(weighted.Span(0, r.Dx(), y), rows.stripe, c, row, true)
			}
			channel := resample.Pixels{Bytes: to.Bytes[i*channelBytes(band.Rect.Dx()):], Stride: to.Stride}
			o.view.Turn(channel, weightedPixels, r.Size(), floatSize)
		}
		return nil
	}, err
}

// closeBand adds a band to the rows of the result that depend on it.
func (o *resampledOutput) closeBand(band Raster) error {
	width, top, bottom := band.Rect.Dx(), band.Rect.Min.Y, band.Rect.Max.Y
	for y := o.next; y < o.down.Results; y++ {
		first, end := o.down.Span(y)
		if first >= bottom {
			break
		}
		sums, rows := o.sums[y%len(o.sums)], image.Rect(0, max(first, top), width, min(end, bottom))
		weights := o.down.Weights(o.weights, y)[rows.Min.Y-first:]
		for i, c := range o.packer.sources {
			if first >= top {
				clear(sums[c].Pix)
			}
			samples := plane.Recast[float32](band.Pix[i*channelBytes(width):])
			channel := plane.Float{Pix: samples, Stride: band.Stride / floatSize, Rect: band.Rect}
			resample.MixRows(sums[c].Pix[:width], channel.Sub(rows), weights)
		}
		if end <= bottom {
			if err := o.finishRow(sums); err != nil {
				return err
			}
		}
	}
	return nil
}

// finishRow writes the next row of the result.
func (o *resampledOutput) finishRow(sums []plane.Float) error {
	for _, c := range o.packer.sources {
		o.across.Apply(o.rows[c], sums[c].Pix)
	}
	o.weigher.unweigh(o.rows, o.packer.sources)
	if o.packer.alpha > 0 {
		resample.Clamp(o.rows[o.packer.alpha]) // the filter overshoots
	}
	y, size := o.next, o.view.Resampling.Size
	stride, at := size.X*o.packer.pixelSize, o.view.Resampling.phase.Add(image.Pt(0, y))
	o.next++
	if o.to.Band == nil {
		o.painter.pack(o.rowsOfWhole(image.Rect(0, y, size.X, y+1)).Bytes[:stride], o.rows, at)
		return o.arena.Err()
	}
	held := y%lentRows + 1
	o.painter.pack(o.lent[(held-1)*stride:][:stride], o.rows, at)
	if held < lentRows && o.next < size.Y {
		return nil
	}
	return o.lend(Raster{o.lent[:held*stride], stride, image.Rect(0, o.next-held, size.X, o.next)})
}
