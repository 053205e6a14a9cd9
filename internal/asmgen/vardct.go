package main

// The coefficient loop of package vardct. Its twin, readPiecesGo, says what it does.
//
// One pass takes as long as the chain from one bucket's load to the next one's. Everything else runs beside that
// chain, by computing both outcomes of a choice before it is made: the next cluster is found after a zero and
// after a nonzero. The end of a piece can't be predicted, so what follows it is kept short: the table for the next
// piece's count is found before this piece's coefficients are read.
//
// With two passes, in two lanes, the loop takes a coefficient from each in turn. It returns when either must stop.
// Each lane saves its place at the start of a piece, so the other then loses only the part of a piece.

import "github.com/jxl/jxl/internal/asmgen/scalar"

func init() {
	o := newOutput("vardct/kernels")
	o.scalar("readPieces(r *passReader)", func(t *scalar.Text) { vardctReadPieces(t, "r") })
	o.scalar("readTwo(first, second *passReader)", func(t *scalar.Text) { vardctReadPieces(t, "first", "second") })
	o.vector("smoothRow(dst, above, row, below *lfRow, n int, perStep *[3]float32)", vardctSmoothRow)
}

// A vardctLane is the registers, stack slots and labels of one passReader.
type vardctLane struct {
	t      *scalar.Text
	stream scalar.Stream
	names  scalar.Names
	alone  bool
}

// vardctReadPieces takes the names of the readers. They have the same code.
func vardctReadPieces(t *scalar.Text, readers ...string) {
	t.UseFramePointer()
	t.Registers("indexBits")
	t.Locals("buckets", "tableSize")
	vardctTakeCode(t, readers[0])
	var lanes []vardctLane
	for _, reader := range readers {
		lanes = append(lanes, newVarDCTLane(t, reader, len(readers) == 1))
	}
	for _, l := range lanes {
		l.with(l.take)
	}
	for _, l := range lanes[1:] {
		l.with(func() { l.startPiece(t.Label("firstPiece")) })
	}
	lanes[0].with(func() { t.Code("JMP nextPiece") })

	t.Code("PCALIGN $64\nnextCoefficient:")
	for _, l := range lanes {
		l.with(l.readCoefficient)
	}
	t.Code("JMP nextCoefficient")
	for _, l := range lanes {
		l.with(func() {
			l.startPiece(t.Resolve("nextPiece"))
			t.Code("JMP started")
			l.fail()
		})
	}
	t.Code("done:\nRET")
}

func vardctTakeCode(t *scalar.Text, reader string) {
	defer t.Borrow("code", "field")()
	t.Code(`
		MOVQ    {%s}, code
		MOVQ    passReader_code(code), code
		MOVQ    entropy.Code_Buckets(code), field
		MOVQ    field, buckets
		MOVQ    entropy.Code_LogAlphabet(code), code
		MOVL    $entropy.Bucket__size, field
		SHLXL   code, field, field
		ADDL    $entropy.Table_Buckets, field
		MOVQ    field, tableSize`, reader)
	scalar.Stream{IndexBits: "indexBits"}.SetAlphabet(t, "code")
}

// newVarDCTLane gives a lane that is alone more registers, and the ANS step with the shortest chain.
func newVarDCTLane(t *scalar.Text, reader string, alone bool) vardctLane {
	l := vardctLane{t: t, alone: alone, names: scalar.Names{"readerArgument": "{" + reader + "}"}}
	registers := []string{
		"state", "in",
		"table",     // of the next token
		"entry",     // the next coefficient's orderEntry
		"remaining", // the nonzeros to come
	}
	slots := []string{
		"inEnd", "presetClusters", "codings", "densities",
		"current", "countTable", // the next piece, and the table of its count
		"list", "orderEnd", // of this piece
	}
	often := []string{"window", "order", "clusters"}
	if alone {
		registers = append(registers, append(often, "index")...)
	} else {
		slots = append(slots, often...)
	}
	for _, name := range registers {
		t.Registers(reader + name)
	}
	for _, name := range slots {
		t.Locals(reader + name)
	}
	for _, name := range append(registers, slots...) {
		l.names[name] = t.Resolve(reader + name)
	}
	for _, name := range []string{"nextPiece", "started", "bad"} {
		l.names[name] = t.Label(name)
	}
	l.stream = scalar.Stream{State: "state", In: "in", Window: "window", IndexBits: "indexBits"}
	l.stream.Index = l.names["index"]
	return l
}

// with emits code that sees the lane's names.
func (l vardctLane) with(emit func()) {
	defer l.t.Bind(l.names)()
	emit()
}

// The place of a lane's stream in its passReader.
const (
	vardctState    = "(passReader_entropy+entropy.Decoder_State)(reader)"
	vardctData     = "(passReader_bits+bitio.Reader_Data)(reader)"
	vardctPosition = "(passReader_bits+bitio.Reader_Pos)(reader)"
)

// betweenPieces gives other roles to the registers that only a piece's coefficients need.
func (l vardctLane) betweenPieces() (unbind func()) {
	return l.t.Bind(scalar.Names{"reader": "entry", "piece": "remaining"})
}

func (l vardctLane) take() {
	defer l.betweenPieces()()
	l.t.Code("MOVQ readerArgument, reader")
	l.stream.Take(l.t, vardctState, vardctData, vardctPosition)
	defer l.t.Borrow("field")()
	l.t.Code(`
		MOVQ    (passReader_bits+bitio.Reader_End)(reader), field
		SHRQ    $3, field
		ADDQ    %s, field
		MOVQ    field, inEnd
		MOVQ    passReader_clusters(reader), field
		MOVQ    field, presetClusters
		MOVQ    passReader_codings(reader), field
		MOVQ    field, codings
		MOVQ    passReader_densities(reader), field
		MOVQ    field, densities
		MOVQ    passReader_next(reader), piece`, vardctData)
	l.findCountTable()
}

// findCountTable makes piece the current one.
func (l vardctLane) findCountTable() {
	defer l.t.Borrow("context", "other", "base")()
	l.t.Code(`
		MOVQ    piece, current
		MOVQ    codings, base
		MOVWLZX pieceCoding_left(base)(piece*pieceCoding__size), context
		MOVWLZX pieceCoding_above(base)(piece*pieceCoding__size), other
		MOVBLZX pieceCoding_blockContext(base)(piece*pieceCoding__size), table
		MOVQ    densities, base
		MOVBLZX (base)(context*1), context
		ADDB    (base)(other*1), context
		MOVQ    passReader_contexts(reader), base
		MOVWLZX blockContexts_forCounts(base)(context*2), context
		ADDQ    presetClusters, table
		MOVBLZX (table)(context*1), table`)
	l.findTable("table")
	l.t.Code("MOVQ table, countTable")
}

// findTable turns a cluster into the address of its table.
func (l vardctLane) findTable(cluster string) {
	l.t.Code("IMULL tableSize, %[1]s\nADDQ buckets, %[1]s", cluster)
}

// startPiece reads counts until a piece has coefficients, and gets ready for its first.
func (l vardctLane) startPiece(label string) {
	defer l.betweenPieces()()
	t := l.t
	defer t.Borrow("count")()
	t.Code(`
	%s:
		MOVQ    countTable, table
		MOVQ    readerArgument, reader
		MOVQ    current, piece
		MOVQ    piece, passReader_next(reader)`, label)
	l.stream.Give(t, vardctState, vardctData, vardctPosition)
	t.Code(`
		CMPQ    piece, passReader_last(reader)
		JGE     done
		MOVQ    passReader_ends(reader), count
		MOVL    -4(count)(piece*4), count
		CMPQ    count, passReader_limit(reader)
		JGT     done
		CMPQ    in, inEnd
		JHI     bad`)
	l.stream.Integer(t, "table", "count")

	// What follows an empty piece does not wait for its count.
	empty := t.Label("empty")
	t.Code("TESTL count, count\nJEQ %s", empty)
	t.OutOfLine(func() {
		t.Code("%s:\nXORL count, count", empty)
		l.recordCount()
		t.Code("JMP %s", label)
	})
	l.recordCount()
	l.startCoefficients()
}

// recordCount checks a piece's count, sets its density and end, and moves on to the next piece.
func (l vardctLane) recordCount() {
	release := l.t.Borrow("base", "value")
	l.t.Code(`
		MOVQ    codings, base
		MOVBLZX pieceCoding_logBlocks(base)(piece*pieceCoding__size), base
		MOVL    count, value
		NEGQ    value
		SARXQ   base, value, value
		NEGQ    value
		CMPQ    value, $63
		JHI     bad
		MOVQ    densities, base
		MOVB    value, (base)(piece*1)
		MOVQ    passReader_ends(reader), base
		MOVL    -4(base)(piece*4), value
		ADDL    count, value
		MOVL    value, (base)(piece*4)
		INCQ    piece`)
	release()
	l.findCountTable()
}

// startCoefficients sets up the piece before the current one, which has count nonzeros.
func (l vardctLane) startCoefficients() {
	defer l.t.Borrow("base", "length", "field")()
	l.t.Code(`
		MOVQ    passReader_ends(reader), base
		MOVL    -8(base)(piece*4), field
		MOVQ    passReader_list(reader), base
		LEAQ    -dct.Coefficient__size(base)(field*dct.Coefficient__size), base
		MOVQ    base, list            // indexed by the nonzeros that remain

		MOVQ    codings, base
		MOVBLZX (pieceCoding_order-pieceCoding__size)(base)(piece*pieceCoding__size), field
		MOVBLZX (pieceCoding_blockContext-pieceCoding__size)(base)(piece*pieceCoding__size), table
		IMUL3L  $const_coefficientContexts, table, table
		MOVQ    passReader_contexts(reader), base
		ADDQ    blockContexts_firstForCoefficients(base), table
		ADDQ    presetClusters, table
		MOVQ    table, clusters

		LEAQ    (field)(field*2), field // a slice is three words
		MOVQ    passReader_orders(reader)(field*8), base
		MOVQ    (passReader_orders+sliceLen)(reader)(field*8), length
		MOVQ    base, order
		LEAQ    (base)(length*orderEntry__size), field
		MOVQ    field, orderEnd
		SHRQ    $6, length
		LEAQ    (base)(length*orderEntry__size), entry // past the lowest frequencies

		MOVL    count, remaining
		MOVBLZX orderEntry_remaining(base)(count*orderEntry__size), field
		LEAQ    1(length*4), length
		CMPQ    remaining, length
		ADCL    field, field          // as in firstContext
		MOVBLZX (table)(field*1), table`)
	l.findTable("table")
}

// readCoefficient reads and stores one, and finds the table of the next.
func (l vardctLane) readCoefficient() {
	t := l.t
	defer t.Borrow("value")()
	t.Code("CMPQ in, inEnd\nJHI bad")
	l.stream.Integer(t, "table", "value")
	defer t.Borrow("base", "afterNonzero", "row")()
	t.Code(`
		MOVQ    list, base
		MOVWLZX orderEntry_position(entry), row
		MOVL    row, dct.Coefficient_Position(base)(remaining*dct.Coefficient__size)
		MOVL    value, dct.Coefficient_Folded(base)(remaining*dct.Coefficient__size)

		MOVBLZX orderEntry_nextProgress(entry), row
		ADDQ    clusters, row`)
	order := "order"
	if !t.IsRegister(order) {
		t.Code("MOVQ order, base")
		order = "base"
	}
	t.Code(`
		MOVBLZX orderEntry_remaining(%[1]s)(remaining*orderEntry__size), table
		MOVBLZX (orderEntry_remaining-orderEntry__size)(%[1]s)(remaining*orderEntry__size), afterNonzero
		MOVBLZX (row)(table*2), table
		MOVBLZX 1(row)(afterNonzero*2), afterNonzero`, order)
	const choose = `
		CMPL    value, $1
		CMOVQCC afterNonzero, table
		ADCQ    $-1, remaining
		JEQ     nextPiece`
	if l.alone { // Finding both tables is more work, but none of it waits for the token.
		l.findTable("table")
		l.findTable("afterNonzero")
		t.Code(choose)
	} else {
		t.Code(choose)
		l.findTable("table")
	}
	t.Code(`
		ADDQ    $orderEntry__size, entry
		CMPQ    entry, orderEnd
		JCC     bad
	started:`)
}

// fail ends the function at a piece that is malformed or cut short.
func (l vardctLane) fail() {
	defer l.betweenPieces()()
	l.t.Code(`
	bad:
		MOVQ    readerArgument, reader
		MOVQ    $const_failed, passReader_next(reader)`)
	l.stream.Give(l.t, vardctState, vardctData, vardctPosition)
	l.t.Code("RET")
}
