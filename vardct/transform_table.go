package vardct

import (
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/vardct/internal/dct"
)

const orderCount = 13

// kinds gives each transform's coefficient order and table of weights, as libjxl
// numbers them.
var kinds = [dct.Transforms]struct{ order, weights uint8 }{
	dct.DCT8x8:   {0, 0},
	dct.Identity: {1, 1},
	dct.DCT2x2:   {1, 2},
	dct.DCT4x4:   {1, 3},
	dct.DCT4x8:   {1, 9}, dct.DCT8x4: {1, 9},
	dct.AFV0: {1, 10}, dct.AFV1: {1, 10}, dct.AFV2: {1, 10}, dct.AFV3: {1, 10},

	dct.DCT16x16:   {2, 4},
	dct.DCT32x32:   {3, 5},
	dct.DCT64x64:   {7, 11},
	dct.DCT128x128: {9, 13},
	dct.DCT256x256: {11, 15},

	dct.DCT16x8: {4, 6}, dct.DCT8x16: {4, 6},
	dct.DCT32x8: {5, 7}, dct.DCT8x32: {5, 7},
	dct.DCT32x16: {6, 8}, dct.DCT16x32: {6, 8},
	dct.DCT64x32: {8, 12}, dct.DCT32x64: {8, 12},
	dct.DCT128x64: {10, 14}, dct.DCT64x128: {10, 14},
	dct.DCT256x128: {12, 16}, dct.DCT128x256: {12, 16},
}

// orderShapes names, for each order, a transform that has it.
var orderShapes = [orderCount]dct.Transform{
	dct.DCT8x8, dct.Identity, dct.DCT16x16, dct.DCT32x32, dct.DCT8x16, dct.DCT8x32, dct.DCT16x32,
	dct.DCT64x64, dct.DCT32x64, dct.DCT128x128, dct.DCT64x128, dct.DCT256x256, dct.DCT128x256,
}

// weightShapes names, for each table of weights, a transform that has it.
var weightShapes = [headers.WeightTables]dct.Transform{
	dct.DCT8x8, dct.Identity, dct.DCT2x2, dct.DCT4x4, dct.DCT16x16, dct.DCT32x32,
	dct.DCT8x16, dct.DCT8x32, dct.DCT16x32, dct.DCT4x8, dct.AFV0,
	dct.DCT64x64, dct.DCT32x64, dct.DCT128x128, dct.DCT64x128, dct.DCT256x256, dct.DCT128x256,
}
