//go:build !purego && gc && !go1.28

#include "go_asm.h"
#include "funcdata.h"
#include "textflag.h"

// See the invariant in call.go. The frames' sizes are narrowFrame and wideFrame.

TEXT ·callNarrow(SB), 0, $384-40
	NO_LOCAL_POINTERS
	MOVQ	plan+0(FP), R12
	MOVQ	memory+8(FP), R13
	CALL	loadArguments<>(SB)
	CMPB	callPlan_hasReceiver(R12), $0
	CMOVQNE	receiver+24(FP), AX
	MOVQ	fn+16(FP), DX
	MOVQ	(DX), R12
	CALL	R12
	MOVQ	plan+0(FP), R12
	MOVQ	memory+8(FP), R13
	MOVQ	pointers+32(FP), R14
	CALL	storeResults<>(SB)
	RET

TEXT ·callWide(SB), 0, $2048-40
	NO_LOCAL_POINTERS
	MOVQ	plan+0(FP), R12
	MOVQ	memory+8(FP), R13
	CALL	loadArguments<>(SB)
	CMPB	callPlan_hasReceiver(R12), $0
	CMOVQNE	receiver+24(FP), AX
	MOVQ	fn+16(FP), DX
	MOVQ	(DX), R12
	CALL	R12
	MOVQ	plan+0(FP), R12
	MOVQ	memory+8(FP), R13
	MOVQ	pointers+32(FP), R14
	CALL	storeResults<>(SB)
	RET

// loadArguments fills its caller's frame, which begins at 8(SP), and the registers of
// the arguments. It takes the plan in R12 and the memory in R13.
TEXT loadArguments<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVQ	callPlan_arguments(R12), SI
	MOVQ	(callPlan_arguments+8)(R12), CX
	JMP	moreArguments

argument:
	MOVQ	move_memory(SI), AX
	MOVQ	move_frame(SI), BX
	MOVQ	(R13)(AX*1), AX
	MOVQ	AX, 8(SP)(BX*1)
	ADDQ	$move__size, SI

moreArguments:
	DECQ	CX
	JGE	argument

	// A register that has no argument gets whatever the frame holds, and is not read.
	MOVQ	callPlan_registers(R12), DX
	LEAQ	8(SP)(DX*1), DX
	MOVQ	0(DX), AX
	MOVQ	8(DX), BX
	MOVQ	16(DX), CX
	MOVQ	24(DX), DI
	MOVQ	32(DX), SI
	MOVQ	40(DX), R8
	MOVQ	48(DX), R9
	MOVQ	56(DX), R10
	MOVQ	64(DX), R11
	CMPB	callPlan_hasFloats(R12), $0
	JEQ	fixed
	MOVQ	72(DX), X0
	MOVQ	80(DX), X1
	MOVQ	88(DX), X2
	MOVQ	96(DX), X3
	MOVQ	104(DX), X4
	MOVQ	112(DX), X5
	MOVQ	120(DX), X6
	MOVQ	128(DX), X7
	MOVQ	136(DX), X8
	MOVQ	144(DX), X9
	MOVQ	152(DX), X10
	MOVQ	160(DX), X11
	MOVQ	168(DX), X12
	MOVQ	176(DX), X13
	MOVQ	184(DX), X14

fixed:
	// Go code expects the goroutine in R14, and zero in X15.
	MOVQ	TLS, R14
	MOVQ	0(R14)(TLS*1), R14
	XORPS	X15, X15
	RET

// storeResults empties the registers of the results and its caller's frame. It takes
// the plan in R12, the memory in R13, and the array for the pointers in R14.
TEXT storeResults<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVQ	callPlan_registers(R12), DX
	LEAQ	8(SP)(DX*1), DX
	MOVQ	AX, 0(DX)
	MOVQ	BX, 8(DX)
	MOVQ	CX, 16(DX)
	MOVQ	DI, 24(DX)
	MOVQ	SI, 32(DX)
	MOVQ	R8, 40(DX)
	MOVQ	R9, 48(DX)
	MOVQ	R10, 56(DX)
	MOVQ	R11, 64(DX)
	CMPB	callPlan_hasFloats(R12), $0
	JEQ	saved
	MOVQ	X0, 72(DX)
	MOVQ	X1, 80(DX)
	MOVQ	X2, 88(DX)
	MOVQ	X3, 96(DX)
	MOVQ	X4, 104(DX)
	MOVQ	X5, 112(DX)
	MOVQ	X6, 120(DX)
	MOVQ	X7, 128(DX)
	MOVQ	X8, 136(DX)
	MOVQ	X9, 144(DX)
	MOVQ	X10, 152(DX)
	MOVQ	X11, 160(DX)
	MOVQ	X12, 168(DX)
	MOVQ	X13, 176(DX)
	MOVQ	X14, 184(DX)

saved:
	MOVQ	callPlan_pointers(R12), SI
	MOVQ	(callPlan_pointers+8)(R12), CX
	JMP	morePointers

pointer:
	MOVQ	move_frame(SI), AX
	MOVQ	8(SP)(AX*1), AX
	MOVQ	AX, (R14)
	ADDQ	$8, R14
	ADDQ	$move__size, SI

morePointers:
	DECQ	CX
	JGE	pointer

	MOVQ	callPlan_numbers(R12), SI
	MOVQ	(callPlan_numbers+8)(R12), CX
	JMP	moreNumbers

number:
	MOVQ	move_frame(SI), AX
	MOVQ	move_memory(SI), DI
	MOVQ	move_size(SI), DX
	MOVQ	8(SP)(AX*1), AX
	ADDQ	$move__size, SI
	CMPQ	DX, $8
	JNE	partOfWord
	MOVQ	AX, (R13)(DI*1)

moreNumbers:
	DECQ	CX
	JGE	number
	RET

partOfWord:
	MOVB	AX, (R13)(DI*1)
	SHRQ	$8, AX
	INCQ	DI
	DECQ	DX
	JNE	partOfWord
	JMP	moreNumbers
