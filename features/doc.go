// Package features draws what a frame holds besides its coded samples, and
// brings those samples to their final size and place.
//
// In come the patch, spline and noise sections of a frame, and planes of float
// samples. Out go the same planes with the features drawn in. A frame meets them
// in this order:
//
//   - [UpsampleChroma] restores subsampled colour channels.
//   - [Patches] copy rectangles from earlier frames.
//   - [Splines] add soft strokes along curves, as a round Gaussian spot for each pixel
//     of their length. We call such a spot a dab.
//   - An [Upsampler] enlarges the frame by 2, 4 or 8.
//   - [Noise] adds grain.
//   - A [Blender] lays the frame over what is below it.
//   - [ApplySpot] prints spot colours on the result.
//
// Each works on any rectangle, and gives a sample the same value whichever
// rectangle it is drawn in. Once made, each is safe for concurrent use. The
// package does not know how a frame is cut into tiles, nor how its samples were
// coded.
package features
